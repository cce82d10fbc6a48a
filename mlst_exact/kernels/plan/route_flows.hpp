// Finds pairs whose short routes a fractional plan barely carries, for all pairs at once.
//
// To part a from v for k hops, take each neighbour u of v in turn, and either cut u or part a from
// u for k - 1 hops. So f_k(a, v) = the sum of min(x_u, f_k-1(a, u)) is at least the share of a cut.
// It counts a vertex once for each route that it stops, which matters little on short routes.
#pragma once

#include "core/vectorise.hpp"
#include "plan/rows.hpp"

namespace mlst {

class RouteFlows {
public:
    struct Pair {
        int flow;
        Edge ends;
    };
    static constexpr int whole = 128;  // a flow of one

    explicit RouteFlows(const Instance& instance) : instance_(instance) {}

    bool fits() const {
        return instance_.spans() && instance_.size() <= 1024 && instance_.wishes.max_hops <= 32;
    }
    // For each site its weakest partner, if their flow is under the limit. The weakest come first.
    std::vector<Pair> weak_pairs(const std::vector<float>& share, int limit);
    // The vertices with a share that the pair's cut leaves. They give it no short route.
    Mask uncut(Edge pair);

private:
    static constexpr int at_once = 64;
    struct alignas(32) Flows {
        std::array<std::int16_t, at_once> from;
    };

    Flows* level(int hops, int first) {
        return &levels_[((first / at_once) * instance_.wishes.max_hops + hops) * support_.size()];
    }
    void gather(int v, const Flows* carried, const Flows& near, int most, Flows& out) const;
    static int least(const Flows& flows, int count, int limit);

    const Instance& instance_;
    std::vector<Flows> near_;  // by at_once and vertex: full for the sources within one hop
    std::vector<int> support_, capacity_;
    std::vector<int> offsets_,
        targets_;                // each vertex's neighbours, by their places in the support
    std::vector<Flows> levels_;  // min(x_u, f_k(a, u)), by at_once, k and place
};

}  // namespace mlst
