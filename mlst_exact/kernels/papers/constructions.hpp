// The constructions and the combination of Kardam et al., and the repair of Sánchez-Oro and Duarte.
#pragma once

#include <optional>

#include "core/budget.hpp"
#include "core/graph.hpp"
#include "core/random.hpp"

namespace mlst {

// H5, or H1 with `least_degree_first`.
Edges random_depth_first_tree(const Graph& graph, bool least_degree_first, Random& random);
// H2: Prim's growth with random choices.
Edges random_growth_tree(const Graph& graph, Random& random);
// The path between two vertices in one tree, completed by edges of the other in vertex order.
Edges combine_by_path(int size, const Edges& path_tree, const Edges& other_tree, int from, int to);

// Adds vertices greedily until the set is a backbone; nothing if that takes more than `most`.
// The printed rule is |N(v) outside| - |N(v) inside|. The other rule counts the vertices that v
// newly dominates and the components that it merges.
std::optional<Mask> repair_backbone(const Graph& graph, Mask inside, int most, bool printed_rule,
                                    Random& random, const Budget& budget);

}  // namespace mlst
