#include "core/structure.hpp"

#include <ranges>
#include <stdexcept>

#include "core/disjoint_sets.hpp"

namespace mlst {
namespace {

void require_vertex(int v, int size) {
    if (v < 0 || v >= size) throw std::logic_error("an edge names a vertex outside the graph");
}

}  // namespace

std::vector<int> tree_degrees(int size, const Edges& tree) {
    std::vector<int> degree(size);
    for (const Edge& edge : tree)
        for (int v : edge) require_vertex(v, size), ++degree[v];
    return degree;
}

Graph graph_from_edges(int size, std::span<const Edge> edges) {
    Graph graph;
    std::vector<int> end(size + 1);
    for (const Edge& edge : edges)
        for (int v : edge) require_vertex(v, size), ++end[v + 1];
    std::partial_sum(end.begin(), end.end(), end.begin());
    graph.targets.resize(end.back());
    for (auto [u, v] : edges) {
        graph.targets[end[u]++] = v;
        graph.targets[end[v]++] = u;
    }
    graph.offsets.reserve(size + 1);
    int kept = 0;
    for (int v = 0, begin = 0; v < size; begin = end[v++]) {
        std::sort(graph.targets.begin() + begin, graph.targets.begin() + end[v]);
        for (int i = begin, last = -1; i < end[v]; ++i) {
            const int target = graph.targets[i];
            if (target != v && target != last) graph.targets[kept++] = last = target;
        }
        graph.offsets.push_back(kept);
    }
    graph.targets.resize(kept);
    return graph;
}

std::vector<int> component_labels(const Graph& graph, const Mask& kept) {
    std::vector<int> label(graph.size(), -1), queue;
    Mask waiting = kept;
    int count = 0;
    for (int start = 0; start < graph.size(); ++start) {
        if (!waiting[start]) continue;
        waiting[start] = false;
        queue.assign(1, start);
        for (std::size_t head = 0; head < queue.size(); ++head) {
            label[queue[head]] = count;
            for (int v : graph.neighbours(queue[head]))
                if (waiting[v]) waiting[v] = false, queue.push_back(v);
        }
        ++count;
    }
    return label;
}

bool is_backbone(const Instance& instance, const Mask& chosen) {
    const auto is_dominated = [&](int v) {
        return chosen[v] || !instance.is_served(v) ||
               std::ranges::any_of(instance.neighbours(v), [&](int u) { return chosen[u]; });
    };
    return std::ranges::all_of(std::views::iota(0, instance.size()), is_dominated) &&
           std::ranges::max(component_labels(instance, chosen)) == 0;
}

Mask lone_relays(const Instance& instance) {
    const int all = instance.served_count();
    Mask is_lone(instance.size());
    for (int v = 0; v < instance.size(); ++v) {
        int count = 0;
        if (instance.degree(v) + 1 >= all)
            instance.around(v, [&](int u) { count += instance.is_served(u); });
        is_lone[v] = count == all;
    }
    return is_lone;
}

Edges tree_within(const Graph& graph, const Mask& kept) {
    Mask waiting = kept;
    std::vector<int> queue{static_cast<int>(std::ranges::find(kept, 1) - kept.begin())};
    require_vertex(queue[0], graph.size());
    waiting[queue[0]] = false;
    Edges tree;
    for (std::size_t head = 0; head < queue.size(); ++head)
        for (int v : graph.neighbours(queue[head]))
            if (std::exchange(waiting[v], false))
                tree.push_back({queue[head], v}), queue.push_back(v);
    return tree;
}

Edges first_spanning_tree(int size, std::span<const Edge> edges) {
    DisjointSets parts(size);
    Edges tree;
    for (const Edge& edge : edges) {
        for (int v : edge) require_vertex(v, size);
        if (parts.unite(edge[0], edge[1])) tree.push_back(edge);
    }
    return tree;
}

Edges tree_from_backbone(const Graph& graph, const Mask& backbone, int root) {
    const auto first = std::ranges::find_if(backbone, [](auto flag) { return flag != 0; });
    if (first == backbone.end()) throw std::logic_error("the backbone is empty");
    std::vector<int> queue{root >= 0 ? root : static_cast<int>(first - backbone.begin())};
    require_vertex(queue[0], graph.size());
    Mask reached(graph.size());
    reached[queue[0]] = true;
    Edges tree;
    tree.reserve(graph.size());
    for (std::size_t head = 0; head < queue.size(); ++head)
        for (int v : graph.neighbours(queue[head])) {
            if (reached[v]) continue;
            reached[v] = true;
            tree.push_back({queue[head], v});
            if (backbone[v]) queue.push_back(v);
        }
    if (std::ssize(tree) != graph.size() - 1)
        throw std::logic_error("the backbone is not connected and dominating");
    return tree;
}

Blocks find_blocks(const Graph& graph, const Mask& kept, int root) {
    const int size = graph.size();
    Blocks found{Mask(size), std::vector<int>(size, -1), std::vector<int>(size, -1), {}};
    if (root < 0) root = static_cast<int>(std::ranges::find(kept, 1) - kept.begin());
    if (root == size) return found;

    struct Visit {
        int vertex, next_arc, low;
    };
    std::vector<Visit> path{{root, graph.offsets[root], 0}};
    std::vector<int> unassigned;
    int clock = 0, blocks = 0, root_children = 0;
    found.discovery[root] = clock++;
    while (true) {
        Visit& top = path.back();
        if (top.next_arc < graph.offsets[top.vertex + 1]) {
            const int v = graph.targets[top.next_arc++];
            if (!kept[v]) continue;
            if (found.discovery[v] >= 0) {
                top.low = std::min(top.low, found.discovery[v]);
            } else {
                path.push_back({v, graph.offsets[v], clock});
                found.discovery[v] = clock++;
                unassigned.push_back(v);
            }
            continue;
        }
        const Visit done = top;
        path.pop_back();
        if (path.empty()) return found;
        const int parent = path.back().vertex;
        path.back().low = std::min(path.back().low, done.low);
        if (done.low < found.discovery[parent]) continue;
        if (parent != root || ++root_children > 1) found.is_cut_vertex[parent] = true;
        while (found.block[done.vertex] < 0) {
            found.block[unassigned.back()] = blocks;
            unassigned.pop_back();
        }
        found.heads.push_back(parent), ++blocks;
    }
}

Edges dominated_vertices(const Instance& instance) {
    // Keeps the scan near-linear where every neighbour of j is a hub.
    constexpr std::size_t most_candidates = 512;
    Mask leaf = instance.forced_leaf;
    Edges pairs;
    for (int j = 0; j < instance.size(); ++j) {
        if (leaf[j] || (instance.is_costless(j) && instance.spans()) || instance.degree(j) == 0)
            continue;
        const auto around = instance.neighbours(j);
        const auto replaces = [&](int i) {
            // Where j relays alone, i must dominate it. It does if it is served itself.
            return i != j && !leaf[i] && instance.degree(i) >= instance.degree(j) &&
                   instance.weight[i] <= instance.weight[j] &&
                   (instance.is_costless(i) || !instance.is_costless(j)) &&
                   (instance.is_served(i) || !instance.is_served(j) || instance.adjacent(i, j)) &&
                   std::ranges::all_of(around,
                                       [&](int v) { return v == i || instance.adjacent(i, v); });
        };
        // Whoever replaces j lies in the closed neighbourhood of each neighbour of j.
        const int pivot =
            *std::ranges::min_element(around, {}, [&](int v) { return instance.degree(v); });
        auto candidates = instance.neighbours(pivot);
        candidates = candidates.first(std::min(candidates.size(), most_candidates));
        int keeper = pivot;
        if (!replaces(pivot)) {
            const auto match = std::ranges::find_if(candidates, replaces);
            if (match == candidates.end()) continue;
            keeper = *match;
        }
        leaf[j] = true;
        pairs.push_back({j, keeper});
    }
    return pairs;
}

}  // namespace mlst
