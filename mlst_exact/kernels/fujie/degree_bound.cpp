#include "fujie/degree_bound.hpp"

#include <cmath>

#include "core/structure.hpp"

namespace mlst {

void tighten_by_degree_prices(Incumbent& incumbent, int most_steps, const Budget& budget) {
    const Instance& instance = incumbent.instance;
    const int size = instance.size();
    std::vector<std::pair<double, Edge>> priced;
    for (int u = 0; u < size; ++u)
        for (int v : instance.neighbours(u))
            if (u < v) priced.push_back({0, {u, v}});
    Edges order(priced.size());
    std::vector<double> price(size), direction(size);
    double best = std::numeric_limits<double>::infinity(), pace = 1;
    for (int step = 0, stalled = 0;
         step < most_steps && pace > 1e-3 && !incumbent.closed() && !budget.must_stop(); ++step) {
        for (auto& [key, edge] : priced) key = -(price[edge[0]] + price[edge[1]]);
        std::ranges::stable_sort(priced, {}, &std::pair<double, Edge>::first);
        std::ranges::transform(priced, order.begin(), &std::pair<double, Edge>::second);
        const Edges tree = first_spanning_tree(size, order);
        const std::vector<int> degree = tree_degrees(size, tree);

        double bound = 0, magnitude = 0, norm = 0;
        bool feasible = true;
        for (int v = 0; v < size; ++v) {
            const double weight = static_cast<double>(instance.weight[v]);
            const int inner = price[v] >= 0 ? 2 : instance.degree(v);
            const bool must_be_leaf = instance.forced_leaf[v] || instance.degree(v) == 1;
            const bool leaf = must_be_leaf || weight - price[v] > -price[v] * inner;
            const int surplus = degree[v] - (leaf ? 1 : inner);
            bound += (leaf ? weight : 0) + price[v] * surplus;
            magnitude += std::abs(weight) + std::abs(price[v]) * instance.degree(v);
            feasible &= !must_be_leaf || degree[v] == 1;
            // A price below zero gains nothing on a vertex that is not wanted as a leaf.
            const bool pinned =
                weight <= 0 && !must_be_leaf && price[v] <= 0 && (surplus > 0 || weight == 0);
            direction[v] = pinned ? 0 : 0.7 * direction[v] + surplus;
            norm += direction[v] * direction[v];
        }
        if (feasible) incumbent.offer_tree(tree);
        incumbent.tighten(floor_to_weight(bound + magnitude * (size + 8) * 0x1p-50));
        if (magnitude > 1e100) return;  // the prices have run away
        if (bound < best - 1e-9 * magnitude)
            best = bound, stalled = 0;
        else if (++stalled % 25 == 0)
            pace *= 0.6;
        if (norm == 0) return;
        const double length = pace * (bound - static_cast<double>(incumbent.value())) / norm;
        for (int v = 0; v < size; ++v) {
            price[v] -= length * direction[v];
            if (instance.weight[v] <= 0 && !instance.forced_leaf[v])
                price[v] = std::max(price[v], 0.0);
        }
    }
}

}  // namespace mlst
