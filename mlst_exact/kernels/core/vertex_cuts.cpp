#include "core/vertex_cuts.hpp"

#include <set>

#include "core/structure.hpp"

namespace mlst {

std::vector<std::vector<int>> minimal_cuts_around(const Graph& graph, const Mask& side,
                                                  const std::vector<double>& weight, double limit) {
    const int size = graph.size();
    const std::vector<int> part = component_labels(graph, side);
    // Each part costs a pass over the graph, and a few cuts are enough to go on with.
    const int parts = std::min(std::ranges::max(part) + 1, 64);
    std::set<std::vector<int>> found;
    for (int p = 0; p < parts; ++p) {
        Mask beyond(size, true);
        for (int v = 0; v < size; ++v) {
            if (part[v] != p) continue;
            beyond[v] = false;
            for (int u : graph.neighbours(v)) beyond[u] = false;
        }
        const std::vector<int> far = component_labels(graph, beyond);
        std::vector<std::vector<int>> cuts(std::ranges::max(far) + 1);
        for (int v = 0; v < size; ++v) {
            if (beyond[v]) continue;
            for (int u : graph.neighbours(v))
                if (beyond[u] && (cuts[far[u]].empty() || cuts[far[u]].back() != v))
                    cuts[far[u]].push_back(v);
        }
        for (auto& cut : cuts) {
            double total = 0;
            for (int v : cut) total += weight.at(v);
            if (total < limit) found.insert(std::move(cut));
        }
    }
    return {found.begin(), found.end()};
}

}  // namespace mlst
