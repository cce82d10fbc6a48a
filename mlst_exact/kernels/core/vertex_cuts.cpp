#include "core/vertex_cuts.hpp"

#include <set>

#include "core/structure.hpp"

namespace mlst {

std::vector<Beyond> parts_beyond(const Graph& graph, const Mask& side, const Mask& alive) {
    Mask beyond = alive;
    for (int v = 0; v < graph.size(); ++v) {
        if (!side[v]) continue;
        beyond[v] = false;
        for (int u : graph.neighbours(v)) beyond[u] = false;
    }
    const std::vector<int> label = component_labels(graph, beyond);
    std::vector<Beyond> parts(std::ranges::max(label) + 1);
    for (int v = 0; v < graph.size(); ++v) {
        if (beyond[v]) parts[label[v]].part.push_back(v);
        if (beyond[v] || !alive[v]) continue;
        for (int u : graph.neighbours(v)) {
            if (!beyond[u]) continue;
            std::vector<int>& cut = parts[label[u]].cut;
            if (cut.empty() || cut.back() != v) cut.push_back(v);
        }
    }
    return parts;
}

std::vector<std::vector<int>> minimal_cuts_around(const Graph& graph, const Mask& side,
                                                  const std::vector<double>& weight, double limit) {
    const int size = graph.size();
    const std::vector<int> part = component_labels(graph, side);
    // Each part costs a pass over the graph, and a few cuts are enough to go on with.
    const int parts = std::min(std::ranges::max(part) + 1, 64);
    std::set<std::vector<int>> found;
    for (int p = 0; p < parts; ++p) {
        Mask own(size);
        for (int v = 0; v < size; ++v) own[v] = part[v] == p;
        for (Beyond& far : parts_beyond(graph, own, Mask(size, true))) {
            double total = 0;
            for (int v : far.cut) total += weight.at(v);
            if (total < limit) found.insert(std::move(far.cut));
        }
    }
    return {found.begin(), found.end()};
}

}  // namespace mlst
