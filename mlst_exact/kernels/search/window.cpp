#include "search/window.hpp"

#include "core/structure.hpp"

namespace mlst {

int WindowCutter::give_name(int v, int name) {
    named_.push_back(v);
    return name_[v] = name;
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
    floods_.run(relays, relays_outside);
    std::vector<int> component(relays.size(), unnamed);
    for (std::size_t i = 0; i < relays.size(); ++i) {
        int& number = component[floods_.part_of(relays[i])];
        if (number == unnamed)
            number = static_cast<int>(part.weight.size()) - size, part.weight.push_back(0);
        component[i] = number;
    }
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
            } else if (instance_.is_served(u) &&
                       std::ranges::none_of(instance_.neighbours(u), relays_outside)) {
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
    if (!instance_.spans()) part.served.assign(part.size(), true);
    for (int i = 0; i < size && !instance_.spans(); ++i)
        part.served[i] = instance_.served[window[i]];
    return part;
}

}  // namespace mlst
