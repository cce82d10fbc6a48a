// Encodes the records of a proof, which docs/proof-format.md defines.
//
// Threads and a best-first search make records in another order than the checker reads them. So
// they are stored in pieces, and a search ends by naming the pieces in the checker's order.
#pragma once

#include <bit>
#include <cstring>
#include <functional>
#include <string>

#include "core/graph.hpp"

namespace mlst {

enum class Record {
    cut = 1,
    drop = 4,
    branch,
    bound,
    empty,
    few,
    replaced,
    forest,
    cover = 18,
    steiner,
    group_cut,
    vertex_cut,
    prices,
    connect,
    close,
    arcs,
    paths = 28,
    route,
};

// Keeps some bytes, and returns their number. Any thread may call it, but not under a lock.
using PieceStore = std::function<int(const std::string&)>;
using Pieces = std::vector<int>;

// These pieces show that no backbone costs less.
struct Claim {
    Weight least_cost = 0;
    Pieces pieces;
};

class RecordWriter {
public:
    static_assert(std::endian::native == std::endian::little, "a proof's words are little-endian");

    explicit RecordWriter(const PieceStore& store) : store_(store) {}

    // The records that follow belong to this list.
    void turn_to(Pieces& pieces) { flush(), pieces_ = &pieces; }
    void flush() {
        if (!bytes_.empty()) pieces_->push_back(store_(bytes_));
        bytes_.clear();
    }

    void put(std::int64_t word) { words_.push_back(word); }
    template <class Range>
    void put_all(const Range& words) {
        words_.insert(words_.end(), words.begin(), words.end());
    }
    // Makes a record of the words that were put, and of these.
    void end(Record kind, std::initializer_list<std::int64_t> last = {}) {
        put_all(last);
        std::uint64_t bits = 0;
        for (std::int64_t word : words_) bits |= word;
        if (bits >> 32)
            append<std::uint64_t>(kind);
        else if (bits >> 16)
            append<std::uint32_t>(kind);
        else
            append<std::uint16_t>(kind);
        words_.clear();
        if (bytes_.size() > 1 << 18) flush();
    }

private:
    template <class Word>
    void append(Record kind) {
        std::size_t at = bytes_.size();
        bytes_.resize(at + 6 + sizeof(Word) * words_.size());
        char* const bytes = bytes_.data();
        const auto write = [&](auto value) {
            std::memcpy(bytes + at, &value, sizeof value);
            at += sizeof value;
        };
        write(static_cast<std::uint8_t>(kind)), write(std::uint8_t{sizeof(Word)});
        write(static_cast<std::uint32_t>(words_.size()));
        for (std::int64_t word : words_) write(static_cast<Word>(word));
    }

    const PieceStore& store_;
    Pieces* pieces_ = nullptr;
    std::vector<std::int64_t> words_;
    std::string bytes_;
};

}  // namespace mlst
