// Repairs a backbone that breaks the hop limit.
#pragma once

#include "plan/routes.hpp"

namespace mlst {

// Adds vertices of the plan to the relays until no pair is far. False if the budget ends first.
bool add_short_routes(const Instance& instance, Routes& routes, const Mask& plan, Mask& relays,
                      const Budget& budget);

}  // namespace mlst
