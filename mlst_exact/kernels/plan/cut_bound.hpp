// Bounds the plans of a large network by the LP of the sites' rows and of local vertex cuts.
#pragma once

#include "plan/rows.hpp"

namespace mlst {

// For a connectivity or a coverage above one. It goes on until further cuts gain next to nothing.
void tighten_by_local_cuts(Incumbent& incumbent, const Budget& budget);

}  // namespace mlst
