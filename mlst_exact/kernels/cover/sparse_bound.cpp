#include "cover/sparse_bound.hpp"

#include "core/structure.hpp"

namespace mlst {

// Primal-dual hybrid gradient steps, with the diagonal step sizes of Pock and Chambolle.
void tighten_by_neighbourhood_rows(Incumbent& incumbent, int most_steps, const Budget& budget) {
    const Instance& instance = incumbent.instance;
    const int size = instance.size();
    std::vector<int> rows, columns;
    double total = 0;
    const Mask may_relay_alone = lone_relays(instance);
    for (int v = 0; v < size; ++v) {
        if (instance.is_movable(v))
            columns.push_back(v), total += static_cast<double>(instance.weight[v]);
        if (instance.is_served(v) && !may_relay_alone[v] &&
            std::ranges::none_of(instance.neighbours(v),
                                 [&](int u) { return instance.is_costless(u); }))
            rows.push_back(v);
    }
    if (total == 0) return;
    const double typical = total / static_cast<double>(columns.size());
    std::vector<double> price(size), share(size), push(size);
    const auto sum_around = [&](const std::vector<double>& values, int v) {
        double sum = 0;
        for (int u : instance.neighbours(v)) sum += values[u];
        return sum;
    };
    for (int step = 0; step < most_steps && !budget.must_stop() && !incumbent.closed(); ++step) {
        double prices = 0, excess = 0, loads = 0;
        for (int r : rows) {
            price[r] = std::max(
                0.0, price[r] + typical * (1 - sum_around(push, r)) / (2 * instance.degree(r)));
            prices += price[r];
        }
        for (int j : columns) {
            const double load = sum_around(price, j),
                         surplus = load - static_cast<double>(instance.weight[j]);
            excess += std::max(surplus, 0.0);
            loads += load;
            const double next =
                std::clamp(share[j] + 2 * surplus / (typical * instance.degree(j)), 0.0, 1.0);
            push[j] = 2 * next - share[j];
            share[j] = next;
        }
        const double rounding = (prices + loads + total) * (size + 8) * 0x1p-51;
        const double least_cost = std::max(0.0, prices - excess - rounding);
        incumbent.tighten(incumbent.total_weight + floor_to_weight(-least_cost));
    }
}

}  // namespace mlst
