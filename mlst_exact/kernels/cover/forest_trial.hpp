// Decides whether the forest relaxation is worth its dearer nodes, by its lead at the root.
#pragma once

#include "cover/forest_relaxation.hpp"
#include "cover/node_builder.hpp"
#include "cover/row_relaxation.hpp"

namespace mlst {

template <class Lanes>
bool forest_pays(const SharedSearch& shared, bool in_batches) {
    // One pick more of slack makes a search about twenty times as long, and a forest node costs
    // about ten row nodes, or three in batches.
    const float least_lead = in_batches ? 0.35f : 0.7f;
    // With fewer picks the lead is gone after the first branches, and the endgame does the work.
    constexpr float least_picks = 6;
    const Instance& instance = shared.incumbent.instance;
    CoverNode root = NodeBuilder<Lanes>(shared, nullptr).root();
    NodeBound bound;
    RowRelaxation<Lanes> rows(instance, bound);
    rows.measure(root);
    rows.solve(root, shared.incumbent.total_weight, {150, 150, 0});
    const auto by_rows = static_cast<float>(bound.value);
    const float picks = std::accumulate(root.share.begin(), root.share.end(), 0.0f);
    if (picks < least_picks) return false;
    ForestRelaxation<Lanes>(shared, bound)
        .solve(root, shared.incumbent.total_weight, {120, 120, 0});
    return (static_cast<float>(bound.value) - by_rows) * picks > least_lead * by_rows;
}

}  // namespace mlst
