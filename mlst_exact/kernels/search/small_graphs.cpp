#include "search/small_graphs.hpp"

#include <bit>
#include <stdexcept>

#include "core/structure.hpp"

namespace mlst {
namespace {

using SmallSet = unsigned;

std::vector<SmallSet> neighbour_sets(const Graph& graph) {
    if (graph.size() < 3 || graph.size() > small_graph_most_vertices)
        throw std::logic_error("the graph is not small");
    std::vector<SmallSet> around(graph.size());
    for (int v = 0; v < graph.size(); ++v)
        for (int u : graph.neighbours(v)) around[v] |= 1u << u;
    return around;
}

// What a signal from the set's first vertex reaches, if only the set passes it on.
SmallSet reached_through(SmallSet relays, const std::vector<SmallSet>& around) {
    SmallSet reached = relays & -relays, done = 0;
    while (const SmallSet waiting = reached & relays & ~done) {
        done |= waiting & -waiting;
        reached |= around[std::countr_zero(waiting)];
    }
    return reached;
}

// The next greater word with as many bits.
SmallSet next_of_its_size(SmallSet set) {
    const SmallSet raised = set + (set & -set);
    return raised | (set ^ raised) >> (std::countr_zero(set) + 2);
}

// One pass of the rules of preprocess/fixing.py. A vertex that must relay then weighs nothing.
Instance with_fixed_vertices(const Graph& graph, SmallOptimum& counts) {
    const int size = graph.size();
    Instance instance{graph, std::vector<Weight>(size, 1), Mask(size)};
    for (int v = 0; v < size; ++v) {
        if (graph.degree(v) > 1) continue;
        instance.forced_leaf[v] = true;
        ++counts.degree_one;
    }
    const Mask is_cut_vertex = find_blocks(graph, Mask(size, true)).is_cut_vertex;
    for (int v = 0; v < size; ++v) {
        instance.weight[v] = !is_cut_vertex[v];
        counts.articulation += is_cut_vertex[v];
    }
    for (const Edge& pair : dominated_vertices(instance)) {
        instance.forced_leaf[pair[0]] = true;
        ++counts.dominance;
    }
    return instance;
}

}  // namespace

std::optional<SmallOptimum> leafiest_small_tree(const Graph& graph) {
    const std::vector<SmallSet> around = neighbour_sets(graph);
    const SmallSet all = (1u << graph.size()) - 1;
    if (reached_through(all, around) != all) return std::nullopt;
    SmallOptimum optimum;
    const Instance instance = with_fixed_vertices(graph, optimum);
    SmallSet needed = 0;
    std::vector<SmallSet> open;
    for (int v = 0; v < graph.size(); ++v) {
        if (instance.is_costless(v))
            needed |= 1u << v;
        else if (instance.may_relay(v))
            open.push_back(1u << v);
    }
    for (std::size_t count = 0; count <= open.size(); ++count)
        for (SmallSet picks = (1u << count) - 1; picks < 1u << open.size();
             picks = picks ? next_of_its_size(picks) : all + 1) {
            SmallSet relays = needed;
            for (SmallSet left = picks; left; left &= left - 1)
                relays |= open[std::countr_zero(left)];
            if (reached_through(relays, around) != all) continue;
            Mask backbone(graph.size());
            for (int v = 0; v < graph.size(); ++v) backbone[v] = relays >> v & 1;
            optimum.tree = tree_from_backbone(graph, backbone);
            return optimum;
        }
    throw std::logic_error("the rules have left no backbone");
}

std::optional<Edges> small_hamiltonian_path(const Graph& graph) {
    const std::vector<SmallSet> around = neighbour_sets(graph);
    const SmallSet all = (1u << graph.size()) - 1;
    std::vector<SmallSet> ends(all + 1);  // of the paths through exactly this set
    for (SmallSet set = 1; set <= all; ++set)
        for (SmallSet left = set; left; left &= left - 1) {
            const SmallSet end = left & -left;
            if (end == set || ends[set ^ end] & around[std::countr_zero(end)]) ends[set] |= end;
        }
    if (!ends[all]) return std::nullopt;
    Edges path;
    int end = std::countr_zero(ends[all]);
    for (SmallSet set = all ^ 1u << end; set; set ^= 1u << end) {
        const int before = std::countr_zero(ends[set] & around[end]);
        path.push_back({end, before});
        end = before;
    }
    return path;
}

}  // namespace mlst
