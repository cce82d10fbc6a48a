// A Lagrangian bound on the neighbourhood rows, in time and memory linear in the graph.
#pragma once

#include "core/incumbent.hpp"

namespace mlst {

void tighten_by_neighbourhood_rows(Incumbent& incumbent, int most_steps, const Budget& budget);

}  // namespace mlst
