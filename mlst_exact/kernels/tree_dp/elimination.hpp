// Randomised elimination orders. Each is left incomplete if it would pass the width given.
#pragma once

#include "core/budget.hpp"
#include "core/graph.hpp"
#include "core/random.hpp"

namespace mlst {

// Least fill first.
std::vector<int> greedy_order(const Graph& graph, int widest, Random& random, const Budget& budget);

// After the vertices of low degree, one front that moves across the graph. It needs no joins of
// large tables, and on meshes it is far narrower than a greedy order.
std::vector<int> sweep_order(const Graph& graph, int widest, Random& random, const Budget& budget);

}  // namespace mlst
