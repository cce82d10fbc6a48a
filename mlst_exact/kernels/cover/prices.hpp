// What the two relaxations have in common: both take primal-dual hybrid gradient steps on a price
// for each row and a share for each column, and both leave their result in a NodeBound.
#pragma once

#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Prices {
public:
    static constexpr float top = CostScale::top;
    static constexpr float whole_share = 256;  // a share of one, as a lane

    std::vector<Lane> trial;  // the prices as integers
    std::vector<Lane> push;   // the extrapolated shares as integers
    std::vector<Lane> load, cover;
    std::vector<float> row_step, column_step;
    int row_slots = 0, column_slots = 0;

    // Fits the buffers and the scale of costs to the node. Returns the factor by which that has
    // changed its prices.
    float adopt(CoverNode& node, const Instance& instance, NodeBound& bound) {
        row_slots = 64 * node.columns.words;
        column_slots = 64 * node.rows.words;
        const std::size_t slots = std::max(row_slots, column_slots);
        if (trial.size() < slots) {
            for (auto* lanes : {&trial, &push, &load, &cover}) lanes->resize(slots);
            row_step.resize(slots);
            column_step.resize(slots);
            priced_.resize(slots / 64);
        }
        Weight heaviest = 1;
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            heaviest = std::max(heaviest, instance.weight[node.vertex[j]]);
        });
        bound.scale = CostScale(heaviest);
        bound.value = -1, bound.is_forest = false;
        const float unit = static_cast<float>(heaviest), rescale = node.price_unit / unit;
        node.price_unit = unit;
        MLST_INDEPENDENT
        for (int r = 0, end = row_slots; r < end; ++r)
            node.price[r] = std::min(node.price[r] * rescale, 1.0f);
        return rescale;
    }

    // Rounds the prices into `trial`, and returns their sum.
    int round(const CoverNode& node) {
        Lane* __restrict rounded = trial.data();
        const float* __restrict price = node.price.data();
        int total = 0;
        MLST_INDEPENDENT
        for (int r = 0, end = row_slots; r < end; ++r)
            total += rounded[r] = static_cast<Lane>(price[r] * top);
        for (int w = 0; w < node.columns.words; ++w)
            priced_[w] = Lanes::at_least(rounded + 64 * w, 1);
        return total;
    }

    // For each bit, the sum of the rounded prices of the rows that hold it.
    void sum_prices(Lane* out, const BitMatrix& rows) const {
        Lanes::sum_lines(out, rows, priced_.data(), trial.data());
    }

    // For each row, the sum of the amounts of the lines that hold it.
    void sum_pushes(Lane* out, const BitMatrix& lines, const Lane* amount) {
        const int words = words_for(lines.lines);
        if (std::ssize(moving_) < words) moving_.resize(words);
        for (int w = 0; w < words; ++w)
            moving_[w] = Lanes::at_least(amount + 64 * w, 1) | ~Lanes::at_least(amount + 64 * w, 0);
        Lanes::sum_lines(out, lines, moving_.data(), amount);
    }

    // Raises the price of each row whose `cover` falls short. Raising all prices together is by far
    // the stiffest direction, and would cap the step for all others. So a part of the priced rows'
    // mean shortfall is taken out of the gradient.
    void move(CoverNode& node, float gain, float mean_damping) const {
        const Lane* __restrict covers = cover.data(), * __restrict rounded = trial.data();
        const float* __restrict step = row_step.data();
        float* __restrict price = node.price.data();
        int priced = 0, covered = 0;
        MLST_INDEPENDENT
        for (int r = 0, end = row_slots; r < end; ++r) {
            priced += rounded[r] > 0;
            covered += rounded[r] > 0 ? covers[r] : 0;
        }
        const float mean =
            priced ? static_cast<float>(covered) / static_cast<float>(priced) : whole_share;
        const float target = whole_share + mean_damping * (mean - whole_share);
        MLST_INDEPENDENT
        for (int r = 0, end = row_slots; r < end; ++r)
            price[r] = within(price[r] + gain * step[r] * (target - covers[r]), 1);
    }

    // The way out when a load saturates: it is then understated, so that the trial proves nothing.
    void halve(CoverNode& node) const {
        for (float& price : node.price) price /= 2;
    }

    // Unlike std::clamp, this vectorises.
    static float within(float value, float most) { return std::min(std::max(value, 0.0f), most); }

private:
    Bits priced_, moving_;
};

}  // namespace mlst
