// Minimal vertex cuts.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// For each component C of `side` and each component D of what lies beyond its neighbours, the
// boundary of D is a minimal cut. Returns those that weigh less than `limit`, once each.
std::vector<std::vector<int>> minimal_cuts_around(const Graph& graph, const Mask& side,
                                                  const std::vector<double>& weight, double limit);

}  // namespace mlst
