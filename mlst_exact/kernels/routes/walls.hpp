// Finds, by local searches, where a backbone hangs by less than two relays.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// Sets of candidates with less than two relays, each of which parts two ends within one block of
// the candidates. Those ends can outlast any one relay, and to do so need two in each set. It looks
// only around small pieces of the relays, so it may miss some. With a hub, the ends need only
// reach that.
std::vector<std::vector<int>> weak_walls(const Graph& graph, const Mask& candidates,
                                         const Mask& is_end, const Mask& relays, int hub);

}  // namespace mlst
