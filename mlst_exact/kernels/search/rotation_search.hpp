// Local search for weights of any sign. An unwanted leaf takes a new edge, and the cycle is cut
// where that does least harm. On a path this is Pósa's rotation; on a tree, a cut beside a
// branch vertex removes a leaf for good.
#pragma once

#include "core/incumbent.hpp"
#include "search/tree_exchange.hpp"

namespace mlst {

// Goes on from the incumbent, and stops when that meets its bound.
void rotation_search(Incumbent& incumbent, std::int64_t moves, std::uint64_t seed,
                     const Budget& budget);

// A depth-first tree that always steps to the neighbour with the fewest ways on.
Edges grow_long_paths(const Instance& instance);

}  // namespace mlst
