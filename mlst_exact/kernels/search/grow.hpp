// First answers, grown from one vertex.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// To expand a leaf gives it all its neighbours outside the tree. This always expands the one with
// the most neighbours outside the tree, the oldest on a tie. With `by_weight` that count is divided
// by the leaf's weight. Forced leaves never expand.
Edges grow_by_priority(const Instance& instance, int start, bool by_weight);

// A backbone that may leave most vertices far away. It grows by the path that costs the least for
// each served vertex that its end dominates, after Takahashi and Matsuyama. A vertex seems cheaper
// by nearly its share, from 0 to 1. Those that may relay must be a backbone.
Mask grow_by_paths(const Instance& instance, const std::vector<float>& shares);

}  // namespace mlst
