// Writes the records of a proof as the search makes them; docs/proofs.md defines them.
#pragma once

#include <bit>
#include <functional>
#include <span>
#include <stdexcept>

#include "cover/node.hpp"
#include "cover/node_bound.hpp"

namespace mlst {

class ProofLog {
public:
    using Sink = std::function<void(std::span<const std::uint16_t>)>;
    static_assert(std::endian::native == std::endian::little, "a proof's words are little-endian");

    explicit ProofLog(Sink sink) : sink_(std::move(sink)) {}

    void cut(int row_id, const Bits& side) {
        open(Kind::cut, {row_id});
        for_each_bit(side.data(), static_cast<int>(side.size()), [&](int v) { put(v); });
        close();
    }
    void branch(int vertex) { open(Kind::branch, {vertex}), close(); }
    void empty_row(int row_id) { open(Kind::empty, {row_id}), close(); }
    void few_picks() { open(Kind::few, {}), close(); }

    // Without multipliers, the bound is zero.
    void bound(const CoverNode& node, CostScale scale = {}, const Lane* multipliers = nullptr) {
        open(Kind::bound, {scale.factor, scale.shift});
        close_with(node, multipliers);
    }
    void drop(const std::vector<int>& vertices, const CoverNode& node, CostScale scale,
              const Lane* multipliers) {
        open(Kind::drop, {scale.factor, scale.shift, static_cast<int>(vertices.size())});
        for (int v : vertices) put(v);
        close_with(node, multipliers);
    }

    void flush() {
        sink_(words_);
        words_.clear();
    }

private:
    enum class Kind { cut = 1, drop = 4, branch, bound, empty, few };

    void put(int word) {
        if (word > 0xffff)
            throw std::overflow_error("the proof needs more rows than its format can number");
        words_.push_back(static_cast<std::uint16_t>(word));
    }
    void open(Kind kind, std::initializer_list<int> first) {
        put(static_cast<int>(kind));
        length_at_ = words_.size();
        put(0);
        for (int word : first) put(word);
    }
    void close() {
        put(static_cast<int>(words_.size() - length_at_ - 1));
        words_[length_at_] = words_.back();
        words_.pop_back();
        if (words_.size() > 1 << 17) flush();
    }
    void close_with(const CoverNode& node, const Lane* multipliers) {
        for (int r = 0; multipliers && r < node.rows.lines; ++r)
            if (multipliers[r] > 0) put(node.row_id[r]), put(multipliers[r]);
        close();
    }

    Sink sink_;
    std::vector<std::uint16_t> words_;
    std::size_t length_at_ = 0;
};

}  // namespace mlst
