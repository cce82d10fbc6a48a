// A spanning tree under edge exchanges, with its score kept current. Every heuristic that works
// on tree edges moves through this class.
#pragma once

#include "core/index_set.hpp"
#include "core/random.hpp"
#include "core/rooted_tree.hpp"

namespace mlst {

class TreeExchange {
public:
    // With `report_fitness`, a vertex of degree two scores 1/n and one of degree three 0.5/n.
    TreeExchange(const Instance& instance, const Edges& edges, bool report_fitness = false);

    const Instance& instance;
    RootedTree tree;

    Weight value() const { return value_; }
    double score() const { return score_; }
    const IndexSet& unwanted_leaves() const { return unwanted_; }

    // An exchange first opens a cycle with an edge outside the tree, then cuts its i-th tree edge.
    bool open_cycle(int from, int to) { return !tree.has_edge(from, to) && tree.trace(from, to); }
    int cycle_edges() const { return static_cast<int>(tree.path().size()) - 1; }
    // Minus infinity if a forced leaf would relay.
    double gain(int i) const;
    // The cut of greatest gain, at random among equals.
    int best_cut(Random& random) const;
    void cut(int i);

private:
    double worth(int v, int degree) const;
    void account(int v, int sign);

    bool report_fitness_;
    IndexSet unwanted_;
    Weight value_ = 0;
    double score_ = 0;
};

}  // namespace mlst
