#include "papers/constructions.hpp"

#include <queue>

#include "core/rooted_tree.hpp"
#include "core/structure.hpp"

namespace mlst {

Edges random_depth_first_tree(const Graph& graph, bool least_degree_first, Random& random) {
    const auto in_order = [&](std::vector<int> vertices) {  // the first choice last
        random.shuffle(vertices);
        if (least_degree_first)
            std::ranges::stable_sort(vertices, std::greater{},
                                     [&](int v) { return graph.degree(v); });
        return vertices;
    };
    std::vector<int> all(graph.size());
    std::iota(all.begin(), all.end(), 0);
    Edges tree, stack{{-1, in_order(all).back()}};
    Mask reached(graph.size());
    while (!stack.empty()) {
        const auto [parent, v] = stack.back();
        stack.pop_back();
        if (reached[v]) continue;
        reached[v] = true;
        if (parent >= 0) tree.push_back({parent, v});
        for (int u : in_order({graph.neighbours(v).begin(), graph.neighbours(v).end()}))
            if (!reached[u]) stack.push_back({v, u});
    }
    return tree;
}

Edges random_growth_tree(const Graph& graph, Random& random) {
    Edges tree, frontier{{-1, random.below(graph.size())}};
    Mask reached(graph.size());
    while (!frontier.empty()) {
        std::swap(frontier[random.below(frontier.size())], frontier.back());
        const auto [parent, v] = frontier.back();
        frontier.pop_back();
        if (reached[v]) continue;
        reached[v] = true;
        if (parent >= 0) tree.push_back({parent, v});
        for (int u : graph.neighbours(v))
            if (!reached[u]) frontier.push_back({v, u});
    }
    return tree;
}

Edges combine_by_path(int size, const Edges& path_tree, const Edges& other_tree, int from, int to) {
    RootedTree first(size, path_tree);
    const Graph other = graph_from_edges(size, other_tree);
    first.trace(from, to);
    Edges child;
    std::vector<int> degree(size);
    Mask placed(size);
    std::priority_queue<int, std::vector<int>, std::greater<>> waiting;
    const auto place = [&](int v, int beside) {
        placed[v] = true;
        if (beside >= 0) child.push_back({beside, v}), ++degree[beside], ++degree[v];
        for (int u : other.neighbours(v))
            if (!placed[u]) waiting.push(u);
    };
    int previous = -1;
    for (int v : first.path()) place(v, previous), previous = v;
    while (!waiting.empty()) {
        const int v = waiting.top();
        waiting.pop();
        if (!placed[v])
            place(v, std::ranges::min(other.neighbours(v), {},
                                      [&](int u) { return placed[u] ? degree[u] : size; }));
    }
    return child;
}

std::optional<Mask> repair_backbone(const Graph& graph, Mask inside, int most, bool printed_rule,
                                    Random& random, const Budget& budget) {
    const int size = graph.size();
    std::vector<int> dominators(size), last_seen_by(size);
    const auto dominate_from = [&](int v) {
        for (int u : graph.neighbours(v)) ++dominators[u];
    };
    for (int v = 0; v < size; ++v)
        if (inside[v]) dominate_from(v);
    for (int added = 0;; ++added) {
        const std::vector<int> part = component_labels(graph, inside);
        const int parts = std::ranges::max(part) + 1;
        bool dominating = true;
        for (int v = 0; v < size; ++v) dominating &= inside[v] || dominators[v] > 0;
        if (dominating && parts == 1) return inside;
        if (added >= most || budget.must_stop()) return std::nullopt;

        std::ranges::fill(last_seen_by, -1);
        int best = -1, best_score = 0, ties = 0;
        for (int v = 0; v < size; ++v) {
            if (inside[v] || (parts > 0 && dominators[v] == 0)) continue;
            int score = printed_rule ? graph.degree(v) - 2 * dominators[v] : 0;
            if (!printed_rule)
                for (int u : graph.neighbours(v))
                    score += inside[u] ? std::exchange(last_seen_by[part[u]], v) != v
                                       : dominators[u] == 0;
            if (best < 0 || score > best_score) best_score = score, ties = 0;
            if (score == best_score && random.below(++ties) == 0) best = v;
        }
        inside[best] = true;
        dominate_from(best);
    }
}

}  // namespace mlst
