// What the shape of a graph says of its backbones, where only some vertices are served.
#pragma once

#include <optional>

#include "core/graph.hpp"

namespace mlst {

// Each backbone that holds `held` within `allowed` holds `needed` within `usable`.
struct Confines {
    Mask needed, usable;
};
// Nothing if it shows that there is no such backbone. It finds all that is needed once one vertex
// is known to be: any that lies on every path from there to the dominators of some served vertex.
std::optional<Confines> confine(const Instance& instance, const Mask& allowed, Mask held);

// Those that a cut vertex parts from all served ones. The graph must be connected.
Mask idle_vertices(const Instance& instance);

// The forced leaves that are dominated whenever some served vertex that stays is.
Mask implied_leaves(const Instance& instance);

// Drops leaves of the backbone's tree while it stays a backbone: those of the highest rank first,
// and none whose rank is negative.
void peel(const Instance& instance, Mask& backbone, const std::vector<float>& rank);

}  // namespace mlst
