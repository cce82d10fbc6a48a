// Everything in this folder looks for plans of two relays or more. A single relay is tried before.
#pragma once

#include "core/incumbent.hpp"

namespace mlst {

// Every plan meets it: x(members) + factor * x(extras) >= need.
struct CoveringRow {
    std::vector<int> members;
    int need = 1, factor = 0;
    std::array<int, 2> extras{-1, -1};  // -1 for none
};
using CoveringRows = std::vector<CoveringRow>;

}  // namespace mlst
