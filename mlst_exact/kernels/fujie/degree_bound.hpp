// A Lagrangian bound for weights of any sign, in the manner of Held and Karp. For any prices p,
// no tree beats the heaviest spanning tree under p(i) + p(j), plus for each vertex the best of
// "its weight if a leaf, less p times its degree" over the degrees that it could have.
#pragma once

#include "core/incumbent.hpp"

namespace mlst {

// Subgradient steps towards the incumbent's value. The trees that they meet are offered too.
void tighten_by_degree_prices(Incumbent& incumbent, int most_steps, const Budget& budget);

}  // namespace mlst
