#include "steiner/subset_dp.hpp"

#include <bit>
#include <queue>
#include <stdexcept>

namespace mlst {
namespace {

// By subset and vertex, without the weight of that vertex. No entry passes the cutoff.
using SubsetCosts = std::vector<std::vector<Weight>>;

void spread_costs(const Instance& instance, std::vector<Weight>& cost, Weight cutoff) {
    std::priority_queue<std::pair<Weight, int>> front;
    const auto relax = [&](int v) {
        for (int u : instance.neighbours(v))
            if (cost[v] + instance.weight[v] < cost[u] && instance.may_relay(u))
                front.emplace(-(cost[u] = cost[v] + instance.weight[v]), u);
    };
    for (int v = 0; v < instance.size(); ++v)
        if (cost[v] < cutoff) relax(v);
    while (!front.empty()) {
        const auto [negated, v] = front.top();
        front.pop();
        if (-negated == cost[v]) relax(v);
    }
}

// Goes back along tight edges to a vertex at which the subset is served or splits.
void recover_set(const Instance& instance, const SubsetCosts& costs, unsigned subset, int last,
                 Mask& backbone) {
    const std::vector<Weight>& cost = costs[subset];
    std::vector<int> queue{last}, onward(instance.size(), -1);
    onward[last] = last;
    for (std::size_t head = 0; head < queue.size(); ++head) {
        const int v = queue[head];
        unsigned half = (subset - 1) & subset;
        while (half && costs[half][v] + costs[subset ^ half][v] != cost[v])
            half = (half - 1) & subset;
        if (half || ((costs[0][v] & subset) && std::has_single_bit(subset))) {
            for (int u = v; backbone[u] = true, u != last;) u = onward[u];
            for (unsigned part : {half, subset ^ half})
                if (half) recover_set(instance, costs, part, v, backbone);
            return;
        }
        for (int u : instance.neighbours(v))
            if (onward[u] < 0 && cost[u] + instance.weight[u] == cost[v])
                onward[u] = v, queue.push_back(u);
    }
    throw std::logic_error("a cost of the subsets has no cause");
}

}  // namespace

void subset_dp(Incumbent& incumbent, const Budget& budget) {
    const Instance& instance = incumbent.instance;
    const int size = instance.size();
    const Weight cutoff = incumbent.backbone_cost();
    if (instance.served_count() > 30) throw std::invalid_argument("too many vertices are served");
    // The empty subset's place holds, for each vertex, the served ones that it dominates.
    SubsetCosts costs(1, std::vector<Weight>(size));
    unsigned bit = 1;
    for (int t = 0; t < size; ++t) {
        if (!instance.is_served(t)) continue;
        instance.around(t, [&](int v) { costs[0][v] |= instance.may_relay(v) * bit; });
        bit *= 2;
    }
    // The last served vertex is in no subset: the answer is read beside it.
    const unsigned last = bit / 2;
    for (unsigned subset = 1; subset < last; ++subset) {
        if (budget.must_stop() || incumbent.closed()) return;
        std::vector<Weight> cost(size, cutoff);
        for (int v = 0; v < size && std::has_single_bit(subset); ++v)
            if (costs[0][v] & subset) cost[v] = 0;
        for (unsigned half = (subset - 1) & subset; half > (subset ^ half);
             half = (half - 1) & subset) {
            const Weight *first = costs[half].data(), *second = costs[subset ^ half].data();
            for (int v = 0; v < size; ++v) cost[v] = std::min(cost[v], first[v] + second[v]);
        }
        spread_costs(instance, cost, cutoff);
        costs.push_back(std::move(cost));
    }
    std::pair<Weight, int> best{cutoff, -1};
    for (int v = 0; v < size; ++v)
        if (costs[0][v] & last)
            best = std::min(best, {instance.weight[v] + (last > 1 ? costs.back()[v] : 0), v});
    if (best.second >= 0) {
        Mask backbone(size);
        backbone[best.second] = true;
        if (last > 1) recover_set(instance, costs, last - 1, best.second, backbone);
        incumbent.offer_backbone(backbone);
    }
    incumbent.raise_cost_bound(best.first);
}

}  // namespace mlst
