// Fujie's branch-and-bound. A subproblem decides, for the vertices of greatest degree, which are
// leaves; its bound P1 is one minimum spanning tree.
#pragma once

#include "core/incumbent.hpp"

namespace mlst {

// P1 with nothing decided. No weight may be negative.
double spanning_tree_bound(const Instance& instance);
Edges bounding_tree(const Instance& instance);

// Best-first while fewer than `queue_limit` subproblems are stored, and depth-first beyond; so
// a limit of zero is the depth-first algorithm. Returns the number of subproblems generated.
std::int64_t fujie_search(Incumbent& incumbent, const Budget& budget, bool score_bounding_trees,
                          std::size_t queue_limit);

}  // namespace mlst
