// Rules out, in about one pass, most failures that could part two ends.
#pragma once

#include "routes/needs.hpp"

namespace mlst {

// The relays and the link failures that are left to be checked in full. Unless the relays are one
// backbone of the ends, that is all which touch them.
struct Suspects {
    std::vector<int> relays, links;
};
// With `excuses_cuts`, a failure is also ruled out if it is seen to part only what it must.
Suspects find_suspects(const Graph& graph, const RouteNeeds& needs, const Mask& relays,
                       bool excuses_cuts);

// Where routes must enter and leave the blocks of the candidates: at the ends that are candidates,
// and at the cut vertices between them. Demands have none.
struct Terminals {
    Mask is_terminal;
    std::vector<int> cuts;  // each must relay
    int root;               // the hub, or else one of them, or -1
};
Terminals find_terminals(const Graph& graph, const RouteNeeds& needs);

// For each terminal and each of its blocks: its neighbours there, if they part it from another
// terminal there. Two of them must relay.
std::vector<std::vector<int>> doubly_needed(const Graph& graph, const RouteNeeds& needs,
                                            const Terminals& terminals);

}  // namespace mlst
