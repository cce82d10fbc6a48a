// A backbone near a point of the LP.
#pragma once

#include "steiner/arc_graph.hpp"

namespace mlst {

// Takes the spanning tree of the most used edges, and strips its leaves while they are needless,
// the least used first. The result is over the instance's vertices. Under a limit it is the
// nearest whole point, which may be no plan.
Mask round_to_backbone(const ArcGraph& graph, const std::vector<float>& value);

}  // namespace mlst
