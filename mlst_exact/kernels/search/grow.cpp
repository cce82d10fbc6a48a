#include "search/grow.hpp"

#include <queue>
#include <stdexcept>
#include <tuple>

#include "core/service.hpp"

namespace mlst {

Edges grow_by_priority(const Instance& instance, int start, bool by_weight) {
    const int size = instance.size();
    std::vector<int> outside(size);
    for (int v = 0; v < size; ++v) outside[v] = instance.degree(v);
    const auto key = [&](int v) {
        return outside[v] /
               (by_weight ? std::max(static_cast<double>(instance.weight[v]), 1e-3) : 1.0);
    };
    std::priority_queue<std::tuple<double, int, int>> leaves;  // key, minus age, vertex
    Mask reached(size);
    Edges tree;
    const auto reach = [&](int v) {
        reached[v] = true;
        for (int u : instance.neighbours(v)) --outside[u];
    };
    reach(start);
    leaves.emplace(key(start), 0, start);
    while (!leaves.empty() && std::ssize(tree) < size - 1) {
        const auto [stored, age, u] = leaves.top();
        leaves.pop();
        if (outside[u] == 0) continue;
        // Keys only fall, so it is enough to refresh one when it comes to the top.
        if (stored > key(u)) {
            leaves.emplace(key(u), age, u);
            continue;
        }
        const int first_new = static_cast<int>(tree.size());
        for (int v : instance.neighbours(u))
            if (!reached[v]) reach(v), tree.push_back({u, v});
        for (int i = first_new; i < std::ssize(tree); ++i) {
            const int v = tree[i][1];
            if (outside[v] > 0 && !instance.forced_leaf[v]) leaves.emplace(key(v), -i, v);
        }
    }
    return tree;
}

Mask grow_by_paths(const Instance& instance, const std::vector<float>& shares) {
    const int size = instance.size();
    std::vector<int> gain(size), before(size, -1);
    std::vector<float> price(size), rank(size);
    for (int v = 0; v < size; ++v) {
        if (instance.is_served(v)) instance.around(v, [&](int u) { ++gain[u]; });
        price[v] = static_cast<float>(instance.weight[v]) * (1.02f - shares.at(v));
        rank[v] = instance.is_costless(v) ? -1 : price[v];
    }
    std::vector<double> away(size, HUGE_VAL);
    const auto key = [&](int v) { return away[v] / std::max(gain[v], 1); };
    std::priority_queue<std::pair<double, int>> front;
    const auto open = [&](int v) {
        for (int u : instance.neighbours(v))
            if (const double way = away[v] + price[u]; way < away[u] && instance.may_relay(u))
                away[u] = way, before[u] = v, front.emplace(-key(u), u);
    };
    Mask backbone(size), is_dominated(size);
    int left = instance.served_count();
    const auto take = [&](int v) {
        backbone[v] = true, away[v] = 0;
        instance.around(v, [&](int t) {
            if (instance.is_served(t) && !std::exchange(is_dominated[t], true))
                --left, instance.around(t, [&](int u) { --gain[u]; });
        });
    };
    std::vector<int> path(1);
    const auto merit = [&](int v) { return instance.may_relay(v) * gain[v] / (price[v] + 1e-3f); };
    for (int v = 0; v < size; ++v)
        if (merit(v) > merit(path[0])) path[0] = v;
    take(path[0]), open(path[0]);
    while (left > 0) {
        if (front.empty()) throw std::logic_error("no backbone reaches every served vertex");
        const auto [stored, v] = front.top();
        front.pop();
        if (backbone[v] || -stored > key(v)) continue;
        if (-stored < key(v)) {
            front.emplace(-key(v), v);
        } else if (gain[v] == 0) {
            open(v);
        } else {
            path.clear();
            for (int u = v; !backbone[u]; u = before[u]) path.push_back(u);
            std::ranges::for_each(path, take), std::ranges::for_each(path, open);
        }
    }
    peel(instance, backbone, rank);
    return backbone;
}

}  // namespace mlst
