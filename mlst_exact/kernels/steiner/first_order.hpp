// Solves the LP roughly, by primal-dual hybrid gradient steps with reflection and Halpern's anchor.
// It proposes multipliers and a point; dual_bound.hpp makes a bound of them.
#pragma once

#include "core/budget.hpp"
#include "steiner/costs.hpp"
#include "steiner/sliced_matrix.hpp"

namespace mlst {

struct Iterate {
    struct PricedRow {
        RowPointer row;
        float price = 0;
        int idle = 0;   // for so many rounds it has been slack
        int name = -1;  // its number in the proof, once that has stated it
    };
    std::vector<PricedRow> rows;
    std::vector<float> value;  // by column
    float balance = 1;         // the dual steps are multiplied by this, and the primal divided
};

class FirstOrder {
public:
    explicit FirstOrder(const ArcGraph& graph) : graph_(graph), costs_(graph) {}

    // Call it whenever the rows or the box have changed.
    void load(const Iterate& iterate, const Box& box);
    // Changes the bounds of a vertex that was free at the last `load`.
    void limit(int v, bool lower, bool upper);
    // One run from an anchor, which is where the iterate stands.
    void run(Iterate& iterate, int steps, const Budget& budget);
    // The Lagrangian at the iterate. It is no bound, but nears the optimum far sooner than one.
    double estimate(const Iterate& iterate) const;

private:
    void move_values(float pull, float pace, bool is_last);
    void move_prices(float pull, float pace, bool is_last);
    void spread_edges(std::vector<float>& value) const;

    const ArcGraph& graph_;
    const Costs costs_;
    double spent_ = 0;  // the vertices that are fixed have their cost here, and none in `cost_`
    // An entry names an element of a vector that is followed by its negation, and then by a zero.
    SlicedMatrix by_row_, by_column_;
    std::vector<float> cost_, lower_, upper_, column_step_, load_, value_, value_anchor_, pushed_;
    std::vector<float> side_, least_price_, row_step_, activity_, price_, price_anchor_;
};

}  // namespace mlst
