// Keeps the LP small on a dense graph. Only some arcs are in play, each with its hold, and only
// some groups have their row. The others come in as the prices and the point ask for them.
//
// The bound is that of all arcs whichever are in play, so nothing here can make it wrong.
#pragma once

#include "steiner/dual_bound.hpp"

namespace mlst {

// A sparse graph gets all its arcs and groups, for good.
Iterate first_iterate(const ArcGraph& graph);

// By the reduced costs of this bound. Returns the number that came in.
int exchange_arcs(const ArcGraph& graph, const DualBound& dual, const Box& box, Iterate& iterate);

// The groups that have no row and too little flow into them, the worst first.
std::vector<int> violated_groups(const ArcGraph& graph, const Iterate& iterate);

}  // namespace mlst
