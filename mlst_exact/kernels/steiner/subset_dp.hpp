// Dreyfus and Wagner's dynamic program over the subsets of the served vertices. For each subset and
// vertex it finds the cheapest connected set that holds the vertex and dominates the subset.
#pragma once

#include "core/incumbent.hpp"

namespace mlst {

// For k served vertices among n, it takes about 3^(k - 1) n / 2 steps and 2^(k + 2) n bytes.
void subset_dp(Incumbent& incumbent, const Budget& budget);

}  // namespace mlst
