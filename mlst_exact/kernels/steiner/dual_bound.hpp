// The Lagrangian bound of any prices, in integers: rounding can weaken it but never make it wrong.
//
// The degree rows are not priced. Under the others' prices each vertex is by itself: it stays out,
// or comes in by its cheapest arc. The bound is the priced sides plus each vertex's better choice.
// A limit's row gets the best price that the others allow.
#pragma once

#include "steiner/first_order.hpp"

namespace mlst {

class DualBound {
public:
    explicit DualBound(const ArcGraph& graph) : graph_(graph), costs_(graph) {}

    // The integer that stands for a row's price.
    static std::int64_t multiplier(const Iterate::PricedRow& priced);

    void evaluate(const Iterate& iterate, const Box& box);
    // No backbone within the box costs less.
    Weight least_cost() const { return least_cost_at(total_); }
    // The same before rounding up, in costs.
    double value() const {
        return costs_.from(spent_) + std::ldexp(static_cast<double>(total_), -fraction_bits);
    }
    // What a vertex pays to come in by this arc, in costs.
    double reduced(int arc) const {
        return static_cast<double>(reduced_[arc]) / (1 << fraction_bits);
    }
    // The factor for all prices that gives the highest bound. It is below one while they are rough.
    float best_factor(const Box& box) const;
    // Narrows the box to what a backbone that is cheaper than `cutoff` could use. Returns whether
    // it has changed. Unless the instance spans, an arc also pays for the cheapest way to it from
    // the root, and from it to a terminal.
    bool narrow(Box& box, Weight cutoff) const;

private:
    // Prices are at most 2^12 and the rows have at most 2^26 entries, so no sum reaches `never`.
    static constexpr int fraction_bits = 20;
    static constexpr std::int64_t most_cost = std::int64_t{1} << 32, never = most_weight / 2;
    static constexpr std::int64_t most_detour = 1 << 26;  // so that the checker's sums are exact

    std::int64_t scaled(Weight weight) const;
    Weight least_cost_at(std::int64_t cost) const;
    void charge_loads(const Box& box);
    std::int64_t detour(int v, int arc) const;
    std::vector<std::int64_t> distances(const Box& box, bool from_root) const;

    const ArcGraph& graph_;
    const Costs costs_;
    Weight spent_ = 0;  // on the fixed vertices. It is kept apart, so that it is not rounded
    std::int64_t total_ = 0;
    std::vector<std::int64_t> reduced_;         // by column
    std::vector<std::int64_t> entry_, chosen_;  // by vertex: the cost to come in, and of its choice
};

}  // namespace mlst
