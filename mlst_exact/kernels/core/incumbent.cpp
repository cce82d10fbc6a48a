#include "core/incumbent.hpp"

#include <stdexcept>

#include "core/disjoint_sets.hpp"
#include "core/structure.hpp"

namespace mlst {

Incumbent::Incumbent(const Instance& problem)
    : instance(problem), total_weight(problem.total_weight()) {
    Weight gains = 0;
    for (int v = 0; v < instance.size(); ++v)
        if (instance.weight[v] > 0 || instance.forced_leaf[v]) gains += instance.weight[v];
    bound_ = gains;
}

bool Incumbent::offer_tree(Edges tree) {
    const int size = instance.size();
    if (std::ssize(tree) != size - 1)
        throw std::logic_error("a tree has the wrong number of edges");
    const std::vector<int> degree = tree_degrees(size, tree);
    Weight worth = 0;
    for (int v = 0; v < size; ++v) {
        if (degree[v] == 1) worth += instance.weight[v];
        if (degree[v] > 1 && instance.forced_leaf[v])
            throw std::logic_error("a forced leaf relays");
    }
    if (worth <= value()) return false;
    DisjointSets parts(size);
    for (auto [u, v] : tree)
        if (!instance.adjacent(u, v) || !parts.unite(u, v))
            throw std::logic_error("the edges offered are no spanning tree");

    const std::lock_guard lock(mutex_);
    if (worth <= value()) return false;
    tree_ = std::move(tree);
    value_ = worth;
    trace_.emplace_back(clock_seconds(), worth, bound());
    return true;
}

bool Incumbent::offer_backbone(const Mask& backbone) {
    return offer_tree(tree_from_backbone(instance, backbone));
}

void Incumbent::tighten(Weight new_bound) {
    const std::lock_guard lock(mutex_);
    if (new_bound >= bound_) return;
    bound_ = new_bound;
    if (value() != no_value) trace_.emplace_back(clock_seconds(), value(), bound());
}

Edges Incumbent::tree() const {
    const std::lock_guard lock(mutex_);
    return tree_;
}

Mask Incumbent::backbone() const {
    const std::vector<int> degree = tree_degrees(instance.size(), tree());
    Mask inside(instance.size());
    for (int v = 0; v < instance.size(); ++v) inside[v] = degree[v] != 1 || instance.is_relay(v);
    return inside;
}

std::vector<Incumbent::Event> Incumbent::trace() const {
    const std::lock_guard lock(mutex_);
    return trace_;
}

}  // namespace mlst
