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
    Mask in_play;              // by variable; the others are zero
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
    // The Lagrangian after the last run. It is no bound, but nears the optimum far sooner than one.
    double estimate();
    // The entries that the last run has read.
    double work() const { return work_; }

private:
    void move_values(float pull, float pace, bool is_last);
    void charge_loads(float pace);
    void move_prices(float pull, float pace, bool is_last);
    void number_columns(const Iterate& iterate, const Box& box);
    void spread_edges(std::vector<float>& value) const;

    const ArcGraph& graph_;
    const Costs costs_;
    double work_ = 0;
    double spent_ = 0;  // the vertices that are fixed have their cost here, and none in `cost_`
    // Only the columns that can move have a slot: vertices, lone arcs, the forward and the backward
    // arcs of pairs, and the pairs' sums. The edge of a lone arc shares its slot.
    std::vector<int> slot_, column_in_;
    int pairs_ = 0, variables_ = 0, columns_ = 0;
    // An entry names an element of a vector that is followed by its negation, and then by a zero.
    SlicedMatrix by_row_, by_column_;
    std::vector<float> cost_, lower_, upper_, column_step_, load_, value_, value_anchor_, pushed_;
    std::vector<float> fixed_;  // by vertex: its value if it cannot move
    // Of a limit: the loads by slot, the room for them, and the price at which a step keeps to it.
    std::vector<float> burden_;
    float room_ = 0, toll_ = 0;
    std::vector<float> side_, least_price_, row_step_, activity_, price_, price_anchor_;
};

}  // namespace mlst
