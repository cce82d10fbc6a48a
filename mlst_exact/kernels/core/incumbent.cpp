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
    if (!keeps_trees()) throw std::logic_error("a tree is no answer to this instance");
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
    Mask backbone(size);
    for (int v = 0; v < size; ++v) backbone[v] = degree[v] != 1 || instance.is_costless(v);
    return adopt(worth, std::move(backbone), std::move(tree));
}

bool Incumbent::offer_backbone(const Mask& backbone) {
    if (keeps_trees()) return offer_tree(tree_from_backbone(instance, backbone));
    const Weight worth = total_weight - instance.cost_of(backbone);
    if (worth <= value()) return false;
    if (instance.has_wishes()) return admits(instance, backbone) && adopt(worth, backbone, {});
    Mask whole = backbone;
    for (int v = 0; v < instance.size(); ++v) {
        if (backbone[v] && instance.forced_leaf[v]) throw std::logic_error("a forced leaf relays");
        whole[v] |= instance.is_costless(v);
    }
    if (!is_backbone(instance, whole)) throw std::logic_error("the relays offered are no backbone");
    return adopt(worth, std::move(whole), {});
}

bool Incumbent::adopt(Weight worth, Mask backbone, Edges tree) {
    const std::lock_guard lock(mutex_);
    if (worth <= value()) return false;
    backbone_ = std::move(backbone);
    tree_ = std::move(tree);
    value_ = worth;
    ++record_improvement().trees;
    authors_.first = author;
    return true;
}

void Incumbent::tighten(Weight new_bound) {
    const std::lock_guard lock(mutex_);
    if (new_bound >= bound_) return;
    bound_ = new_bound;
    if (value() != no_value) ++record_improvement().bounds;
    authors_.second = author;
}

Credit& Incumbent::record_improvement() {
    const auto log_gap = [](const Event& event) {
        return std::log1p(static_cast<double>(std::get<2>(event) - std::get<1>(event)));
    };
    const Event now{clock_seconds(), value(), bound()};
    Credit& credit = credits_[author];
    if (!trace_.empty()) credit.progress += log_gap(trace_.back()) - log_gap(now);
    trace_.push_back(now);
    return credit;
}

std::map<std::string, Credit> Incumbent::credits() const {
    const std::lock_guard lock(mutex_);
    return credits_;
}

std::pair<std::string, std::string> Incumbent::authors() const {
    const std::lock_guard lock(mutex_);
    return authors_;
}

Edges Incumbent::tree() const {
    const std::lock_guard lock(mutex_);
    return keeps_trees() ? tree_ : tree_from_backbone(instance, backbone_);
}

Mask Incumbent::backbone() const {
    const std::lock_guard lock(mutex_);
    return backbone_.empty() ? Mask(instance.size(), true) : backbone_;
}

std::vector<Incumbent::Event> Incumbent::trace() const {
    const std::lock_guard lock(mutex_);
    return trace_;
}

}  // namespace mlst
