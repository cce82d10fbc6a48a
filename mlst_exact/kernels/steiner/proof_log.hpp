// Writes the Steiner search's part of a proof.
//
// The checker narrows its box by all that a record allows, against a cutoff that is no higher than
// the search's was. So its box lies within the node's, and a record need only name the prices.
#pragma once

#include <deque>
#include <mutex>

#include "core/proof_records.hpp"
#include "steiner/first_order.hpp"

namespace mlst {

// The records of one node. Only the thread that has the node may touch it.
struct Trail {
    Pieces pieces;
    Weight shown = 0;  // the least cost that they show, with those of the nodes above
    int cuts = 0;      // the number that they have stated
    // Prices that show more, but fix nothing. Most are soon outdone, and are never written.
    std::vector<Iterate::PricedRow> waiting;
    Weight waiting_shows = 0;
    std::array<Trail*, 2> children{};
};

class SteinerProof {
public:
    SteinerProof(const ArcGraph& graph, const ArcDominance& dominance, PieceStore store);

    Trail* new_trail();
    // No thread may have a node, and none of them may have a lower bound than this.
    Claim claim(Weight least_cost);

    const ArcGraph& graph;
    const PieceStore store;
    Trail root;
    std::vector<int> arc_number;  // in the proof, by column

private:
    Pieces opening_;
    std::mutex mutex_;
    std::deque<Trail> trails_;
};

// One thread's records.
class SteinerLog {
public:
    explicit SteinerLog(SteinerProof& proof) : proof_(proof), out_(proof.store) {}

    void take(Trail& trail) { out_.turn_to(trail.pieces), trail_ = &trail; }
    void flush() { out_.flush(); }

    // The box is no backbone, or has needed vertices that it did not know of.
    void connect() { out_.end(Record::connect); }
    // The box alone shows this much.
    void note(Weight least_cost) { trail_->shown = std::max(trail_->shown, least_cost); }
    void prices(std::vector<Iterate::PricedRow>& rows, Weight least_cost);
    void defer(const std::vector<Iterate::PricedRow>& rows, Weight least_cost);
    void write_waiting();
    // One side of a branch that these prices close. The node goes on as the other.
    void refute(int v, bool up, std::vector<Iterate::PricedRow> rows);
    // The first child is without the vertex.
    std::array<Trail*, 2> branch(int v, std::vector<Iterate::PricedRow>& rows);

private:
    void state(const Row& row);
    void write_prices(std::vector<Iterate::PricedRow>& rows, int& cuts);

    SteinerProof& proof_;
    RecordWriter out_;
    Trail* trail_ = nullptr;
    std::vector<std::int64_t> words_;
};

}  // namespace mlst
