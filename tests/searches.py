"""Searches for the tests of single engines."""

import numpy as np

from mlst_exact.kernels._native import Budget, Incumbent
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search


def from_the_worst(graph, weights=None, forced=(), seconds=float("inf"), threads=1):
    """On a graph with the vertices 0 to n - 1, starting from the backbone of all that may relay."""
    size = len(graph)
    instance = Instance.from_edges(
        np.array(graph.edges),
        np.array([weights[v] if weights else 1 for v in range(size)], dtype=np.int64),
        np.isin(np.arange(size), list(forced)),
    )
    search = Search(instance, Incumbent(instance.native), Budget(seconds), threads)
    search.best.offer_backbone(~instance.forced_leaves)
    return search
