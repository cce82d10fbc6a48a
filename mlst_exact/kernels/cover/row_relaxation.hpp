// The Lagrangian bound of a node from its rows alone. Steps on the covering LP propose multipliers;
// the bound itself is evaluated in integers, so rounding can weaken it but never make it wrong.
#pragma once

#include "cover/prices.hpp"

namespace mlst {

template <class Lanes>
class RowRelaxation {
public:
    static constexpr Effort at_root{60, 150, 0.6f}, first_visit{6, 26, 0.35f},
        later_visit{10, 35, 0.4f};

    std::vector<Lane> row_size;

    RowRelaxation(const Instance& instance, NodeBound& bound)
        : instance_(instance), bound_(bound) {}

    // Counts the live columns of each row. Call it before `solve`.
    void measure(const CoverNode& node) {
        const std::size_t slots = 64 * std::max(node.columns.words, node.rows.words);
        if (ones_.size() < slots) {
            ones_.assign(slots, 1);
            row_size.resize(slots);
            cost_.resize(slots);
            bound_.make_room(slots);
        }
        Lanes::sum_lines(row_size.data(), node.columns, node.live.data(), ones_.data());
    }

    // Steps until the bound exceeds the allowance or seems unlikely to. Returns whether it does.
    bool solve(CoverNode& node, Weight allowance, Effort effort) {
        prepare(node);
        const Weight limit = bound_.scale(allowance);
        gain_ = pace_ = std::min(pace_ * 1.002f, 2.0f);
        Weight before = 0, fall = 0;
        for (int step = 0;; ++step) {
            const Weight value = evaluate(node);
            // The longest stable step depends on the graph, so it is found by backing off whenever
            // the bound swings.
            if (step > 2 && before - value > fall &&
                static_cast<float>(before - value) > swing * top) {
                gain_ *= 0.8f;
                pace_ = std::max(pace_ * 0.98f, 0.1f);
            }
            fall = std::max<Weight>(before - value, fall * 3 / 4);
            before = value;
            if (value > bound_.value) keep(value);
            if (bound_.value > limit) return true;
            if (effort.is_spent(step, limit - bound_.value)) return false;
            advance(node);
        }
    }

private:
    static constexpr float top = Prices<Lanes>::top, whole_share = Prices<Lanes>::whole_share;
    // Tuned on random graphs. The product of the steps is far past the textbook limit of one, which
    // pays because only a part of the matrix is active and its stiffest direction is damped.
    static constexpr float primal_step = 24, dual_step = 0.4f, extrapolation = 0.6f,
                           mean_damping = 0.75f;
    // A fall of the bound by this many heaviest columns is taken for a swing.
    static constexpr float swing = 0.15f;

    void prepare(CoverNode& node) {
        prices_.adopt(node, instance_, bound_);
        // A dead column costs more than any load, so it never counts.
        std::fill_n(cost_.begin(), prices_.column_slots, Lane{lane_max});
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            cost_[j] = static_cast<Lane>(bound_.scale(instance_.weight[node.vertex[j]]));
        });
        fill_bits(all_rows_, node.columns.words, node.rows.lines);
        Lanes::sum_lines(prices_.load.data(), node.rows, all_rows_.data(), ones_.data());
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j) {
            prices_.column_step[j] = primal_step / top / static_cast<float>(prices_.load[j] + 1);
            node.share[j] = cost_[j] == lane_max ? 0 : node.share[j];
        }
        const int rows = node.rows.lines;
        MLST_INDEPENDENT
        for (int r = 0, end = prices_.row_slots; r < end; ++r)
            prices_.row_step[r] =
                (r < rows ? dual_step / whole_share : 0.0f) / static_cast<float>(row_size[r] + 1);
    }

    // The sum of the multipliers, less every column's excess of load over cost.
    Weight evaluate(CoverNode& node) {
        const int total = prices_.round(node);
        prices_.sum_prices(prices_.load.data(), node.rows);
        const Lane* __restrict load = prices_.load.data(), * __restrict cost = cost_.data();
        int excess = 0;
        Lane highest = 0;
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j) {
            excess += std::max<Lane>(static_cast<Lane>(load[j] - cost[j]), 0);
            highest = std::max(highest, cost[j] == lane_max ? Lane{0} : load[j]);
        }
        if (highest < lane_max) return total - excess;
        prices_.halve(node);
        return -1;
    }

    void keep(Weight value) {
        bound_.value = value;
        std::copy_n(prices_.trial.begin(), prices_.row_slots, bound_.multiplier.begin());
        Lane* __restrict reduced_cost = bound_.reduced_cost.data();
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j)
            reduced_cost[j] = static_cast<Lane>(cost_[j] - prices_.load[j]);
    }

    void advance(CoverNode& node) {
        float* __restrict share = node.share.data();
        const float* __restrict step = prices_.column_step.data();
        const Lane* __restrict load = prices_.load.data(), * __restrict cost = cost_.data();
        Lane* __restrict push = prices_.push.data();
        MLST_INDEPENDENT
        for (int j = 0, end = prices_.column_slots; j < end; ++j) {
            const float next =
                prices_.within(share[j] + step[j] * static_cast<float>(load[j] - cost[j]), 1);
            push[j] = static_cast<Lane>((next + extrapolation * (next - share[j])) * whole_share);
            share[j] = next;
        }
        prices_.sum_pushes(prices_.cover.data(), node.columns, push);
        prices_.move(node, gain_, mean_damping);
    }

    const Instance& instance_;
    NodeBound& bound_;
    Prices<Lanes> prices_;
    float pace_ = 0.7f, gain_ = 1;  // factors on the dual step: the lasting one, and this solve's
    std::vector<Lane> ones_, cost_;
    Bits all_rows_;
};

}  // namespace mlst
