// The Lagrangian bound of a node. Primal-dual hybrid gradient steps on the covering LP propose
// multipliers; the bound itself is evaluated in integers, so rounding can weaken it but never
// make it wrong.
#pragma once

#include "cover/shared_search.hpp"

#include "cover/lanes.hpp"
#include "cover/node.hpp"

namespace mlst {

template <class Lanes>
class Relaxation {
public:
    // Of the best multipliers of the last `solve`:
    std::vector<Lane> multiplier, reduced_cost;
    Weight bound = 0;

    CostScale scale;
    std::vector<Lane> row_size;

    // Counts the live columns of each row. Call it before `solve`.
    void measure(const CoverNode& node) {
        row_slots_ = 64 * node.columns.words;
        column_slots_ = 64 * node.rows.words;
        const std::size_t slots = std::max(row_slots_, column_slots_);
        if (ones_.size() < slots) {
            ones_.assign(slots, 1);
            for (auto* lanes : {&multiplier, &reduced_cost, &row_size, &cost_, &trial_, &load_, &push_, &cover_})
                lanes->resize(slots);
            row_step_.resize(slots);
            column_step_.resize(slots);
            selected_.resize(slots / 64);
        }
        Lanes::sum_lines(row_size.data(), node.columns, node.live.data(), ones_.data());
    }

    // Steps until the bound exceeds the allowance or seems unlikely to. Returns whether it does.
    bool solve(CoverNode& node, const Instance& instance, Weight allowance, int least_steps, int most_steps) {
        prepare(node, instance);
        const Weight limit = scale(allowance);
        bound = -1;
        for (int step = 0;; ++step) {
            const Weight value = evaluate(node);
            if (value > bound) keep(value);
            if (bound > limit) return true;
            const float hope = first_hope * static_cast<float>(most_steps - step) / static_cast<float>(most_steps);
            if (step >= most_steps || (step >= least_steps && static_cast<float>(limit - bound) > hope * top))
                return false;
            advance(node);
        }
    }

private:
    static constexpr float top = CostScale::top;
    static constexpr float whole_share = 256;
    // Tuned on random graphs. The product of the steps is past the textbook limit of one, which
    // pays because only a part of the matrix is active at a time.
    static constexpr float primal_step = 16, dual_step = 0.22f, extrapolation = 0.5f;
    // Stepping goes on while the bound is within this many heaviest columns of closing the node.
    static constexpr float first_hope = 0.75f;

    void prepare(CoverNode& node, const Instance& instance) {
        Weight heaviest = 1;
        for_each_bit(node.live.data(), node.rows.words,
                     [&](int j) { heaviest = std::max(heaviest, instance.weight[node.vertex[j]]); });
        scale = CostScale(heaviest);
        // A dead column costs more than any load, so it never counts.
        std::fill_n(cost_.begin(), column_slots_, Lane{lane_max});
        for_each_bit(node.live.data(), node.rows.words,
                     [&](int j) { cost_[j] = static_cast<Lane>(scale(instance.weight[node.vertex[j]])); });

        const float unit = static_cast<float>(heaviest), rescale = node.price_unit / unit;
        node.price_unit = unit;
        fill_bits(all_rows_, node.columns.words, node.rows.lines);
        Lanes::sum_lines(load_.data(), node.rows, all_rows_.data(), ones_.data());
        for (int j = 0; j < column_slots_; ++j) {
            column_step_[j] = primal_step / top / static_cast<float>(load_[j] + 1);
            node.share[j] = cost_[j] == lane_max ? 0 : node.share[j];
        }
        const int rows = node.rows.lines;
        for (int r = 0; r < row_slots_; ++r) {
            const float size = static_cast<float>(row_size[r] + 1);
            row_step_[r] = (r < rows ? dual_step / whole_share : 0.0f) / size;
            node.price[r] = std::min(node.price[r] * rescale, 1.0f);
        }
    }

    // The sum of the multipliers, less every column's excess of load over cost.
    Weight evaluate(CoverNode& node) {
        Lane* __restrict trial = trial_.data();
        float* __restrict price = node.price.data();
        int total = 0;
        for (int r = 0; r < row_slots_; ++r) total += trial[r] = static_cast<Lane>(price[r] * top);
        for (int w = 0; w < node.columns.words; ++w) selected_[w] = Lanes::at_least(trial + 64 * w, 1);
        Lanes::sum_lines(load_.data(), node.rows, selected_.data(), trial);
        const Lane *__restrict load = load_.data(), *__restrict cost = cost_.data();
        int excess = 0;
        Lane highest = 0;
        for (int j = 0; j < column_slots_; ++j) {
            excess += std::max<Lane>(static_cast<Lane>(load[j] - cost[j]), 0);
            highest = std::max(highest, cost[j] == lane_max ? Lane{0} : load[j]);
        }
        if (highest < lane_max) return total - excess;
        // A saturated load is understated, so this trial proves nothing.
        for (int r = 0; r < row_slots_; ++r) price[r] /= 2;
        return -1;
    }

    void keep(Weight value) {
        bound = value;
        std::copy_n(trial_.begin(), row_slots_, multiplier.begin());
        for (int j = 0; j < column_slots_; ++j) reduced_cost[j] = static_cast<Lane>(cost_[j] - load_[j]);
    }

    void advance(CoverNode& node) {
        float *__restrict share = node.share.data(), *__restrict price = node.price.data();
        const float *__restrict column_step = column_step_.data(), *__restrict row_step = row_step_.data();
        const Lane *__restrict load = load_.data(), *__restrict cost = cost_.data();
        Lane* __restrict push = push_.data();
        for (int j = 0; j < column_slots_; ++j) {
            const float moved = share[j] + column_step[j] * static_cast<float>(load[j] - cost[j]);
            const float next = std::min(std::max(moved, 0.0f), 1.0f);
            push[j] = static_cast<Lane>((next + extrapolation * (next - share[j])) * whole_share);
            share[j] = next;
        }
        for (int w = 0; w < node.rows.words; ++w)
            selected_[w] = Lanes::at_least(push + 64 * w, 1) | ~Lanes::at_least(push + 64 * w, 0);
        Lanes::sum_lines(cover_.data(), node.columns, selected_.data(), push);
        const Lane* __restrict cover = cover_.data();
        for (int r = 0; r < row_slots_; ++r) {
            const float moved = price[r] + row_step[r] * (whole_share - static_cast<float>(cover[r]));
            price[r] = std::min(std::max(moved, 0.0f), 1.0f);
        }
    }

    int row_slots_ = 0, column_slots_ = 0;
    std::vector<Lane> ones_, cost_, trial_, load_, push_, cover_;
    std::vector<float> row_step_, column_step_;
    Bits selected_, all_rows_;
};

}  // namespace mlst
