#include "steiner/proof_log.hpp"

#include "steiner/dual_bound.hpp"

namespace mlst {

SteinerProof::SteinerProof(const ArcGraph& arcs, const ArcDominance& dominance, PieceStore pieces)
    : graph(arcs), store(std::move(pieces)), arc_number(arcs.variables()) {
    const Instance& instance = graph.instance;
    for (int v = 0; v < graph.size(); ++v) {
        const auto around = instance.neighbours(graph.original[v]);
        for (const auto [tail, arc] : graph.into(v)) {
            if (tail == graph.root()) continue;
            const int* const entry = &*std::ranges::lower_bound(around, graph.original[tail]);
            arc_number[arc] = static_cast<int>(entry - instance.targets.data());
        }
    }
    RecordWriter out(store);
    out.turn_to(opening_);
    out.end(Record::steiner, {graph.anchor, Costs(graph).shift});
    for (int u : graph.original) {
        std::vector<int> pairs;
        for (int arc = instance.offsets[u]; arc < instance.offsets[u + 1]; ++arc)
            if (dominance.replacement[arc] != ArcDominance::kept)
                pairs.insert(pairs.end(), {instance.targets[arc], dominance.replacement[arc]});
        if (!pairs.empty()) out.put(u), out.put_all(pairs), out.end(Record::arcs);
    }
    out.flush();
}

Trail* SteinerProof::new_trail() {
    const std::lock_guard lock(mutex_);
    return &trails_.emplace_back();
}

// Whatever lies below a node that shows enough is left out.
Claim SteinerProof::claim(Weight least_cost) {
    Claim claim{least_cost, opening_};
    Pieces close;
    RecordWriter out(store);
    out.turn_to(close);
    out.end(Record::close);
    out.flush();
    SteinerLog log(*this);
    for (std::vector<Trail*> stack{&root}; !stack.empty();) {
        Trail& trail = *stack.back();
        stack.pop_back();
        if (trail.shown < least_cost) log.take(trail), log.write_waiting(), log.flush();
        claim.pieces.insert(claim.pieces.end(), trail.pieces.begin(), trail.pieces.end());
        if (trail.shown >= least_cost)
            claim.pieces.push_back(close[0]);
        else if (trail.children[0])
            stack.insert(stack.end(), trail.children.rbegin(), trail.children.rend());
        else
            throw std::logic_error("a node's records do not show its bound");
    }
    return claim;
}

void SteinerLog::state(const Row& row) {
    const auto& original = proof_.graph.original;
    const auto& [side, t] = row.cut;
    out_.put(row.side ? row.reason : original[t]);
    for (int v : side) out_.put(original[v]);
    out_.end(row.side ? Record::group_cut : Record::vertex_cut);
}

void SteinerLog::write_prices(std::vector<Iterate::PricedRow>& rows, int& cuts) {
    const std::size_t first_cut = 2 + proof_.graph.instance.targets.size();
    words_.assign(first_cut + cuts, 0);
    for (auto& priced : rows) {
        const std::int64_t price = DualBound::multiplier(priced);
        const Row& row = *priced.row;
        if (price == 0) continue;
        if (row.kind == Row::Kind::root) {
            words_[price < 0] = std::abs(price);
        } else if (row.kind == Row::Kind::hold) {
            words_[2 + proof_.arc_number[row.reason]] = price;
        } else if (priced.name >= 0) {
            words_[first_cut + priced.name] = price;
        } else {
            state(row);
            priced.name = cuts++;
            words_.push_back(price);
        }
    }
    out_.put_all(words_);
    out_.end(proof_.graph.instance.spans() ? Record::prices : Record::paths);
}

void SteinerLog::prices(std::vector<Iterate::PricedRow>& rows, Weight least_cost) {
    write_prices(rows, trail_->cuts);
    note(least_cost);
}

void SteinerLog::defer(const std::vector<Iterate::PricedRow>& rows, Weight least_cost) {
    if (least_cost > std::max(trail_->shown, trail_->waiting_shows))
        trail_->waiting = rows, trail_->waiting_shows = least_cost;
}

void SteinerLog::write_waiting() {
    auto rows = std::exchange(trail_->waiting, {});
    if (trail_->waiting_shows > trail_->shown) prices(rows, trail_->waiting_shows);
}

void SteinerLog::refute(int v, bool up, std::vector<Iterate::PricedRow> rows) {
    int cuts = trail_->cuts;
    out_.end(Record::branch, {proof_.graph.original[v], up});
    write_prices(rows, cuts);
    out_.end(Record::close);
}

std::array<Trail*, 2> SteinerLog::branch(int v, std::vector<Iterate::PricedRow>& rows) {
    write_waiting();
    // Cuts that are stated here need not be stated again in each child.
    for (auto& priced : rows) {
        if (priced.name >= 0 || priced.row->kind < Row::Kind::group) continue;
        if (DualBound::multiplier(priced) > 0) state(*priced.row), priced.name = trail_->cuts++;
    }
    for (Trail*& child : trail_->children) {
        child = proof_.new_trail();
        child->shown = trail_->shown, child->cuts = trail_->cuts;
    }
    const auto children = trail_->children;
    take(*children[0]);
    out_.end(Record::branch, {proof_.graph.original[v], false});
    return children;
}

}  // namespace mlst
