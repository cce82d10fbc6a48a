"""Searches for the tests of single engines."""

import random

import networkx as nx
import numpy as np

from mlst_exact.kernels._native import Budget, Incumbent, cover_search, instruction_sets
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


def search_for(
    graph,
    relaxation,
    least_value,
    weights=None,
    forced=(),
    threads=1,
    instructions=None,
    **settings,
):
    """Looks for trees worth `least_value` or more, from the worst backbone there is.

    With the optimum as that value the search has no slack, so a bound that is a little too
    high, or one vertex wrongly dropped, loses the optimum.
    """
    best = from_the_worst(graph, weights, forced).best
    outcome = cover_search(
        best,
        Budget(60),
        (sum(weights.values()) if weights else len(graph)) - least_value + 1,
        threads,
        1 << 30,
        instructions or instruction_sets()[0],
        relaxation,
        None,
        **settings,
    )
    return best, outcome


def clustered(size, seed, shortcuts=0):
    """The largest component of a unit-disk graph, with some edges between random vertices."""
    rng = random.Random(seed)
    graph = nx.random_geometric_graph(size, (rng.uniform(2.2, 3.2) / size) ** 0.5, seed=seed)
    graph.add_edges_from(rng.sample(range(size), 2) for _ in range(shortcuts))
    largest = graph.subgraph(max(nx.connected_components(graph), key=len))
    return nx.convert_node_labels_to_integers(largest)
