// Wong's dual ascent. Where served vertices lie far apart, the LP needs a nest of cuts around each,
// one for every step of the way. Separation finds them a layer at a time, and this in one sweep.
#pragma once

#include "core/random.hpp"
#include "steiner/first_order.hpp"

namespace mlst {

// The iterate with these cuts in place of its own, and with their prices alone. Each call breaks
// ties in another way. It stops early if the cuts grow too large.
Iterate ascended(const ArcGraph& graph, const Box& box, const Iterate& iterate, Random& random,
                 const Budget& budget);

}  // namespace mlst
