// The LP of a node: which rows it holds, and the bound that its multipliers prove.
#pragma once

#include "plan/node.hpp"

namespace mlst {

class PlanRelaxation {
public:
    explicit PlanRelaxation(const Columns& columns) : columns_(columns) {}

    void restart(PlanNode& node) const;
    // Solves the LP of all the node's rows, unless it passes `most`, the cost of interest.
    Tableau::Status solve(PlanNode& node, Weight most, const Budget& budget);
    // What the free columns must cost at least. It is worked out from the rows themselves, and
    // allows for its own rounding, so it holds whatever the multipliers are.
    double proved_cost(const PlanNode& node);
    // Fixes the columns that the last `proved_cost` shows to be needed or useless.
    void fix_by_reduced_cost(PlanNode& node, double slack) const;
    // Drops the rows that are met or have long been idle.
    void tidy(PlanNode& node);

    std::vector<float> share;  // of each column, after an optimal `solve`
    std::int64_t work = 0;

private:
    void enter(PlanNode& node, int row);
    bool enter_violated(PlanNode& node);

    const Columns& columns_;
    std::vector<double> reduced_;
    std::vector<Tableau::Term> terms_;
    std::vector<std::pair<float, int>> violated_;
    std::vector<int> renamed_;
    Bits support_;
};

}  // namespace mlst
