#include "plan/short_routes.hpp"

#include <queue>

#include "plan/pivots.hpp"

namespace mlst {
namespace {

// The hops that a typical new relay is worth: first the cheap routes, and last the shortest.
constexpr std::array<double, 4> worths{8, 2, 0.5, 0};
// A route that uses up the limit would serve no other pair.
constexpr double aimed_share = 0.9;

struct RouteTree {
    std::vector<int> hops, before;
};

RouteTree routes_from(int source, const Instance& instance, const Mask& plan, const Mask& relays,
                      double price) {
    const int size = instance.size();
    RouteTree tree{std::vector<int>(size), std::vector<int>(size, source)};
    std::vector<double> length(size, HUGE_VAL);
    std::priority_queue<std::pair<double, int>> waiting;
    for (waiting.push({length[source] = 0, source}); !waiting.empty();) {
        const auto [negated, v] = waiting.top();
        waiting.pop();
        if (-negated > length[v]) continue;
        const double onward = length[v] + (relays[v] ? 0 : price * instance.weight[v]);
        for (int u : instance.neighbours(v)) {
            const int hop = instance.owner(u) != v && instance.owner(v) != u;
            const double way = onward + hop;
            if (length[u] <= way) continue;
            length[u] = way, tree.hops[u] = tree.hops[v] + hop, tree.before[u] = v;
            if (plan[u]) waiting.push({-way, u});
        }
    }
    return tree;
}

}  // namespace

bool add_short_routes(const Instance& instance, Routes& routes, const Mask& plan, Mask& relays,
                      const Budget& budget) {
    const int limit = instance.wishes.max_hops;
    const double total = static_cast<double>(instance.cost_of(plan)) + 1;
    const double typical = total / instance.size();
    while (const auto pair = routes.far_pair(relays, &budget)) {
        const int source = instance.ends.hub < 0 ? (*pair)[1] : instance.ends.hub;
        std::array<std::optional<RouteTree>, worths.size()> trees;
        for (std::size_t kind = 0; !budget.must_stop(); kind = 0) {
            const std::vector<int> hops = hops_from(instance, relays, source);
            const int far = furthest_end(instance, hops);
            if (hops[far] <= limit) break;
            for (;; ++kind) {
                const double price = std::max(worths[kind] / typical, 0.5 / total);
                if (!trees[kind]) trees[kind] = routes_from(source, instance, plan, relays, price);
                if (!worths[kind] || trees[kind]->hops[far] <= aimed_share * limit) break;
            }
            for (int v = trees[kind]->before[far]; v != source; v = trees[kind]->before[v])
                relays[v] = true;
        }
        if (budget.must_stop()) return false;
    }
    return true;
}

}  // namespace mlst
