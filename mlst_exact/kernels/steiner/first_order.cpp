#include "steiner/first_order.hpp"

#include "core/vectorise.hpp"

namespace mlst {
namespace {

double distance(const std::vector<float>& now, const std::vector<float>& before,
                const std::vector<float>& step) {
    double sum = 0;
    for (std::size_t i = 0; i < step.size(); ++i)
        if (step[i] > 0) sum += (now[i] - before[i]) * (now[i] - before[i]) / step[i];
    return std::sqrt(sum);
}

}  // namespace

void FirstOrder::number_columns(const Iterate& iterate, const Box& box) {
    const int size = graph_.size(), edges = graph_.edge_count();
    const auto moves = [&](int j) { return iterate.in_play[j] && box.upper[j] > box.lower[j]; };
    slot_.assign(graph_.columns(), -1), column_in_.clear();
    const auto place = [&](int j) {
        slot_[j] = static_cast<int>(column_in_.size()), column_in_.push_back(j);
    };
    for (int v = 0; v < size; ++v)
        if (moves(v)) place(v);
    std::vector<int> paired;
    for (int arc = size; arc < size + edges; ++arc) {
        const bool is_forward = moves(arc), is_backward = moves(arc + edges);
        if (is_forward && is_backward) paired.push_back(arc);
        if (is_forward == is_backward) continue;
        place(is_forward ? arc : arc + edges);
        slot_[graph_.edge_of(arc)] = slot_[column_in_.back()];
    }
    for (int shift : {0, edges, 2 * edges})
        for (int arc : paired) place(arc + shift);
    pairs_ = static_cast<int>(paired.size()), columns_ = static_cast<int>(column_in_.size());
    variables_ = columns_ - pairs_;
}

// The steps are those of Pock and Chambolle: one over the entries.
void FirstOrder::load(const Iterate& iterate, const Box& box) {
    number_columns(iterate, box);
    const int variables = variables_, columns = columns_, size = graph_.size();
    const int rows = static_cast<int>(iterate.rows.size());
    lower_.assign(variables, 0), upper_.assign(variables, 1), cost_.assign(variables, 0);
    for (int v = 0; v < size; ++v)
        if (slot_[v] >= 0) cost_[slot_[v]] = costs_.of(v);
    spent_ = costs_.from(graph_.spent(box));
    burden_.clear();
    for (int v = 0; v < size && graph_.instance.limit; ++v)
        if (slot_[v] >= 0) burden_.push_back(static_cast<float>(graph_.load(v)));
    room_ = static_cast<float>(graph_.room(box));
    fixed_.assign(box.lower.begin(), box.lower.begin() + size);

    std::vector<int> offsets{0}, entries, column_offsets(columns + 1);
    side_.resize(rows), least_price_.resize(rows), row_step_.resize(rows);
    for (int r = 0; r < rows; ++r) {
        const Row& row = *iterate.rows[r].row;
        int side = row.side, length = 0;
        const auto enter = [&](int j, bool is_subtracted) {
            const int slot = slot_[j];
            if (slot < 0) {
                if (j < size && box.lower[j]) side += is_subtracted ? 1 : -1;
                return;
            }
            entries.push_back(slot + is_subtracted * columns);
            length += 1 + (slot >= variables);
            ++column_offsets[slot + 1];
        };
        for (int j : row.added) enter(j, false);
        for (int j : row.subtracted) enter(j, true);
        offsets.push_back(static_cast<int>(entries.size()));
        side_[r] = static_cast<float>(side);
        least_price_[r] = row.is_equation() ? -Costs::most : 0;
        row_step_[r] = 1 / static_cast<float>(std::max(length, 1));
    }
    by_row_.assign(offsets, entries, 2 * columns);

    column_step_.resize(variables);
    for (int j = 0; j < variables; ++j) {
        const int sum = j + (j < variables - pairs_ ? 2 : 1) * pairs_;
        const int count = column_offsets[j + 1] + (sum < variables ? 0 : column_offsets[sum + 1]);
        column_step_[j] = 1 / static_cast<float>(std::max(count, 1));
    }
    std::partial_sum(column_offsets.begin(), column_offsets.end(), column_offsets.begin());
    std::vector<int> next = column_offsets, transposed(entries.size());
    for (int r = 0; r < rows; ++r)
        for (int at = offsets[r]; at < offsets[r + 1]; ++at) {
            const bool is_subtracted = entries[at] >= columns;
            transposed[next[entries[at] - is_subtracted * columns]++] = r + is_subtracted * rows;
        }
    by_column_.assign(column_offsets, transposed, 2 * rows);
    load_.assign(columns + 1, 0), pushed_.assign(2 * columns + 1, 0);
    activity_.assign(rows + 1, 0), price_.assign(2 * rows + 1, 0);
}

void FirstOrder::limit(int v, bool lower, bool upper) {
    lower_[slot_[v]] = lower, upper_[slot_[v]] = upper;
}

double FirstOrder::estimate() {
    for (int j = 0; j < columns_; ++j) pushed_[j] = value_[j], pushed_[columns_ + j] = -value_[j];
    by_row_.multiply(pushed_.data(), activity_.data());
    double total = spent_;
    for (int j = 0; j < variables_; ++j) total += cost_[j] * value_[j];
    for (std::size_t r = 0; r < side_.size(); ++r) total += price_[r] * (side_[r] - activity_[r]);
    return total;
}

void FirstOrder::spread_edges(std::vector<float>& value) const {
    const int pairs = pairs_;
    const float* __restrict arcs = value.data() + variables_ - 2 * pairs;
    float* __restrict sums = value.data() + variables_;
    for (int e = 0; e < pairs; ++e) sums[e] = arcs[e] + arcs[pairs + e];
}

// The limit's row is too long for a step of its own. Its price is found anew in each step instead,
// by Newton's method within a bracket, so that the step ends within the limit.
void FirstOrder::charge_loads(float pace) {
    const int count = static_cast<int>(burden_.size());
    float low = 0, high = INFINITY;
    for (int tries = 0; tries < 12; ++tries) {
        double excess = -room_, slope = 0, all = 1e-30;
        for (int j = 0; j < count; ++j) {
            const float burden = burden_[j], step = pace * column_step_[j];
            const float wanted = value_[j] + step * (load_[j] - cost_[j] - toll_ * burden);
            const float next = std::min(std::max(wanted, lower_[j]), upper_[j]);
            const double own = double{step} * burden * burden;
            excess += burden * next, all += own, slope += next == wanted ? own : 0;
        }
        if (std::abs(excess) <= 1e-4 * room_ || (excess < 0 && toll_ == 0)) break;
        (excess > 0 ? low : high) = toll_;
        const double newton = toll_ + excess / std::max(slope, 1e-3 * all);
        const auto next = static_cast<float>(std::clamp(newton, 0.0, 1e6));
        toll_ = (next > low || low == 0) && next < high ? next : std::min((low + high) / 2, 1e6f);
    }
    for (int j = 0; j < count; ++j) load_[j] -= toll_ * burden_[j];
}

void FirstOrder::move_values(float pull, float pace, bool is_last) {
    const int variables = variables_, columns = columns_, pairs = pairs_;
    const int unpaired = variables - 2 * pairs;
    // The product does not write the loads of empty columns.
    std::fill_n(load_.begin(), burden_.size(), 0);
    by_column_.multiply(price_.data(), load_.data());
    if (!burden_.empty()) charge_loads(pace);
    float* __restrict load = load_.data(), * __restrict value = value_.data();
    const float* __restrict cost = cost_.data(), * __restrict step = column_step_.data();
    const float* __restrict lower = lower_.data(), * __restrict upper = upper_.data();
    const float* __restrict anchor = value_anchor_.data();
    float* const pushed = pushed_.data();
    const float reach = is_last ? 0.5f : 1;
    const auto move = [&](int j, float gradient) {
        const float next =
            std::min(std::max(value[j] + pace * step[j] * gradient, lower[j]), upper[j]);
        const float stride = 2 * (next - value[j]), reflected = value[j] + reach * stride;
        pushed[j] = value[j] + stride;
        value[j] = reflected + pull * (anchor[j] - reflected);
    };
    MLST_INDEPENDENT
    for (int j = 0; j < unpaired; ++j) move(j, load[j] - cost[j]);
    for (int first : {unpaired, unpaired + pairs}) {
        MLST_INDEPENDENT
        for (int e = 0; e < pairs; ++e) move(first + e, load[first + e] + load[variables + e]);
    }
    spread_edges(pushed_);
    MLST_INDEPENDENT
    for (int j = 0; j < columns; ++j) pushed[columns + j] = -pushed[j];
}

void FirstOrder::move_prices(float pull, float pace, bool is_last) {
    const int rows = static_cast<int>(side_.size());
    float* __restrict activity = activity_.data(), * const price = price_.data();
    by_row_.multiply(pushed_.data(), activity);
    const float* __restrict side = side_.data(), * __restrict step = row_step_.data();
    const float* __restrict least = least_price_.data(), * __restrict anchor = price_anchor_.data();
    const float reach = is_last ? 1 : 2;
    MLST_INDEPENDENT
    for (int r = 0; r < rows; ++r) {
        const float moved = price[r] + pace * step[r] * (side[r] - activity[r]);
        const float next = std::min(std::max(moved, least[r]), Costs::most);
        const float reflected = price[r] + reach * (next - price[r]);
        price[r] = reflected + pull * (anchor[r] - reflected);
        price[rows + r] = -price[r];
    }
}

void FirstOrder::run(Iterate& iterate, int steps, const Budget& budget) {
    const int rows = static_cast<int>(iterate.rows.size());
    // What has decayed this far would go on into subnormal numbers, which are slow.
    const auto cleaned = [](float number) { return std::abs(number) < 1e-9f ? 0 : number; };
    price_anchor_.resize(rows);
    for (int r = 0; r < rows; ++r) {
        price_[r] = price_anchor_[r] = cleaned(iterate.rows[r].price);
        price_[rows + r] = -price_[r];
    }
    value_.resize(columns_);
    for (int j = 0; j < variables_; ++j)
        value_[j] = std::clamp(cleaned(iterate.value[column_in_[j]]), lower_[j], upper_[j]);
    value_anchor_ = value_;
    work_ = 2.0 * steps * static_cast<double>(by_row_.entries() + 4 * rows);
    for (int step = 0; step < steps; ++step) {
        const bool is_last = step + 1 == steps || (step % 4 == 3 && budget.must_stop());
        const float pull = is_last ? 0 : 1 / static_cast<float>(step + 2);
        move_values(pull, 1 / iterate.balance, is_last);
        move_prices(pull, iterate.balance, is_last);
        if (is_last) break;
    }
    spread_edges(value_);
    // The steps suit best when both sides have equally far to go.
    const double primal = distance(value_, value_anchor_, column_step_);
    const double dual = distance(price_, price_anchor_, row_step_);
    if (primal > 1e-4 && dual > 1e-6) {
        const double change = std::pow(0.7 * dual / primal / iterate.balance, 0.2);
        iterate.balance = static_cast<float>(std::clamp(iterate.balance * change, 0.01, 100.0));
    }
    std::fill(std::ranges::copy(fixed_, iterate.value.begin()).out, iterate.value.end(), 0);
    for (int j = 0; j < variables_; ++j) {
        const int column = column_in_[j];
        iterate.value[column] = value_[j];
        if (column >= graph_.size()) iterate.value[graph_.edge_of(column)] += value_[j];
    }
    for (int r = 0; r < rows; ++r) iterate.rows[r].price = price_[r];
}

}  // namespace mlst
