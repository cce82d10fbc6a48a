#include "steiner/rounding.hpp"

#include <queue>

#include "core/disjoint_sets.hpp"
#include "search/grow.hpp"

namespace mlst {

Mask round_to_backbone(const ArcGraph& graph, const std::vector<float>& value) {
    const Instance& instance = graph.instance;
    if (instance.limit) {
        Mask answer(instance.size());
        for (int v = 0; v < graph.size(); ++v) answer[graph.original[v]] = value[v] > 0.5f;
        return answer;
    }
    if (!instance.spans()) {
        std::vector<float> discount(instance.size());
        for (int v = 0; v < graph.size(); ++v) discount[graph.original[v]] = value[v];
        return grow_by_paths(instance, discount);
    }
    std::vector<std::pair<float, Edge>> edges;
    for (int v = 0; v < graph.size(); ++v)
        for (const auto [u, arc] : graph.into(v))
            if (u < v)
                edges.push_back(
                    {-value[graph.edge_of(arc)] - 0.3f * (value[u] + value[v]), {u, v}});
    std::ranges::sort(edges);
    DisjointSets parts(graph.size());
    std::vector<int> degree(graph.size()), beside(graph.size()), dominators(instance.size());
    for (const auto& [key, edge] : edges)
        if (const auto [u, v] = edge; parts.unite(u, v))
            ++degree[u], ++degree[v], beside[u] ^= v, beside[v] ^= u;

    Mask backbone(instance.size());
    std::priority_queue<std::pair<float, int>> leaves;
    for (int v = 0; v < graph.size(); ++v) {
        backbone[graph.original[v]] = true;
        for (int u : instance.neighbours(graph.original[v])) ++dominators[u];
        if (degree[v] == 1) leaves.emplace(-value[v], v);
    }
    while (!leaves.empty()) {
        const int v = leaves.top().second, own = graph.original[v];
        leaves.pop();
        const auto depends = [&](int u) { return !backbone[u] && dominators[u] == 1; };
        if (degree[v] != 1 || instance.is_costless(own) ||
            std::ranges::any_of(instance.neighbours(own), depends))
            continue;
        backbone[own] = false;
        for (int u : instance.neighbours(own)) --dominators[u];
        const int parent = beside[v];
        beside[parent] ^= v;
        if (--degree[parent] == 1) leaves.emplace(-value[parent], parent);
    }
    return backbone;
}

}  // namespace mlst
