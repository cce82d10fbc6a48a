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
        row_words_ = node.columns.words;
        column_words_ = node.rows.words;
        const std::size_t slots = 64 * std::max(row_words_, column_words_);
        if (ones_.size() < slots) {
            ones_.assign(slots, 1);
            for (auto* lanes :
                 {&multiplier, &reduced_cost, &row_size, &cost_, &trial_, &load_, &push_, &cover_})
                lanes->resize(slots);
            row_step_.resize(slots);
            column_step_.resize(slots);
            selected_.resize(slots / 64);
        }
        Lanes::sum_lines(row_size.data(), node.columns, node.live.data(), ones_.data());
    }

    // Steps until the bound exceeds the allowance or seems unlikely to. Returns whether it does.
    bool solve(CoverNode& node, const Instance& instance, Weight allowance, int least_steps,
               int most_steps) {
        prepare(node, instance);
        const Weight limit = scale(allowance);
        bound = -1;
        gain_ = pace_ = std::min(pace_ * 1.002f, 2.0f);
        for (Weight step = 0, before = 0, fall = 0;; ++step) {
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
            if (value > bound) keep(value);
            if (bound > limit) return true;
            const float hope =
                first_hope * static_cast<float>(most_steps - step) / static_cast<float>(most_steps);
            if (step >= most_steps ||
                (step >= least_steps && static_cast<float>(limit - bound) > hope * top))
                return false;
            advance(node);
        }
    }

private:
    static constexpr float top = CostScale::top;
    static constexpr float whole_share = 256;
    // Tuned on random graphs. The product of the steps is far past the textbook limit of one, which
    // pays because only a part of the matrix is active and its stiffest direction is damped.
    static constexpr float primal_step = 30, dual_step = 0.2f, extrapolation = 0.6f,
                           mean_damping = 0.75f;
    // Stepping goes on while the bound is within this many heaviest columns of closing the node.
    static constexpr float first_hope = 0.6f;
    // A fall of the bound by this many heaviest columns is taken for a swing.
    static constexpr float swing = 0.2f;

    void prepare(CoverNode& node, const Instance& instance) {
        Weight heaviest = 1;
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            heaviest = std::max(heaviest, instance.weight[node.vertex[j]]);
        });
        scale = CostScale(heaviest);
        // A dead column costs more than any load, so it never counts.
        std::fill_n(cost_.begin(), 64 * column_words_, Lane{lane_max});
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            cost_[j] = static_cast<Lane>(scale(instance.weight[node.vertex[j]]));
        });

        const float unit = static_cast<float>(heaviest), rescale = node.price_unit / unit;
        node.price_unit = unit;
        fill_bits(all_rows_, node.columns.words, node.rows.lines);
        Lanes::sum_lines(load_.data(), node.rows, all_rows_.data(), ones_.data());
        MLST_INDEPENDENT
        for (int j = 0, end = 64 * column_words_; j < end; ++j) {
            column_step_[j] = primal_step / top / static_cast<float>(load_[j] + 1);
            node.share[j] = cost_[j] == lane_max ? 0 : node.share[j];
        }
        const int rows = node.rows.lines;
        MLST_INDEPENDENT
        for (int r = 0, end = 64 * row_words_; r < end; ++r) {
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
        MLST_INDEPENDENT
        for (int r = 0, end = 64 * row_words_; r < end; ++r)
            total += trial[r] = static_cast<Lane>(price[r] * top);
        for (int w = 0; w < node.columns.words; ++w)
            selected_[w] = Lanes::at_least(trial + 64 * w, 1);
        Lanes::sum_lines(load_.data(), node.rows, selected_.data(), trial);
        const Lane* __restrict load = load_.data(), * __restrict cost = cost_.data();
        int excess = 0;
        Lane highest = 0;
        MLST_INDEPENDENT
        for (int j = 0, end = 64 * column_words_; j < end; ++j) {
            excess += std::max<Lane>(static_cast<Lane>(load[j] - cost[j]), 0);
            highest = std::max(highest, cost[j] == lane_max ? Lane{0} : load[j]);
        }
        if (highest < lane_max) return total - excess;
        // A saturated load is understated, so this trial proves nothing.
        MLST_INDEPENDENT
        for (int r = 0, end = 64 * row_words_; r < end; ++r) price[r] /= 2;
        return -1;
    }

    void keep(Weight value) {
        bound = value;
        std::copy_n(trial_.begin(), 64 * row_words_, multiplier.begin());
        MLST_INDEPENDENT
        for (int j = 0, end = 64 * column_words_; j < end; ++j)
            reduced_cost[j] = static_cast<Lane>(cost_[j] - load_[j]);
    }

    void advance(CoverNode& node) {
        float* __restrict share = node.share.data(), * __restrict price = node.price.data();
        const float* __restrict column_step = column_step_.data(), * __restrict row_step =
                                                                       row_step_.data();
        const Lane* __restrict load = load_.data(), * __restrict cost = cost_.data();
        Lane* __restrict push = push_.data();
        MLST_INDEPENDENT
        for (int j = 0, end = 64 * column_words_; j < end; ++j) {
            const float moved = share[j] + column_step[j] * static_cast<float>(load[j] - cost[j]);
            const float next = std::min(std::max(moved, 0.0f), 1.0f);
            push[j] = static_cast<Lane>((next + extrapolation * (next - share[j])) * whole_share);
            share[j] = next;
        }
        for (int w = 0; w < node.rows.words; ++w)
            selected_[w] = Lanes::at_least(push + 64 * w, 1) | ~Lanes::at_least(push + 64 * w, 0);
        Lanes::sum_lines(cover_.data(), node.columns, selected_.data(), push);
        const Lane* __restrict cover = cover_.data(), * __restrict trial = trial_.data();
        // Raising all prices together is by far the stiffest direction, and would cap the step for
        // all others. So most of the priced rows' mean shortfall is taken out of the gradient.
        int priced = 0, covered = 0;
        MLST_INDEPENDENT
        for (int r = 0, end = 64 * row_words_; r < end; ++r) {
            priced += trial[r] > 0;
            covered += trial[r] > 0 ? cover[r] : 0;
        }
        const float mean =
            priced ? static_cast<float>(covered) / static_cast<float>(priced) : whole_share;
        const float gain = gain_, target = whole_share + mean_damping * (mean - whole_share);
        MLST_INDEPENDENT
        for (int r = 0, end = 64 * row_words_; r < end; ++r) {
            const float moved =
                price[r] + gain * row_step[r] * (target - static_cast<float>(cover[r]));
            price[r] = std::min(std::max(moved, 0.0f), 1.0f);
        }
    }

    float pace_ = 0.7f, gain_ = 1;  // factors on the dual step: the lasting one, and this solve's
    int row_words_ = 0, column_words_ = 0;
    std::vector<Lane> ones_, cost_, trial_, load_, push_, cover_;
    std::vector<float> row_step_, column_step_;
    Bits selected_, all_rows_;
};

}  // namespace mlst
