#include "cover/sparse_bound.hpp"

namespace mlst {

// Primal-dual hybrid gradient steps, with the diagonal step sizes of Pock and Chambolle.
void tighten_by_neighbourhood_rows(Incumbent& incumbent, int most_steps, const Budget& budget) {
    const Instance& instance = incumbent.instance;
    const int size = instance.size();
    // The row of v is x(N(v)) + own * x_v >= D. Those that surely relay lower its need.
    const int coverage = instance.wishes.coverage, own = coverage - instance.wishes.connectivity;
    const auto is_sure = [&](int v) {
        return instance.wishes.any() ? instance.required[v] : instance.is_costless(v);
    };
    std::vector<int> rows, columns, need(size);
    double total = 0;
    for (int v = 0; v < size; ++v) {
        if (instance.may_relay(v) && !is_sure(v))
            columns.push_back(v), total += static_cast<double>(instance.weight[v]);
        need[v] = coverage - own * is_sure(v) -
                  static_cast<int>(std::ranges::count_if(instance.neighbours(v), is_sure));
        // The neighbours of a vertex that sees the whole graph are no cut.
        if (instance.degree(v) < size - 1 && need[v] > std::min(own, 0)) rows.push_back(v);
    }
    if (total == 0) return;
    const double typical = total / static_cast<double>(columns.size());
    std::vector<double> price(size), share(size), push(size);
    const auto sum_around = [&](const std::vector<double>& values, int v) {
        double sum = own * values[v];
        for (int u : instance.neighbours(v)) sum += values[u];
        return sum;
    };
    const auto entries = [&](int v) { return instance.degree(v) + std::abs(own); };
    for (int step = 0; step < most_steps && !budget.must_stop() && !incumbent.closed(); ++step) {
        double prices = 0, excess = 0, loads = 0;
        for (int r : rows) {
            price[r] = std::max(
                0.0, price[r] + typical * (need[r] - sum_around(push, r)) / (2 * entries(r)));
            prices += need[r] * price[r];
            loads += (entries(r) + std::abs(need[r])) * price[r];
        }
        for (int j : columns) {
            const double load = sum_around(price, j),
                         surplus = load - static_cast<double>(instance.weight[j]);
            excess += std::max(surplus, 0.0);
            const double next =
                std::clamp(share[j] + 2 * surplus / (typical * entries(j)), 0.0, 1.0);
            push[j] = 2 * next - share[j];
            share[j] = next;
        }
        const double rounding = (loads + total) * (size + 8) * 0x1p-51;
        const double least_cost = std::max(0.0, prices - excess - rounding);
        incumbent.raise_cost_bound(-floor_to_weight(-least_cost));
    }
}

}  // namespace mlst
