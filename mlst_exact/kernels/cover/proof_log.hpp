// Writes the cover search's part of a proof.
#pragma once

#include <mutex>

#include "cover/node.hpp"
#include "cover/node_bound.hpp"
#include "routes/oracle.hpp"

namespace mlst {

// The records of each task, in the order in which one thread would have made them.
class CoverProof {
public:
    explicit CoverProof(const PieceStore& store) : store_(store) {}

    const PieceStore& store() const { return store_; }
    ProofPlace first() { return tasks_.begin(); }
    // A thread gives away the node that it would have come to last.
    ProofPlace after(ProofPlace place) {
        const std::lock_guard lock(mutex_);
        return tasks_.emplace(std::next(place));
    }
    Pieces pieces() const {
        Pieces all;
        for (const Pieces& task : tasks_) all.insert(all.end(), task.begin(), task.end());
        return all;
    }

private:
    const PieceStore& store_;
    std::mutex mutex_;
    std::list<Pieces> tasks_{1};
};

// One thread's records.
class ProofLog {
public:
    explicit ProofLog(CoverProof& proof) : proof_(proof), out_(proof.store()) {}

    void start() {
        out_.turn_to(*(place_ = proof_.first()));
        out_.end(Record::cover);
    }
    void give_root(CoverNode& root) { flush(), root.proof_place = place_; }
    void take(const CoverNode& task) { out_.turn_to(*(place_ = task.proof_place)); }
    void give(CoverNode& task) { task.proof_place = proof_.after(place_); }
    void flush() { out_.flush(); }

    void cut(int row_id, const Bits& side) {
        out_.put(row_id);
        for_each_bit(side.data(), static_cast<int>(side.size()), [&](int v) { out_.put(v); });
        out_.end(Record::cut);
    }
    void route(int row_id, const RouteRow& row, const RouteNeeds& needs) {
        const auto& [pair, lack, failure, limit] = row.fault;
        const Edge named =
            lack == Lack::spare_link ? needs.failures[failure].link : Edge{std::max(failure, 0), 0};
        for (int word : {row_id, pair[0], pair[1], static_cast<int>(lack), named[0], named[1]})
            out_.put(word);
        out_.put_all(row.members);
        out_.end(Record::route);
    }
    void branch(int vertex) { out_.end(Record::branch, {vertex}); }
    void empty_row(int row_id) { out_.end(Record::empty, {row_id}); }
    void few_picks() { out_.end(Record::few); }
    void replaced(int vertex, int keeper) { out_.end(Record::replaced, {vertex, keeper}); }

    // These vertices are beyond the allowance. If there are none, the whole node is.
    void too_dear(const std::vector<int>& vertices, const CoverNode& node, const NodeBound* bound) {
        const CostScale scale = bound ? bound->scale : CostScale{};
        rows_.clear();
        for (int r = 0; bound && r < node.rows.lines; ++r)
            if (bound->multiplier[r] > 0)
                rows_.insert(rows_.end(), {node.row_id[r], bound->multiplier[r]});
        out_.put(scale.factor), out_.put(scale.shift);
        if (bound && bound->is_forest) {
            const ForestTerms& terms = bound->forest;
            const auto lists = {&std::as_const(rows_), &terms.degrees, &terms.splits};
            out_.put(terms.count);
            for (const auto* pairs : lists) out_.put(std::ssize(*pairs) / 2);
            for (const auto* pairs : lists) out_.put_all(*pairs);
            out_.put_all(vertices);
            out_.end(Record::forest);
            return;
        }
        if (!vertices.empty()) out_.put(std::ssize(vertices)), out_.put_all(vertices);
        out_.put_all(rows_);
        out_.end(vertices.empty() ? Record::bound : Record::drop);
    }

private:
    CoverProof& proof_;
    RecordWriter out_;
    ProofPlace place_;
    std::vector<int> rows_;
};

}  // namespace mlst
