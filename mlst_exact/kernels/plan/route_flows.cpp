#include "plan/route_flows.hpp"

namespace mlst {
namespace {

// A sum of many of these can wrap around, which is why `Routes::cut` checks each pair again.
constexpr std::int16_t full = 2 * RouteFlows::whole;

}  // namespace

MLST_CLONED void RouteFlows::gather(int v, const Flows* carried, const Flows& near, int most,
                                    Flows& out) const {
    std::array<std::uint16_t, at_once> sum;
    for (int a = 0; a < at_once; ++a) sum[a] = near.from[a];
    for (int arc = offsets_[v]; carried && arc < offsets_[v + 1]; ++arc) {
        const Flows& more = carried[targets_[arc]];
        for (int a = 0; a < at_once; ++a) sum[a] += more.from[a];
    }
    const auto cap = static_cast<std::uint16_t>(most);
    for (int a = 0; a < at_once; ++a) out.from[a] = std::min(sum[a], cap);
}

// The source with the least flow, or -1 if none is under the limit.
MLST_CLONED int RouteFlows::least(const Flows& flows, int count, int limit) {
    std::int16_t lowest = full;
    for (int a = 0; a < count; ++a) lowest = std::min(lowest, flows.from[a]);
    if (lowest >= limit) return -1;
    return static_cast<int>(std::ranges::find(flows.from, lowest) - flows.from.begin());
}

std::vector<RouteFlows::Pair> RouteFlows::weak_pairs(const std::vector<float>& share, int limit) {
    const int size = instance_.size(), groups = (size + at_once - 1) / at_once;
    if (near_.empty()) {
        near_.resize(groups * size);
        for (int a = 0; a < size; ++a) {
            near_[a / at_once * size + a].from[a % at_once] = full;
            for (int v : instance_.neighbours(a))
                near_[a / at_once * size + v].from[a % at_once] = full;
        }
    }
    support_.clear();
    capacity_.clear();
    offsets_.assign(size + 2, 0);
    for (int v = 0; v < size; ++v) {
        const int capacity = share[v] > 0.999f ? full : static_cast<int>(share[v] * whole + 0.5f);
        if (capacity == 0) continue;
        support_.push_back(v);
        capacity_.push_back(capacity);
        for (int u : instance_.neighbours(v)) ++offsets_[u + 2];
    }
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    targets_.resize(offsets_.back());
    for (int i = 0; i < std::ssize(support_); ++i)
        for (int u : instance_.neighbours(support_[i])) targets_[offsets_[u + 1]++] = i;
    levels_.resize(groups * instance_.wishes.max_hops * support_.size() + 1);

    std::vector<Pair> pairs(size, {limit, {-1, -1}});
    for (int first = 0; first < size; first += at_once) {
        const Flows *near = &near_[first / at_once * size], *carried = nullptr;
        for (int hops = 1; hops < instance_.wishes.max_hops; carried = level(hops++, first))
            for (std::size_t i = 0; i < support_.size(); ++i)
                gather(support_[i], carried, near[support_[i]], capacity_[i],
                       level(hops, first)[i]);
        for (int v = 0; v < size; ++v) {
            Flows flows;
            gather(v, carried, near[v], full, flows);
            const int a = least(flows, std::min(at_once, size - first), pairs[v].flow);
            if (a >= 0) pairs[v] = {flows.from[a], {first + a, v}};
        }
    }
    std::erase_if(pairs, [](const Pair& pair) { return pair.ends[0] < 0; });
    std::ranges::sort(pairs, {}, &Pair::flow);
    return pairs;
}

Mask RouteFlows::uncut(Edge pair) {
    Mask kept(instance_.size()), seen(instance_.size());
    for (int v : support_) kept[v] = true;
    std::vector<int> layer{pair[1]}, next;
    for (int hops = instance_.wishes.max_hops - 1; hops > 0;
         --hops, layer = std::exchange(next, {}))
        for (int v : layer)
            for (int arc = offsets_[v]; arc < offsets_[v + 1]; ++arc) {
                const int i = targets_[arc], u = support_[i];
                if (std::exchange(seen[u], true)) continue;
                const int carried = level(hops, pair[0])[i].from[pair[0] % at_once];
                if (carried >= capacity_[i])
                    kept[u] = false;
                else if (carried > 0)
                    next.push_back(u);
            }
    return kept;
}

}  // namespace mlst
