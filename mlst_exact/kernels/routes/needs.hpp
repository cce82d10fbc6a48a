// Which pairs need a route, how long it may be, and which failures it must outlast.
#pragma once

#include <optional>

#include "core/graph.hpp"

namespace mlst {

// A bound on the length of some pairs' routes.
struct Metric {
    std::vector<double> length;  // by arc
    struct Source {
        int vertex;
        std::vector<std::pair<int, double>> limits;  // by target
    };
    std::vector<Source> sources{};
};

struct LinkFailure {
    Edge link;                // only to name it in a proof
    Edges lost;               // the pairs that no longer talk
    std::vector<int> arcs{};  // both directions of those
};

struct RouteNeeds {
    Mask is_end;
    int hub;                     // if there is one, it never fails
    std::optional<Edges> pairs;  // by default those of the hub with each end, or else of all ends
    Mask candidates;             // a pair need only outlast what it would if all these relayed
    bool outlasts_relays;
    std::vector<LinkFailure> failures;
    Metric stretch{}, hops{};

    // Each route is at most `factor` times as long as if all `fastest` relayed, plus `constant`.
    Metric limits(const Graph& graph, std::vector<double> length, const Mask& fastest,
                  double factor, double constant) const;
    void number_arcs(const Graph& graph);
};

// Lowers the lengths of the routes that pass this vertex, and only passable ones after it. Those
// beyond the limit are left alone.
void shorten_routes(const Graph& graph, const std::vector<double>& length, const Mask& passable,
                    int from, double limit, std::vector<double>& away);

}  // namespace mlst
