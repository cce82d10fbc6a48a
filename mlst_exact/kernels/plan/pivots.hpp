// Settles most pairs of a large network from a few searches: a route may pass any relay p, so
// hops(u, v) <= hops(u, p) + hops(p, v).
#pragma once

#include <optional>

#include "core/graph.hpp"

namespace mlst {

// Along routes whose inner vertices all relay. The graph's size stands for no route.
std::vector<int> hops_from(const Instance& instance, const Mask& relays, int source);
int furthest_end(const Instance& instance, const std::vector<int>& hops);

struct Doubts {
    std::optional<Edge> far_pair{};
    std::vector<int> sources{};  // if none was found, any far pair has one of these
};
Doubts doubts_after_pivots(const Instance& graph, const Mask& relays, int limit);

}  // namespace mlst
