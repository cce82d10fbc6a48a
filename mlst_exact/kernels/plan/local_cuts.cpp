#include "plan/local_cuts.hpp"

#include <ranges>

#include "core/flow_network.hpp"

namespace mlst {
namespace {

constexpr double too_small = 2e-3, worth_a_row = 0.03;

}  // namespace

// Vertex i of the ball is an arc from 2i to 2i + 1. Empty if the flow is enough.
std::vector<int> LocalCuts::near_side(int site, const std::vector<double>& share, int reach) {
    const int need = instance_.wishes.connectivity;
    std::vector<int> ball{site}, inside;
    Edges arcs;
    std::vector<double> capacities;
    place_[site] = 0;
    int opened = 0;
    for (; opened < std::ssize(ball) && std::ssize(ball) < reach; ++opened)
        for (int u : instance_.neighbours(ball[opened])) {
            if (share[u] <= too_small) continue;
            if (place_[u] < 0) place_[u] = static_cast<int>(ball.size()), ball.push_back(u);
            arcs.push_back({2 * opened + 1, 2 * place_[u]}), capacities.push_back(need);
        }
    const int count = static_cast<int>(ball.size()), sink = 2 * count;
    for (int i = 0; i < count; ++i) {
        arcs.push_back({2 * i, i < opened ? 2 * i + 1 : sink});
        capacities.push_back(share[ball[i]]);
        place_[ball[i]] = -1;
    }
    FlowNetwork network(sink + 1, arcs, capacities);
    if (network.carries(1, sink, need - worth_a_row)) return inside;
    const Mask reached = network.source_side();
    for (int i = 0; i < opened; ++i)
        if (reached[2 * i + 1]) inside.push_back(ball[i]);
    return inside;
}

std::optional<CoveringRow> LocalCuts::row_for(std::vector<int> inside,
                                              const std::vector<double>& share) {
    const auto [connectivity, coverage, max_hops] = instance_.wishes;
    const auto count_beside = [&](int v, Side side) {
        return std::ranges::count_if(instance_.neighbours(v),
                                     [&](int u) { return side_[u] == side; });
    };
    std::vector<int> around;
    for (int v : inside) side_[v] = near;
    for (int v : inside)
        for (int u : instance_.neighbours(v))
            if (side_[u] == far) side_[u] = cut, around.push_back(u);
    CoveringRow row{{}, std::min(connectivity, coverage)};
    std::int64_t within_sight = std::ssize(inside) + std::ssize(around);
    for (int u : around) {
        const auto beyond = count_beside(u, far);
        within_sight += beyond;
        if (beyond == 0) side_[u] = near;
        (beyond == 0 ? inside : row.members).push_back(u);
    }
    // Each side needs a served site that is not in the cut, itself or by its owner.
    const auto is_served_at = [&](Side side, int v) {
        const int owner = instance_.owner(v);
        return side_[v] == side && instance_.is_served(v) && (owner < 0 || side_[owner] != cut);
    };
    const bool parts_sites =
        instance_.spans() ||
        (std::ranges::any_of(inside, [&](int v) { return is_served_at(near, v); }) &&
         std::ranges::any_of(std::views::iota(0, instance_.size()),
                             [&](int v) { return is_served_at(far, v); }));
    // The far side has a relay if some site there has no neighbour in the cut.
    if (connectivity > coverage && within_sight < instance_.size() && instance_.spans()) {
        if (std::ranges::any_of(inside, [&](int v) { return count_beside(v, cut) < coverage; })) {
            row.need = connectivity;
        } else {
            row.factor = coverage - connectivity;
            row.extras[0] = std::ranges::max(inside, {}, [&](int v) { return share[v]; });
        }
    }
    for (const auto* part : {&inside, &around})
        for (int v : *part) side_[v] = far;
    double total = row.factor ? row.factor * share[row.extras[0]] : 0;
    for (int v : row.members) total += share[v];
    if (!parts_sites || row.members.empty() || total > row.need - worth_a_row) return std::nullopt;
    std::ranges::sort(row.members);
    return row;
}

std::optional<CoveringRow> LocalCuts::around(int site, const std::vector<double>& share,
                                             int reach) {
    if (!instance_.is_served(site)) return std::nullopt;
    std::vector<int> inside = near_side(site, share, reach);
    return inside.empty() ? std::nullopt : row_for(std::move(inside), share);
}

}  // namespace mlst
