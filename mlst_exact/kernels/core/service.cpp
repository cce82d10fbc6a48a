#include "core/service.hpp"

#include <queue>

#include "core/disjoint_sets.hpp"
#include "core/structure.hpp"

namespace mlst {

std::optional<Confines> confine(const Instance& instance, const Mask& allowed, Mask held) {
    const int size = instance.size();
    for (int t = 0; t < size; ++t) {
        if (held[t] && !allowed[t]) return std::nullopt;
        if (!instance.is_served(t)) continue;
        int count = 0, last = 0;
        instance.around(t, [&](int v) { count += allowed[v], last = allowed[v] ? v : last; });
        if (count == 0) return std::nullopt;
        if (count == 1) held[last] = true;
    }
    const int root = static_cast<int>(std::ranges::find(held, 1) - held.begin());
    if (root == size) return Confines{std::move(held), allowed};

    const Blocks blocks = find_blocks(instance, allowed, root);
    Confines found{Mask(size), Mask(size)};
    for (int v = 0; v < size; ++v) found.usable[v] = blocks.discovery[v] >= 0;
    const auto above = [&](int v) { return blocks.heads[blocks.block[v]]; };
    const auto need = [&](int v) {
        for (; !found.needed[v]; v = above(v)) found.needed[v] = true;
    };
    found.needed[root] = true;
    for (int v = 0; v < size; ++v) {
        if (held[v] && !found.usable[v]) return std::nullopt;
        if (held[v]) need(v);
    }
    for (int t = 0; t < size; ++t) {
        if (!instance.is_served(t)) continue;
        int common = -1;
        instance.around(t, [&](int v) {
            if (!found.usable[v]) return;
            if (common < 0) common = v;
            // All that is above a needed vertex is needed already.
            while (v != common && !found.needed[common]) {
                if (found.needed[v])
                    common = v;
                else if (blocks.discovery[v] > blocks.discovery[common])
                    v = above(v);
                else
                    common = above(common);
            }
        });
        if (common < 0) return std::nullopt;
        need(common);
    }
    return found;
}

Mask idle_vertices(const Instance& instance) {
    const int size = instance.size();
    const int root =
        static_cast<int>(std::ranges::find(instance.served, 1) - instance.served.begin());
    Mask idle(size);
    // Any neighbour of the only served vertex might relay alone.
    if (root == size || (instance.served_count() == 1 && !instance.is_costless(root))) return idle;
    const Blocks blocks = find_blocks(instance, Mask(size, true), root);
    Mask is_used(blocks.heads.size());
    for (int v = 0; v < size; ++v)
        if (instance.served[v] && blocks.block[v] >= 0) is_used[blocks.block[v]] = true;
    for (std::size_t block = 0; block < is_used.size(); ++block)
        if (const int head = blocks.heads[block]; is_used[block] && head != root)
            is_used[blocks.block[head]] = true;
    for (int v = 0; v < size; ++v) idle[v] = blocks.block[v] >= 0 && !is_used[blocks.block[v]];
    return idle;
}

Mask implied_leaves(const Instance& instance) {
    constexpr std::size_t most_tried = 2048;
    const int size = instance.size();
    // A signature has a bit for each dominator, which rules out most pairs at once.
    std::vector<std::uint64_t> signature(size);
    for (int t = 0; t < size; ++t)
        instance.around(t, [&](int v) {
            signature[t] |= std::uint64_t{instance.may_relay(v)} << (v * 0x9e3779b1u >> 26);
        });
    Mask implied(size);
    std::vector<int> dominators;
    for (int t = 0; t < size; ++t) {
        if (!instance.is_served(t) || implied[t]) continue;
        dominators.clear();
        instance.around(t, [&](int v) {
            if (instance.may_relay(v)) dominators.push_back(v);
        });
        if (dominators.empty()) continue;
        const auto others = instance.neighbours(
            std::ranges::min(dominators, {}, [&](int v) { return instance.degree(v); }));
        for (int leaf : others.first(std::min(others.size(), most_tried)))
            if (!(signature[t] & ~signature[leaf]) && instance.forced_leaf[leaf] && leaf != t)
                implied[leaf] = implied[leaf] || std::ranges::all_of(dominators, [&](int v) {
                                    return instance.adjacent(leaf, v);
                                });
    }
    return implied;
}

void peel(const Instance& instance, Mask& backbone, const std::vector<float>& rank) {
    const int size = instance.size();
    // The tree avoids the vertices that should go first, so that they are its leaves.
    std::vector<std::pair<float, Edge>> edges;
    std::vector<int> heard(size), degree(size), beside(size);
    for (int v = 0; v < size; ++v)
        if (backbone[v])
            instance.around(v, [&](int u) {
                ++heard[u];
                if (backbone[u] && u < v) edges.push_back({rank[u] + rank[v], {u, v}});
            });
    std::ranges::sort(edges);
    DisjointSets parts(size);
    for (const auto& [key, edge] : edges)
        if (const auto [u, v] = edge; parts.unite(u, v))
            ++degree[u], ++degree[v], beside[u] ^= v, beside[v] ^= u;
    std::priority_queue<std::pair<float, int>> leaves;
    for (int v = 0; v < size; ++v)
        if (degree[v] == 1) leaves.emplace(rank[v], v);
    while (!leaves.empty() && leaves.top().first >= 0) {
        const int v = leaves.top().second;
        leaves.pop();
        const auto depends = [&](int u) { return heard[u] == 1 && instance.is_served(u); };
        if (degree[v] != 1 || std::ranges::any_of(instance.neighbours(v), depends)) continue;
        backbone[v] = false;
        instance.around(v, [&](int u) { --heard[u]; });
        const int parent = beside[v];
        beside[parent] ^= v;
        if (--degree[parent] == 1) leaves.emplace(rank[parent], parent);
    }
}

}  // namespace mlst
