// A simple undirected graph in compressed rows, and the weighted instance on it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace mlst {

using Weight = std::int64_t;
// Weights total under 2^60, and a reduction at most doubles that. So no sum of them reaches this.
constexpr Weight most_weight = Weight{1} << 62;

// Rounds down, and saturates. What is not a number counts as too large, so it bounds nothing.
inline Weight floor_to_weight(double value) {
    constexpr auto most = static_cast<double>(most_weight);
    return value < most ? static_cast<Weight>(std::floor(std::max(value, -most))) : most_weight;
}

using Edge = std::array<int, 2>;
using Edges = std::vector<Edge>;
using Mask = std::vector<std::uint8_t>;

struct Graph {
    std::vector<int> offsets{0};
    std::vector<int> targets;  // ascending within each vertex

    int size() const { return static_cast<int>(offsets.size()) - 1; }
    int degree(int v) const { return offsets[v + 1] - offsets[v]; }
    std::span<const int> neighbours(int v) const {
        return {targets.data() + offsets[v], static_cast<std::size_t>(degree(v))};
    }
    bool adjacent(int u, int v) const { return std::ranges::binary_search(neighbours(u), v); }
    // In the order of their lower end, and then of their higher. Proofs number them so.
    Edges edges() const {
        Edges all;
        for (int v = 0; v < size(); ++v)
            for (int u : neighbours(v))
                if (u > v) all.push_back({v, u});
        return all;
    }
};

// The relays stay connected without any `connectivity` - 1 of them, each other vertex is next to
// `coverage` of them, and each pair has a route through them of at most `max_hops`, unless that is
// 0. Under a connectivity of 0 they need not be connected, nor be any.
struct Wishes {
    int connectivity = 1, coverage = 1, max_hops = 0;
};

struct RouteNeeds;
struct Limit;

// Whose routes the wishes speak of, if not those of all vertices.
struct Ends {
    Mask marked;
    // A twin is a forced leaf that stands for a site's need of service. If that site, its owner,
    // relays, the twin is covered, and is no hop away from it. -1 for any other vertex.
    std::vector<int> owner;
    int hub = -1;  // if there is one, routes lead from it to each end, and not between ends
};

// Maximise the weight of the leaves. With no negative weight this is to minimise the weight of a
// backbone: a connected set that avoids the forced leaves, and dominates the served vertices.
struct Instance : Graph {
    std::vector<Weight> weight;
    Mask forced_leaf;
    Wishes wishes{};
    Mask required{};  // only with wishes: the vertices that must relay. They weigh nothing
    Mask served{};    // empty if an answer spans all vertices. Otherwise some vertex is served
    Ends ends{};      // only with wishes, and if it does not span

    std::shared_ptr<const RouteNeeds> routes{};
    std::shared_ptr<const Limit> limit{};

    bool has_wishes() const {
        return wishes.connectivity > 1 || wishes.coverage > 1 || wishes.max_hops > 0 || routes ||
               limit;
    }
    bool spans() const { return served.empty(); }
    bool is_served(int v) const { return spans() || served[v]; }
    int served_count() const {
        return spans() ? size() : static_cast<int>(std::ranges::count(served, 1));
    }
    bool is_end(int v) const { return ends.marked.empty() || ends.marked[v]; }
    int owner(int v) const { return ends.owner.empty() ? -1 : ends.owner[v]; }
    // The neighbours that must relay, if this vertex does not.
    int coverage_of(int v, const Mask& relays) const {
        return is_served(v) && !(owner(v) >= 0 && relays[owner(v)]) ? wishes.coverage : 0;
    }
    // Visits the vertex, and then its neighbours.
    template <class Visit>
    void around(int v, Visit visit) const {
        visit(v);
        for (int u : neighbours(v)) visit(u);
    }
    Weight total_weight() const { return std::reduce(weight.begin(), weight.end(), Weight{0}); }
    bool may_relay(int v) const { return !forced_leaf[v]; }
    Mask allowed() const {
        Mask mask(forced_leaf.size());
        std::ranges::transform(forced_leaf, mask.begin(), std::logical_not{});
        return mask;
    }
    bool is_undecided(int v) const { return may_relay(v) && !required[v]; }
    Weight cost_of(const Mask& relays) const {
        return std::inner_product(weight.begin(), weight.end(), relays.begin(), Weight{0});
    }
    // Without wishes, some optimum relays through all such vertices.
    bool is_costless(int v) const { return weight[v] == 0 && !forced_leaf[v] && is_served(v); }
    bool is_movable(int v) const { return !forced_leaf[v] && !is_costless(v); }
};

// Whether these relays are a backbone that meets every wish.
bool admits(const Instance& instance, const Mask& relays);

}  // namespace mlst
