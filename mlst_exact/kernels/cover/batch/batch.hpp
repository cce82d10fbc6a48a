// Sixteen nodes side by side, as both relaxations see them.
//
// All descend from one node, the frame, and use its matrix. So a nonzero costs one addition for all
// of them.
#pragma once

#include "cover/batch/sparse_lines.hpp"

namespace mlst {

template <class Lanes>
class Batch {
public:
    static constexpr int top = CostScale::top, whole_share = 1024;
    // In place of a share or a price.
    static constexpr Lane gone = -1, chosen = -2;

    SparseLines<Lanes> rows, columns;
    // What a node keeps between batches: the columns' shares, from `first_row` on the rows' prices,
    // and then whatever a relaxation reserves.
    std::vector<Pack> state;
    int first_row = 0;
    // Those that some node of the batch still has.
    std::vector<int> active_rows, active_columns;
    std::vector<Lane> cost;
    // By row, and then a zero. `other_cover` is what a row gets beyond its columns' pushes.
    std::vector<Pack> price, row_size, row_step, other_cover;
    // By column, and then a zero. A push is an extrapolated share.
    std::vector<Pack> push, column_size, reduced_cost;
    WidePack total_price{};
    Pack slack{};  // the limit less the bound, so negative where a node is closed

    void frame(const CoverNode& node, const Instance& instance, CostScale scale) {
        const int row_count = node.rows.lines, column_count = node.columns.lines;
        state.clear();
        reserve(column_count + 1);
        first_row = reserve(row_count + 1);
        fill_bits(all_rows_, node.columns.words, row_count);
        rows.assign(node.rows, node.live.data(), column_count);
        columns.assign(node.columns, all_rows_.data(), row_count);
        cost.resize(column_count);
        column_order_.clear();
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            column_order_.push_back(j);
            cost[j] = static_cast<Lane>(scale(instance.weight[node.vertex[j]]));
        });
        row_order_.resize(row_count);
        std::iota(row_order_.begin(), row_order_.end(), 0);
        columns.sort_by_length(column_order_), rows.sort_by_length(row_order_);
        for (auto* packs : {&price, &row_size, &row_step, &other_cover, &shortfall_})
            packs->assign(row_count + 1, Pack{});
        for (auto* packs : {&push, &column_size, &reduced_cost})
            packs->assign(column_count + 1, Pack{});
    }

    // Returns the first of so many new places in the state.
    int reserve(int count) {
        const int first = static_cast<int>(state.size());
        state.resize(first + (count + Pack::lanes - 1) / Pack::lanes * Pack::lanes);
        return first;
    }

    void describe(const CoverNode& node, LaneState& root) const {
        root.packs.assign(state.size() / Pack::lanes, Pack{});
        for (int j = 0; j < first_row; ++j) root[j] = gone;
        for (int j : column_order_) root[j] = static_cast<Lane>(node.share[j] * whole_share);
        for (int r : row_order_) root[first_row + r] = static_cast<Lane>(node.price[r] * top);
    }

    Pack is_live(int j) const { return state[j] > Pack::of(gone); }
    Pack is_open(int r) const { return state[first_row + r] > Pack::of(gone); }

    // Finds the active lines and their sizes, and takes the prices from the state.
    void begin() {
        const Pack one = Pack::of(1);
        active_columns.clear(), active_rows.clear();
        for (int r : row_order_) {
            price[r] = is_open(r) & one, other_cover[r] = Pack{};
            if (holds_anywhere(is_open(r))) active_rows.push_back(r);
        }
        for (int j : column_order_) {
            push[j] = is_live(j) & one;
            if (!holds_anywhere(is_live(j))) continue;
            active_columns.push_back(j);
            column_size[j] = columns.sum(j, price.data());
        }
        WidePack total{};
        for (int r : active_rows) {
            row_size[r] = rows.sum(r, push.data());
            price[r] = greatest(state[first_row + r], Pack{});
            total = total + WidePack::of(price[r]);
        }
        total_price = total;
    }

    // As Prices::move. The gain is a fraction.
    void move_prices(Pack gain, float mean_damping) {
        Pack priced{}, sixteenths{};
        for (int r : active_rows) {
            const Pack shortfall =
                Pack::of(whole_share) - rows.sum(r, push.data()) - other_cover[r];
            const Pack is_priced = price[r] > Pack{};
            shortfall_[r] = shortfall, other_cover[r] = Pack{};
            priced = priced - is_priced;
            sixteenths =
                sixteenths + (is_priced & part_of(shortfall, Pack::of(as_fraction(1 / 16.0f))));
        }
        const Pack common =
            part_of(sixteenths, quotient(mean_damping * 16 * 32768, priced + Pack::of(1)));
        WidePack total{};
        for (int r : active_rows) {
            const Pack move = part_of(part_of(shortfall_[r] - common, gain), row_step[r]);
            price[r] = within(price[r] + move, Pack::of(top));
            total = total + WidePack::of(price[r]);
        }
        total_price = total;
    }

    void store_prices() {
        for (int r : active_rows)
            state[first_row + r] = choose(is_open(r), price[r], Pack::of(gone));
    }

private:
    std::vector<int> row_order_, column_order_;
    std::vector<Pack> shortfall_;
    Bits all_rows_;
};

}  // namespace mlst
