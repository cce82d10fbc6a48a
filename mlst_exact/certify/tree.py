"""Checks that edges form a spanning tree of the graph as it was given."""

import numpy as np

from mlst_exact.problem.arrays import Edges, component_leaders, edge_keys
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import Statement

FEW_VERTICES = 20  # for which plain Python is quicker than the calls of NumPy


def _spans_a_small_graph(network: Network, tree: Edges) -> bool:
    """If it does not, the check for any size finds the reason."""
    if network.size > FEW_VERTICES or len(tree) != network.size - 1:
        return False
    known, part = set(map(tuple, network.edges.tolist())), list(range(network.size))
    for u, v in tree.tolist():
        if (u, v) not in known and (v, u) not in known:
            return False
        old, new = part[u], part[v]
        part = [new if own == old else own for own in part]
    return len(set(part)) == 1


def _check_spanning(network: Network, tree: Edges) -> None:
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


def check_tree(statement: Statement, tree: Edges) -> None:
    """On a disconnected graph, the edges must be a spanning tree of each component."""
    network = statement.network
    if not _spans_a_small_graph(network, tree):
        _check_spanning(network, tree)
    degrees = np.bincount(tree.ravel(), minlength=network.size)
    for vertex in statement.forced_leaves:
        if degrees[vertex] > 1:
            raise VerificationError(f"the forced leaf {network.labels[vertex]!r} relays")
    if statement.leaf_range:
        least, most = statement.leaf_range
        if not least <= (leaves := int((degrees == 1).sum())) <= most:
            raise VerificationError(f"the tree has {leaves} leaves, not from {least} to {most}")
