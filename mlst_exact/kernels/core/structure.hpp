// Linear-time questions about a graph. Nothing here recurses, so long paths are safe.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// Loops and repeated edges are dropped.
Graph graph_from_edges(int size, std::span<const Edge> edges);

std::vector<int> tree_degrees(int size, const Edges& tree);

// Components of the subgraph on `kept`, numbered by their least vertex; -1 elsewhere.
std::vector<int> component_labels(const Graph& graph, const Mask& kept);

// Whether the set is connected, and dominates the served vertices.
bool is_backbone(const Instance& instance, const Mask& chosen);

// The vertices that dominate all served ones by themselves.
Mask lone_relays(const Instance& instance);

// A breadth-first tree of a connected set, from its first vertex.
Edges tree_within(const Graph& graph, const Mask& kept);

// A spanning tree in which only backbone vertices relay. Throws unless the backbone is
// connected and dominating. It is breadth-first from the root, by default the first relay.
Edges tree_from_backbone(const Graph& graph, const Mask& backbone, int root = -1);

// Kruskal's rule: each edge in turn joins the forest unless it closes a cycle.
Edges first_spanning_tree(int size, std::span<const Edge> edges);

// Blocks of the root's component of the subgraph on `kept`. The root is by default its first
// vertex. An edge lies in the block of whichever end was discovered later.
struct Blocks {
    Mask is_cut_vertex;
    std::vector<int> block, discovery;
    std::vector<int> heads;  // of each block, the vertex nearest the root. Outer blocks come first
};
Blocks find_blocks(const Graph& graph, const Mask& kept, int root = -1);

// Pairs (j, i) with N(j) inside N[i] and w(j) >= w(i), in an order in which each j can be
// made a forced leaf while its i is still free to relay.
Edges dominated_vertices(const Instance& instance);

}  // namespace mlst
