// The arcs that no arborescence of some cheapest backbone needs.
//
// Let the arc u -> v add the vertices of N[v] \ N[u]. It is replaceable if v costs something, and
// it adds none, or another arc u -> w adds them all and w costs no more. For grow the arborescence
// from its root. Where it would take u -> v, put w in v's place: each neighbour of v is next to u
// or w. That costs no more, and leaves fewer relays to be reached.
#pragma once

#include "core/budget.hpp"
#include "core/graph.hpp"

namespace mlst {

// Both are by position in the instance's `targets`, which is the arc to that vertex.
struct ArcDominance {
    static constexpr int kept = -1;

    std::vector<int> replacement;  // w, or u itself if the arc adds nothing
    std::vector<int> added;        // how many vertices the arc adds, or at most

    // Arcs that the budget leaves no time for are kept, and without one all are.
    ArcDominance(const Instance& instance, const Budget* budget);
};

}  // namespace mlst
