// A tree in parent pointers, for edge exchanges. An operation costs the length of one cycle.
#pragma once

#include "core/graph.hpp"

namespace mlst {

class RootedTree {
public:
    static constexpr int none = -1;

    // Vertices without an edge are outside the tree, or its only vertex.
    RootedTree(int size, const Edges& edges);

    int parent(int v) const { return nodes_[v].parent; }
    int degree(int v) const { return nodes_[v].degree; }
    bool has_edge(int u, int v) const { return parent(u) == v || parent(v) == u; }
    int neighbour_of_leaf(int v) const { return nodes_[v].neighbour_xor; }
    Edges edges() const;

    void set_parent(int v, int new_parent);
    // Takes a vertex of degree one out of the tree.
    void detach_leaf(int v);

    // Finds the path from one vertex to another, unless that takes more than `most_steps`.
    bool trace(int from, int to, int most_steps = 1 << 30);
    const std::vector<int>& path() const { return path_; }
    // Joins the ends of the traced path, and cuts it between path[i] and path[i + 1].
    void exchange(int i);

    // Changes since the last `commit` can be undone.
    void commit() { journal_.clear(); }
    void roll_back();

private:
    struct Node {
        int parent = none, degree = 0;
        int neighbour_xor = 0;
        unsigned mark = 0;
    };
    void relink(int v, int new_parent);

    std::vector<Node> nodes_;
    std::vector<int> path_, other_half_;
    Edges journal_;
    int apex_ = 0;
    unsigned stamp_ = 0;
};

}  // namespace mlst
