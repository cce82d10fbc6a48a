#include "tree_dp/decomposition.hpp"

#include <bit>
#include <iterator>

#include "tree_dp/elimination.hpp"

namespace mlst {
namespace {

struct Scope {
    int table;
    std::vector<int> vertices;  // ascending
};

// Measured growth of a table with each vertex, once dominated states are dropped. A vertex that
// two tables share multiplies their states only within one pattern of chosen vertices, and one
// with a neighbour in the bag has fewer states than a lone one.
double join_work(const Instance& instance, const Scope& left, const Scope& right,
                 const std::vector<int>& all) {
    double work = 1;
    for (int v : all) {
        const bool decided = instance.forced_leaf[v] || instance.is_costless(v);
        const bool shared = std::ranges::binary_search(left.vertices, v) &&
                            std::ranges::binary_search(right.vertices, v);
        const bool lone = all.size() < 7 ||
                          std::ranges::none_of(all, [&](int u) { return instance.adjacent(v, u); });
        const double states = decided ? 1.4 : !instance.is_served(v) ? 2.0 : lone ? 2.6 : 2.2;
        work *= states * (!shared ? 1 : lone ? 1.4 : 1.2);
    }
    return work + 10;
}

}  // namespace

Decomposition decomposition_for(const Instance& instance, const std::vector<int>& order,
                                double work_limit) {
    const int size = instance.size();
    if (std::ssize(order) != size) return {};
    std::vector<int> position(size);
    for (int i = 0; i < size; ++i) position[order[i]] = i;
    std::vector<std::vector<Scope>> waiting(size);
    std::vector<std::vector<int>> later(size);
    Decomposition decomposition;
    decomposition.work = 0;
    for (int v : order) {
        std::vector<Scope> parts = std::move(waiting[v]);
        const auto introduce = [&](int u) {
            if (std::ranges::none_of(parts, [&](const Scope& part) {
                    return std::ranges::binary_search(part.vertices, u);
                }))
                parts.push_back({table_of_vertex(u), {u}});
        };
        introduce(v);
        for (int u : instance.neighbours(v))
            if (position[u] > position[v]) introduce(u);
        if (parts.size() == 1) parts.push_back({empty_table, {}});
        std::ranges::stable_sort(parts, {}, [](const Scope& part) { return part.vertices.size(); });

        Scope joined = std::move(parts[0]);
        for (std::size_t i = 1; i < parts.size(); ++i) {
            std::vector<int> all;
            std::ranges::set_union(joined.vertices, parts[i].vertices, std::back_inserter(all));
            decomposition.work += join_work(instance, joined, parts[i], all);
            if (all.size() > most_bag_vertices || decomposition.work > work_limit) return {};
            decomposition.joins.push_back(
                {joined.table, parts[i].table, i + 1 == parts.size() ? v : -1});
            joined = {static_cast<int>(decomposition.joins.size()) - 1, std::move(all)};
        }
        std::erase(joined.vertices, v);
        later[v] = joined.vertices;
        decomposition.width = std::max(decomposition.width, static_cast<int>(later[v].size()));
        if (later[v].empty()) continue;
        waiting[*std::ranges::min_element(later[v], {}, [&](int u) { return position[u]; })]
            .push_back(std::move(joined));
    }
    decomposition.slot.resize(size);
    for (int i = size - 1; i >= 0; --i) {
        std::uint32_t taken = 0;
        for (int u : later[order[i]]) taken |= 1u << decomposition.slot[u];
        decomposition.slot[order[i]] = std::countr_one(taken);
    }
    return decomposition;
}

Decomposition find_decomposition(const Instance& instance, int trials, std::uint64_t seed,
                                 const Budget& budget) {
    Random random(seed);
    Decomposition best;
    for (int trial = 0; trial < trials && !budget.must_stop(); ++trial) {
        // An order much wider than the best is not worth finishing.
        const int widest = best.joins.empty() ? most_bag_vertices - 1
                                              : std::min(best.width + 3, most_bag_vertices - 1);
        const auto order = trial % 3 == 0 ? greedy_order(instance, widest, random, budget)
                                          : sweep_order(instance, widest, random, budget);
        Decomposition decomposition = decomposition_for(instance, order, best.work);
        if (decomposition.work < best.work) best = std::move(decomposition);
    }
    return best;
}

}  // namespace mlst
