#include "search/window.hpp"

#include "core/disjoint_sets.hpp"
#include "core/structure.hpp"

namespace mlst {

int WindowCutter::give_name(int v, int name) {
    named_.push_back(v);
    return name_[v] = name;
}

// The relays in the queue are named from `first` on. Returns the number of each one's component.
// They flood in turn and the last flood is not finished, so the largest component costs little.
std::vector<int> WindowCutter::join_outside_relays(std::vector<int> queue, int first,
                                                   const Mask& backbone) {
    const int count = static_cast<int>(queue.size());
    DisjointSets floods(count);
    std::vector<int> queued(count, 1);
    for (int head = 0, running = count; running > 1; ++head) {
        int own = floods.find(name_[queue[head]] - first);
        for (int u : instance_.neighbours(queue[head])) {
            if (!backbone[u] || (name_[u] != unnamed && name_[u] < first)) continue;
            if (name_[u] == unnamed) {
                give_name(u, first + own), queue.push_back(u), ++queued[own];
            } else if (const int other = floods.find(name_[u] - first); floods.unite(own, other)) {
                const int both = queued[own] + queued[other];
                queued[own = floods.find(own)] = both;
                --running;
            }
        }
        running -= --queued[own] == 0;
    }
    std::vector<int> component(count);
    for (int i = 0, next = 0; i < count; ++i)
        component[i] = floods.find(i) == i ? next++ : component[floods.find(i)];
    return component;
}

Instance WindowCutter::cut(const std::vector<int>& window, const Mask& backbone) {
    for (int v : named_) name_[v] = unnamed;
    named_.clear();
    Instance part;
    for (int v : window)
        give_name(v, static_cast<int>(part.weight.size())),
            part.weight.push_back(instance_.weight[v]);
    const int size = static_cast<int>(window.size());
    const auto is_in_window = [&](int v) { return name_[v] != unnamed && name_[v] < size; };
    const auto relays_outside = [&](int v) { return backbone[v] && !is_in_window(v); };

    std::vector<int> relays;
    for (int v : window)
        for (int u : instance_.neighbours(v))
            if (relays_outside(u) && name_[u] == unnamed)
                give_name(u, size + static_cast<int>(relays.size())), relays.push_back(u);
    const std::vector<int> component = join_outside_relays(relays, size, backbone);
    part.weight.resize(size + (component.empty() ? 0 : std::ranges::max(component) + 1));
    part.forced_leaf.resize(part.weight.size());

    Edges edges;
    std::vector<int> relay_beside(size, unnamed);
    for (int i = 0; i < size; ++i)
        for (int u : instance_.neighbours(window[i])) {
            if (is_in_window(u)) continue;
            if (backbone[u]) {
                edges.push_back({i, size + component[name_[u] - size]});
                relay_beside[i] = std::max(relay_beside[i], edges.back()[1]);
            } else if (name_[u] != unnamed) {
                edges.push_back({i, name_[u]});
            } else if (std::ranges::none_of(instance_.neighbours(u), relays_outside)) {
                edges.push_back({i, give_name(u, static_cast<int>(part.weight.size()))});
                part.weight.push_back(0), part.forced_leaf.push_back(true);
            }
        }
    // Two neighbours of one relay do not need their own edge.
    for (int i = 0; i < size; ++i)
        for (int u : instance_.neighbours(window[i]))
            if (const int j = name_[u];
                is_in_window(u) && j < i &&
                (relay_beside[i] == unnamed || relay_beside[i] != relay_beside[j]))
                edges.push_back({i, j});
    static_cast<Graph&>(part) = graph_from_edges(static_cast<int>(part.weight.size()), edges);
    return part;
}

}  // namespace mlst
