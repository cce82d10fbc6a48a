"""Where to draw the vertices."""

import numpy as np

from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.network import Network

MOST_FOR_SPRINGS = 400
PIVOTS = 30


def positions(network: Network) -> Reals:
    """The attribute `pos` if every vertex has it, and otherwise a layout by graph distance."""
    given = network.vertex_data.get("pos", {})
    try:
        values = [given[vertex] for vertex in range(network.size)]
        pairs = [
            value.strip("!()[]").split(",") if isinstance(value, str) else value for value in values
        ]
        return np.array(pairs, dtype=float)[:, [0, 1]]
    except (KeyError, TypeError, ValueError, IndexError):
        return _by_distance(network)


def _by_distance(network: Network) -> Reals:
    """Multidimensional scaling on a few pivots; small graphs are then relaxed by springs."""
    import networkx as nx
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import shortest_path

    size, rng = network.size, np.random.default_rng(0)
    if size < 3:
        return np.column_stack([np.arange(size), np.zeros(size)])
    matrix = coo_array(
        (np.ones(len(network.edges)), tuple(network.edges.T)), shape=(size, size)
    ).tocsr()
    pivots = (
        np.arange(size) if size <= MOST_FOR_SPRINGS else rng.choice(size, PIVOTS, replace=False)
    )
    distance = shortest_path(matrix, directed=False, unweighted=True, indices=pivots)
    distance = np.minimum(distance, distance[np.isfinite(distance)].max() + 2)
    centred = distance**2 - (distance**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    axes = np.linalg.svd(centred, full_matrices=False)[2][:2].T
    points: Reals = axes / np.abs(axes).max() + rng.normal(0, 0.003, axes.shape)
    if size > MOST_FOR_SPRINGS:
        return points
    lengths = {v: dict(enumerate(row)) for v, row in enumerate(distance.tolist())}
    relaxed = nx.kamada_kawai_layout(
        nx.empty_graph(size), lengths, dict(enumerate(points * distance.max() / 2))
    )
    points[:] = [relaxed[vertex] for vertex in range(size)]
    return points
