// Chooses the column to branch on.
#pragma once

#include "plan/node.hpp"

namespace mlst {

inline bool is_fractional(float share) { return share > 1e-3f && share < 1 - 1e-3f; }

// The column whose move to either end the tableau resists most. Dropping a column moves the bound
// less than choosing it, so a great share counts most; strong branching did not pay. Without
// shares it is the heaviest column, and -1 if none is free.
inline int branching_column(const Columns& columns, const PlanNode& node,
                            const std::vector<float>* shares) {
    int heaviest = -1, best = -1;
    float best_score = 0;
    for_each_bit(node.free.data(), columns.words(), [&](int j) {
        if (heaviest < 0 || columns.cost[j] > columns.cost[heaviest]) heaviest = j;
        if (!shares || !is_fractional((*shares)[j])) return;
        const float share = (*shares)[j];
        const float score = share * share * std::sqrt(1 - share) / node.lp.looseness(j);
        if (score > best_score) best = j, best_score = score;
    });
    return best < 0 ? heaviest : best;
}

}  // namespace mlst
