#include "search/rotation_search.hpp"

#include <cmath>

namespace mlst {

void rotation_search(Incumbent& incumbent, std::int64_t moves, std::uint64_t seed,
                     const Budget& budget) {
    const Instance& instance = incumbent.instance;
    TreeExchange state(instance, incumbent.tree());
    Random random(seed);
    double total = 0, weighted = 0;
    for (Weight weight : instance.weight)
        total += std::abs(static_cast<double>(weight)), weighted += weight != 0;
    const double temperature = 0.08 * total / std::max(weighted, 1.0);
    // With leaves to be won as well, more moves must start away from the unwanted ones.
    const int blind_share = std::ranges::max(instance.weight) > 0 ? 2 : 8;
    const auto publish = [&] {
        if (state.value() > incumbent.value()) incumbent.offer_tree(state.tree.edges());
    };
    for (std::int64_t move = 0; move < moves && state.value() < incumbent.bound(); ++move) {
        if (move % 64 == 0 && (budget.must_stop() || incumbent.closed())) break;
        if (move % instance.size() == 0) publish();
        const bool blind = state.unwanted_leaves().empty() || random.below(blind_share) == 0;
        const int from =
            blind ? random.below(instance.size()) : random.pick(state.unwanted_leaves().items());
        if (!state.open_cycle(from, random.pick(instance.neighbours(from)))) continue;
        const int cut = state.best_cut(random);
        const double gain = state.gain(cut);
        if (gain < 0) {
            if (gain < temperature * std::log(random.unit())) continue;
            publish();
        }
        state.cut(cut);
    }
    publish();
}

Edges grow_long_paths(const Instance& instance) {
    const int size = instance.size();
    std::vector<int> ways_on(size), next_arc(instance.offsets);
    int start = -1;
    for (int v = 0; v < size; ++v) {
        ways_on[v] = instance.degree(v);
        if (!instance.forced_leaf[v] && (start < 0 || ways_on[v] < ways_on[start])) start = v;
    }
    Mask reached(size);
    Edges tree;
    std::vector<int> path;
    const auto reach = [&](int v) {
        reached[v] = true;
        for (int u : instance.neighbours(v)) --ways_on[u];
        if (!instance.forced_leaf[v]) path.push_back(v);
    };
    for (reach(start); !path.empty();) {
        const int v = path.back();
        if (ways_on[v] == 0) {
            path.pop_back();
            continue;
        }
        // A hub is returned to often, so only a window of its neighbours is compared.
        while (reached[instance.targets[next_arc[v]]]) ++next_arc[v];
        int best = instance.targets[next_arc[v]];
        for (int arc = next_arc[v]; arc < std::min(next_arc[v] + 64, instance.offsets[v + 1]);
             ++arc)
            if (const int u = instance.targets[arc]; !reached[u] && ways_on[u] < ways_on[best])
                best = u;
        tree.push_back({v, best});
        reach(best);
    }
    return tree;
}

}  // namespace mlst
