"""Checks that edges form a spanning tree of the graph as it was given."""

import numpy as np

from mlst_exact.problem.arrays import Edges, component_leaders, edge_keys
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.statement import Statement


def check_tree(statement: Statement, tree: Edges) -> None:
    """On a disconnected graph, the edges must be a spanning tree of each component."""
    network = statement.network
    keys, known = edge_keys(network.size, tree), network.simple_keys
    ordered = np.sort(keys)
    foreign = ordered[np.append(known, -1)[np.searchsorted(known, ordered)] != ordered]
    if len(foreign):
        u, v = network.label_pairs(tree[keys == foreign[0]])[0]
        raise VerificationError(f"the tree's edge {u!r} - {v!r} is not in the graph")
    leader = component_leaders(network.size, tree)
    parts = int((leader == np.arange(network.size)).sum())
    if len(tree) > network.size - parts:
        raise VerificationError("the tree has a cycle or a repeated edge")
    if parts > 1:
        apart = leader[network.edges[:, 0]] != leader[network.edges[:, 1]]
        if apart.any():
            u, v = network.label_pairs(network.edges[apart][:1])[0]
            raise VerificationError(f"the tree does not span the graph: {u!r} cannot reach {v!r}")
    degrees = np.bincount(tree.ravel(), minlength=network.size)
    for vertex in statement.forced_leaves:
        if degrees[vertex] > 1:
            raise VerificationError(f"the forced leaf {network.labels[vertex]!r} relays")
    if statement.leaf_range:
        least, most = statement.leaf_range
        if not least <= (leaves := int((degrees == 1).sum())) <= most:
            raise VerificationError(f"the tree has {leaves} leaves, not from {least} to {most}")
