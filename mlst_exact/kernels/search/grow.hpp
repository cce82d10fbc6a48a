// Trees grown from one vertex by expanding a leaf: giving it all its neighbours outside the tree.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// Always expands the leaf with the most neighbours outside the tree, the oldest on a tie.
// With `by_weight` that count is divided by the leaf's weight. Forced leaves never expand.
Edges grow_by_priority(const Instance& instance, int start, bool by_weight);

}  // namespace mlst
