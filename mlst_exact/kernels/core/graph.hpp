// A simple undirected graph in compressed rows, and the weighted instance on it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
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

// Maximise the weight of the leaves. With no negative weight this is to minimise the weight
// of a connected dominating set that avoids the forced leaves.
struct Instance : Graph {
    std::vector<Weight> weight;
    Mask forced_leaf;

    Weight total_weight() const { return std::reduce(weight.begin(), weight.end(), Weight{0}); }
    // Relaying through such a vertex is free, so some optimum does.
    bool is_relay(int v) const { return weight[v] == 0 && !forced_leaf[v]; }
};

}  // namespace mlst
