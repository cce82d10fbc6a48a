// Unweighted graphs of three to sixteen vertices, by trying sets of vertices as words.
#pragma once

#include <optional>

#include "core/graph.hpp"

namespace mlst {

constexpr int small_graph_most_vertices = 16;

struct SmallOptimum {
    Edges tree;
    int degree_one = 0, articulation = 0, dominance = 0;  // the vertices that each rule has fixed
};

// A tree with the most leaves. Nothing if the graph is disconnected.
std::optional<SmallOptimum> leafiest_small_tree(const Graph& graph);

// A tree with two leaves, if there is one.
std::optional<Edges> small_hamiltonian_path(const Graph& graph);

}  // namespace mlst
