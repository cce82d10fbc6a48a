// Finds fewer than K vertices whose loss parts a subgraph, by Even's method: check the first K
// vertices in pairs, and that each later one has K disjoint paths to those before it. Such paths
// are short in a network, so most searches stay local.
#pragma once

#include <limits>
#include <optional>

#include "core/graph.hpp"

namespace mlst {

class Connectivity {
public:
    static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

    Connectivity(const Graph& graph, int paths);

    // Empty if the subgraph is disconnected. A clique has no cut, however small it is.
    std::optional<std::vector<int>> small_cut(const Mask& inside);
    // True only if no small cut parts two of these. A search gives up after `most_visits`.
    bool holds_together(std::span<const int> vertices, const Mask& inside, std::size_t most_visits);
    // Whether K paths lead from the source to distinct targets, and share no other vertex.
    bool has_fan(int source, const Mask& inside, const Mask& targets, std::size_t most_visits);

private:
    static constexpr std::size_t most_in_order = 1000;

    bool are_joined(int first, int second, const Mask& inside, std::size_t most_visits);
    bool augment(int source, const Mask& inside, const Mask& targets, std::size_t most_visits);

    const Graph& graph_;
    const int paths_;
    Mask targets_;
    std::vector<int> before_, on_paths_;  // each vertex's predecessor on its path, or -1
    // The last search, in which 2v is the way into v and 2v + 1 the way out.
    std::vector<int> parent_, queue_;
};

}  // namespace mlst
