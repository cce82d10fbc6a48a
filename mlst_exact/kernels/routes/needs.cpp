#include "routes/needs.hpp"

namespace mlst {
namespace {

// A route as long as its limit in decimals is within it. certify/routes.py has the same figure.
constexpr double length_rounding = 1e-9;

}  // namespace

void shorten_routes(const Graph& graph, const std::vector<double>& length, const Mask& passable,
                    int from, double limit, std::vector<double>& away) {
    thread_local std::vector<std::pair<double, int>> front;
    for (front.assign(1, {-away[from], from}); !front.empty();) {
        std::ranges::pop_heap(front);
        const auto [negated, v] = front.back();
        front.pop_back();
        if (-negated > away[v]) continue;
        for (int arc = graph.offsets[v]; arc < graph.offsets[v + 1]; ++arc) {
            const int u = graph.targets[arc];
            const double way = length[arc] - negated;
            if (way >= away[u] || way > limit) continue;
            away[u] = way;
            if (passable[u]) front.emplace_back(-way, u), std::ranges::push_heap(front);
        }
    }
}

Metric RouteNeeds::limits(const Graph& graph, std::vector<double> length, const Mask& fastest,
                          double factor, double constant) const {
    std::vector<std::vector<int>> demanded(graph.size());
    for (const auto& [a, b] : pairs.value_or(Edges{})) demanded[a].push_back(b);
    Metric metric{std::move(length)};
    std::vector<double> away, direct(graph.size(), HUGE_VAL);
    for (int a = 0; a < graph.size(); ++a) {
        std::vector<int> targets = std::move(demanded[a]);
        if (!pairs && (hub >= 0 ? a == hub : is_end[a]))
            for (int b = hub >= 0 ? 0 : a + 1; b < graph.size(); ++b)
                if (is_end[b]) targets.push_back(b);
        if (targets.empty()) continue;
        away.assign(graph.size(), HUGE_VAL), away[a] = 0;
        shorten_routes(graph, metric.length, fastest, a, HUGE_VAL, away);
        for (int arc = graph.offsets[a]; arc < graph.offsets[a + 1]; ++arc)
            direct[graph.targets[arc]] = metric.length[arc];
        Metric::Source source{a, {}};
        for (int b : targets) {
            const double limit = (factor * away[b] + constant) * (1 + length_rounding);
            if (direct[b] > limit) source.limits.emplace_back(b, limit);
        }
        for (int u : graph.neighbours(a)) direct[u] = HUGE_VAL;
        if (!source.limits.empty()) metric.sources.push_back(std::move(source));
    }
    return metric;
}

void RouteNeeds::number_arcs(const Graph& graph) {
    for (LinkFailure& failure : failures)
        for (const auto& [a, b] : failure.lost)
            for (const auto& [u, v] : {Edge{a, b}, Edge{b, a}})
                failure.arcs.push_back(static_cast<int>(
                    &*std::ranges::lower_bound(graph.neighbours(u), v) - graph.targets.data()));
}

}  // namespace mlst
