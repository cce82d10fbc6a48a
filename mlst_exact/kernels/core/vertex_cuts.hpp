// Minimal vertex cuts.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// What lies beyond the neighbours of a connected side, among the alive vertices, falls into parts.
// The boundary of each is a minimal cut.
struct Beyond {
    std::vector<int> part, cut;
};
std::vector<Beyond> parts_beyond(const Graph& graph, const Mask& side, const Mask& alive);

// Those cuts around the components of `side` that weigh less than `limit`, once each.
std::vector<std::vector<int>> minimal_cuts_around(const Graph& graph, const Mask& side,
                                                  const std::vector<double>& weight, double limit);

}  // namespace mlst
