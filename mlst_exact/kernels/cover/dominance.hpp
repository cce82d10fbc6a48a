// Drops a column if some other vertex, no dearer, could take its place in any backbone of the node.
//
// The other vertex may be live, or excluded by a branch or a bound: the exchanged backbone then
// belongs to an earlier part of the search. It may not be one that was itself dropped here, or two
// equal vertices would drop each other.
#pragma once

#include "cover/flood.hpp"
#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Dominance {
public:
    Dominance(const Instance& instance, const BitMatrix& adjacency)
        : instance_(instance), adjacency_(adjacency), words_(adjacency.words), flood_(adjacency) {}

    // Returns whether any column was dropped.
    bool drop_replaceable(CoverNode& node, ProofLog* proof) {
        find_components(node);
        fill_bits(keepers_, words_, instance_.size());
        for (int w = 0; w < words_; ++w) keepers_[w] &= ~node.chosen[w] & ~node.no_keeper[w];
        matters_ = far_or_chosen_;
        for_each_bit(node.live.data(), node.rows.words,
                     [&](int j) { set_bit(matters_.data(), node.vertex[j]); });
        bool dropped = false;
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            const int v = node.vertex[j];
            const int keeper = keeper_of(v);
            if (keeper < 0) return;
            if (proof) proof->replaced(v, keeper);
            dropped = true;
            clear_bit(node.live.data(), j);
            clear_bit(keepers_.data(), v);
            set_bit(node.no_keeper.data(), v);
            if (!has_bit(far_or_chosen_.data(), v)) clear_bit(matters_.data(), v);
        });
        return dropped;
    }

private:
    // Gives each vertex in or beside a chosen component the boundary of one such component.
    void find_components(const CoverNode& node) {
        fill_bits(far_or_chosen_, words_, instance_.size());
        boundaries_.assign(words_, 0);
        boundary_at_.assign(instance_.size(), 0);
        candidates_ = node.chosen;
        flood_.for_each_component(candidates_, [&] {
            const auto mark = [&](int v) { boundary_at_[v] = boundaries_.size(); };
            for_each_bit(flood_.side.data(), words_, mark);
            for_each_bit(flood_.boundary.data(), words_, mark);
            boundaries_.insert(boundaries_.end(), flood_.boundary.begin(), flood_.boundary.end());
            for (int w = 0; w < words_; ++w) far_or_chosen_[w] &= ~flood_.boundary[w];
            return true;
        });
    }

    // The replacement must reach each neighbour that is undominated or may relay. -1 if none does.
    int keeper_of(int v) {
        candidates_ = keepers_;
        clear_bit(candidates_.data(), v);
        if (has_bit(far_or_chosen_.data(), v) && !keep_those_that_reach(v)) return -1;
        for (int w = 0; w < words_; ++w)
            for (Word rest = adjacency_[v][w] & matters_[w]; rest; rest &= rest - 1)
                if (!keep_those_that_reach(64 * w + std::countr_zero(rest))) return -1;
        int keeper = -1;
        for_each_bit(candidates_.data(), words_, [&](int u) {
            if (instance_.weight[u] <= instance_.weight[v]) keeper = u;
        });
        return keeper;
    }

    // A vertex reaches itself, its neighbours, and all that is in or beside a chosen component
    // which it touches. Returns whether a candidate is left.
    bool keep_those_that_reach(int v) {
        const bool is_candidate = has_bit(candidates_.data(), v);
        const Word* const boundary = boundaries_.data() + boundary_at_[v];
        Word any = is_candidate;
        for (int w = 0; w < words_; ++w) any |= candidates_[w] &= adjacency_[v][w] | boundary[w];
        if (is_candidate) set_bit(candidates_.data(), v);
        return any;
    }

    const Instance& instance_;
    const BitMatrix& adjacency_;
    const int words_;
    Flood<Lanes> flood_;
    Bits far_or_chosen_, matters_, keepers_, candidates_;
    Bits boundaries_;  // the first is empty
    std::vector<std::size_t> boundary_at_;
};

}  // namespace mlst
