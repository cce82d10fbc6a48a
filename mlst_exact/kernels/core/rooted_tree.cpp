#include "core/rooted_tree.hpp"

#include <stdexcept>

#include "core/structure.hpp"

namespace mlst {

RootedTree::RootedTree(int size, const Edges& edges) : nodes_(size) {
    if (edges.empty()) return;
    std::vector<int> unpeeled = tree_degrees(size, edges), beside(size);
    for (auto [u, v] : edges) beside[u] ^= v, beside[v] ^= u;
    // A root of high degree tends to be central, which keeps paths to it short.
    const int root = static_cast<int>(std::ranges::max_element(unpeeled) - unpeeled.begin());
    // Leaves are peeled off one by one: the last neighbour of a vertex is its parent.
    std::size_t peeled = 0;
    for (int start = 0; start < size; ++start)
        for (int v = start; v != root && unpeeled[v] == 1; v = parent(v), ++peeled) {
            relink(v, beside[v]);
            unpeeled[v] = 0;
            --unpeeled[parent(v)];
            beside[parent(v)] ^= v;
        }
    if (peeled != edges.size() || unpeeled[root] != 0 || degree(root) == 0)
        throw std::logic_error("the edges are no tree");
}

Edges RootedTree::edges() const {
    Edges all;
    for (int v = 0; v < std::ssize(nodes_); ++v)
        if (parent(v) != none) all.push_back({parent(v), v});
    return all;
}

void RootedTree::relink(int v, int new_parent) {
    const auto account = [&](int u, int change) {
        if (u == none) return;
        nodes_[u].degree += change, nodes_[u].neighbour_xor ^= v;
        nodes_[v].degree += change, nodes_[v].neighbour_xor ^= u;
    };
    account(parent(v), -1);
    account(new_parent, +1);
    nodes_[v].parent = new_parent;
}

void RootedTree::set_parent(int v, int new_parent) {
    journal_.push_back({v, parent(v)});
    relink(v, new_parent);
}

void RootedTree::detach_leaf(int v) {
    set_parent(parent(v) != none ? v : nodes_[v].neighbour_xor, none);
}

void RootedTree::roll_back() {
    for (; !journal_.empty(); journal_.pop_back()) relink(journal_.back()[0], journal_.back()[1]);
}

// Both ends climb in turn until one meets the other's trail.
bool RootedTree::trace(int from, int to, int most_steps) {
    if (++stamp_ == 0) {
        for (Node& node : nodes_) node.mark = 0;
        stamp_ = 1;
    }
    path_.clear();
    other_half_.clear();
    int meeting = none;
    const auto climb = [&](int& v, std::vector<int>& trail) {
        if (v == none) return false;
        trail.push_back(v);
        if (nodes_[v].mark == stamp_) return meeting = v, true;
        nodes_[v].mark = stamp_;
        v = nodes_[v].parent;
        return false;
    };
    while (!climb(from, path_) && !climb(to, other_half_))
        if (--most_steps < 0 || (from == none && to == none)) return false;
    while (path_.back() != meeting) path_.pop_back();
    while (other_half_.back() != meeting) other_half_.pop_back();
    apex_ = static_cast<int>(path_.size()) - 1;
    path_.insert(path_.end(), other_half_.rbegin() + 1, other_half_.rend());
    return true;
}

void RootedTree::exchange(int i) {
    const int last = static_cast<int>(path_.size()) - 1;
    if (i < apex_) {
        for (int k = i; k >= 0; --k) set_parent(path_[k], k == 0 ? path_[last] : path_[k - 1]);
    } else {
        for (int k = i + 1; k <= last; ++k)
            set_parent(path_[k], k == last ? path_[0] : path_[k + 1]);
    }
}

}  // namespace mlst
