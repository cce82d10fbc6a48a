#include "plan/pivots.hpp"

#include <ranges>

namespace mlst {
namespace {

constexpr int most_pivot_rounds = 24, tile = 128;
using Hops = std::vector<std::vector<int>>;  // by pivot and site

// The sites that have a partner which no pivot joins them to. Near sites form tiles, most pairs of
// which one pivot settles whole.
std::vector<int> unsettled(std::vector<int> sites, const Hops& hops, int limit) {
    std::vector<std::pair<int, int>> region(hops[0].size());
    for (int v : sites) {
        const auto nearest = std::ranges::min_element(hops, {}, [&](auto& own) { return own[v]; });
        region[v] = {nearest - hops.begin(), hops[0][v]};
    }
    std::ranges::sort(sites, {}, [&](int v) { return region[v]; });
    const int count = static_cast<int>(sites.size()), tiles = (count + tile - 1) / tile;
    Hops ordered(hops.size(), std::vector<int>(tiles * tile));
    Hops furthest(hops.size(), std::vector<int>(tiles));
    for (std::size_t p = 0; p < hops.size(); ++p)
        for (int i = 0; i < count; ++i) {
            ordered[p][i] = hops[p][sites[i]];
            furthest[p][i / tile] = std::max(furthest[p][i / tile], ordered[p][i]);
        }
    const auto is_settled = [&](int i, int other) {
        std::array<int, tile> least;
        least.fill(limit + 1);
        for (std::size_t p = 0; p < hops.size(); ++p)
            for (int j = 0; j < tile; ++j)
                least[j] = std::min(least[j], ordered[p][i] + ordered[p][other * tile + j]);
        return std::ranges::max(least) <= limit;
    };
    Mask is_open(count);
    for (int own = 0; own < tiles; ++own)
        for (int other = own; other < tiles; ++other) {
            const auto joins = [&](auto& far) { return far[own] + far[other] <= limit; };
            if (std::ranges::any_of(furthest, joins)) continue;
            for (int i = own * tile; i < std::min(count, (own + 1) * tile); ++i)
                is_open[i] = is_open[i] || !is_settled(i, other);
        }
    std::erase_if(sites, [&](const int& v) { return !is_open[&v - sites.data()]; });
    return sites;
}

}  // namespace

std::vector<int> hops_from(const Instance& instance, const Mask& relays, int source) {
    std::vector<int> hops(instance.size(), instance.size()), queue{source};
    if (const int owner = instance.owner(source); owner >= 0 && relays[owner])
        queue.push_back(owner);
    for (int v : queue) hops[v] = 0;
    for (std::size_t head = 0; head < queue.size(); ++head)
        for (int v : instance.neighbours(queue[head])) {
            if (hops[v] < instance.size()) continue;
            hops[v] = hops[queue[head]] + 1;
            if (relays[v]) queue.push_back(v);
        }
    for (int v = 0; v < std::ssize(instance.ends.owner); ++v)
        if (const int owner = instance.owner(v); owner >= 0 && relays[owner])
            hops[v] = std::min(hops[v], hops[owner]);
    return hops;
}

int furthest_end(const Instance& instance, const std::vector<int>& hops) {
    return std::ranges::max(std::views::iota(0, instance.size()), {},
                            [&](int v) { return instance.is_end(v) ? hops[v] : -1; });
}

Doubts doubts_after_pivots(const Instance& graph, const Mask& relays, int limit) {
    std::vector<int> sites, unused;
    for (int v = 0; v < graph.size(); ++v) {
        if (graph.is_end(v)) sites.push_back(v);
        if (relays[v]) unused.push_back(v);
    }
    std::vector<int> nearest(graph.size(), graph.size()), furthest(graph.size());
    Hops hops;
    for (int round = 0; round < most_pivot_rounds && !unused.empty() && !sites.empty(); ++round) {
        // A hub first, and then two outlying relays for each central one.
        const auto merit = [&](int v) {
            return round == 0 ? graph.degree(v) : round % 3 ? nearest[v] : -furthest[v];
        };
        const int pivot = std::ranges::max(unused, {}, merit);
        std::erase(unused, pivot);
        const std::vector<int>& own = hops.emplace_back(hops_from(graph, relays, pivot));
        const int far = std::ranges::max(sites, {}, [&](int v) { return own[v]; });
        if (own[far] > limit && graph.is_end(pivot)) return {Edge{pivot, far}};
        std::erase_if(sites, [&](int v) { return own[v] + own[far] <= limit; });
        for (int v : unused)
            nearest[v] = std::min(nearest[v], own[v]), furthest[v] = std::max(furthest[v], own[v]);
    }
    return {{}, hops.empty() ? sites : unsettled(std::move(sites), hops, limit)};
}

}  // namespace mlst
