// The rows that plans meet. With K the connectivity and D the coverage:
//
//   x(N(v)) >= K x_v + D (1 - x_v)   for each site, with D = 0 unless it is served
//   x(N(t)) >= D - (D - 1) x_v       for the twin t of v
//   x(C) >= min(K, D)                for each vertex cut C between served sites
//   x(C) >= K                        if both of its sides have a relay
//   x(C) >= 1                        if each short route of some pair passes through C
//
// routes/oracle.hpp has those of demands, detours and failures.
#pragma once

#include "plan/connectivity.hpp"
#include "plan/route_flows.hpp"
#include "plan/routes.hpp"
#include "routes/oracle.hpp"

namespace mlst {

// The sites' rows. Under a limit of two hops, also those of the pairs, unless they are too many.
CoveringRows stated_rows(const Instance& instance);

class Separator {
public:
    Separator(const Instance& instance, std::uint64_t seed);

    int sites() const { return instance_.size(); }
    bool is_plan(const Mask& relays);
    // For the cover search, under a coverage of one. Every plan that holds the chosen backbone, and
    // only usable vertices, meets each of these. There is none only if that backbone is a plan, but
    // for its `routes`.
    std::vector<std::vector<int>> sets_missed_by(const Mask& chosen, const Mask& usable);
    // By all the means below, for a solver that has no nodes of ours.
    CoveringRows violated(const std::vector<float>& share, std::size_t most);

    // These give rows that hold for all plans within `alive`. For relays that meet the stated
    // rows, there is none exactly if they are a plan. The shares then only break ties.
    CoveringRows violated_by(const Mask& relays, const Mask& alive, const std::vector<float>& share,
                             std::size_t most);
    // Adds vertices to these relays until they are a plan. False if that fails, or time ends.
    // `missed` gets the rows that they missed on the way.
    bool repair(Mask& relays, const Budget& budget, CoveringRows& missed);
    CoveringRows vertex_cuts(const std::vector<float>& share, const Mask& alive, std::size_t most);
    CoveringRows route_cuts(const std::vector<float>& share, const Mask& alive, std::size_t most,
                            bool is_thorough);

private:
    CoveringRows backbone_rows(const Mask& relays, const Mask& alive,
                               const std::vector<float>& share, std::size_t most);
    void add_route_rows(const Mask& relays, const Mask& alive, const std::vector<float>& share,
                        std::size_t most, CoveringRows& found);
    CoveringRows flow_cuts(const std::vector<float>& share, const Mask& alive, std::size_t most);
    // For the pairs that the vertices above the threshold leave unserved.
    CoveringRows hop_cuts(const std::vector<float>& share, const Mask& alive, float threshold,
                          std::size_t most);
    void name_witnesses(CoveringRow& row, const std::vector<int>& near, const std::vector<int>& far,
                        const Mask& alive, const std::vector<float>& share) const;
    void cuts_around(const Mask& side, const Mask& alive, const std::vector<float>& share,
                     CoveringRows& found) const;

    const Instance& instance_;
    Connectivity connectivity_;
    Routes routes_;
    RouteFlows flows_;
    std::optional<RouteOracle> oracle_;
    Random random_;
};

}  // namespace mlst
