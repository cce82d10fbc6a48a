#include "search/grow.hpp"

#include <queue>
#include <tuple>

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

}  // namespace mlst
