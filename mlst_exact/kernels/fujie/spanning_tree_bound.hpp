// P1: with a(i) = w(i) / (d(i) - 1) on undecided vertices and 0 elsewhere, no tree beats
//     w(leaves so far) + sum of a(i) d(i) - (the least spanning tree under costs a(i) + a(j)),
// where the decided leaves hang from the tree by one edge each.
#pragma once

#include <cmath>
#include <optional>

#include "core/disjoint_sets.hpp"
#include "core/graph.hpp"

namespace mlst {

class SpanningTreeBound {
public:
    std::vector<int> order;  // the vertices to branch on; the first `depth` are decided
    Mask leaf;
    Edges tree;  // of the last evaluation
    Weight leaf_weight = 0;

    explicit SpanningTreeBound(const Instance& instance)
        : leaf(instance.size()),
          instance_(instance),
          parts_(instance.size()),
          rank_(instance.size(), -1),
          rate_(instance.size()) {
        for (int v = 0; v < instance.size(); ++v) {
            if (instance.forced_leaf[v] || instance.degree(v) == 1)
                set_leaf(v, true);
            else if (!instance.is_costless(v))
                order.push_back(v);
        }
        std::ranges::stable_sort(order, std::greater{}, [&](int v) { return instance.degree(v); });
        undecided_gain_.resize(order.size() + 1);
        for (int i = static_cast<int>(order.size()) - 1; i >= 0; --i) {
            const int v = order[i];
            rank_[v] = i;
            rate_[v] = static_cast<double>(instance.weight[v]) / (instance.degree(v) - 1);
            undecided_gain_[i] = undecided_gain_[i + 1] + rate_[v] * instance.degree(v);
        }
        sorted_by_depth_.resize(order.size() + 1);
        const double magnitude = undecided_gain_[0] + std::abs(static_cast<double>(leaf_weight));
        tolerance_ = 1e-9 + magnitude * (instance.size() + 8) * 0x1p-51;
    }

    void set_leaf(int v, bool is_leaf) {
        leaf_weight += (is_leaf - leaf[v]) * instance_.weight[v];
        leaves_ += is_leaf - leaf[v];
        leaf[v] = is_leaf;
    }

    // Nothing if no spanning tree has these leaves.
    std::optional<double> evaluate(int depth) {
        const int size = instance_.size();
        if (leaves_ == size) return std::nullopt;
        parts_.reset();
        attached_.assign(size, false);
        tree.resize(size - 1);
        int count = 0;
        double cost = 0;
        for (const auto& [edge_cost, u, v] : sorted_edges(depth)) {
            if (leaf[u] | leaf[v]) {
                const int end = leaf[u] ? u : v;
                if ((leaf[u] & leaf[v]) | attached_[end]) continue;
                attached_[end] = true;
            } else if (!parts_.unite(u, v)) {
                continue;
            }
            cost += edge_cost;
            tree[count++] = {u, v};
            if (count == size - 1)
                return static_cast<double>(leaf_weight) + undecided_gain_[depth] - cost;
        }
        return std::nullopt;
    }

    // More than the rounding error of any evaluation.
    double tolerance() const { return tolerance_; }

private:
    struct CostedEdge {
        double cost;
        int u, v;
    };

    // Branching follows one order, so the costs depend on the depth alone and are sorted once.
    const std::vector<CostedEdge>& sorted_edges(int depth) {
        constexpr std::size_t most_kept = 1 << 22;
        if (!sorted_by_depth_[depth].empty()) return sorted_by_depth_[depth];
        kept_ += instance_.targets.size() / 2;
        auto& edges = kept_ <= most_kept ? sorted_by_depth_[depth] : scratch_;
        edges.clear();
        edges.reserve(instance_.targets.size() / 2);
        const auto rate = [&](int v) { return rank_[v] >= depth ? rate_[v] : 0.0; };
        for (int u = 0; u < instance_.size(); ++u)
            for (int v : instance_.neighbours(u))
                if (u < v) edges.push_back({rate(u) + rate(v), u, v});
        std::ranges::stable_sort(edges, {}, &CostedEdge::cost);
        return edges;
    }

    const Instance& instance_;
    DisjointSets parts_;
    std::vector<int> rank_;
    std::vector<double> rate_, undecided_gain_;
    std::vector<std::vector<CostedEdge>> sorted_by_depth_;
    std::vector<CostedEdge> scratch_;
    Mask attached_;
    double tolerance_;
    std::size_t kept_ = 0;
    int leaves_ = 0;
};

}  // namespace mlst
