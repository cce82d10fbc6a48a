"""Where to draw the vertices."""

import math

import numpy as np

from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import Positions, positions_of
from mlst_exact.problem.summary import printable

MOST_FOR_SPRINGS = 400
PIVOTS = 30


def usable_positions(network: Network) -> Positions | None:
    try:
        return positions_of(network)
    except InputError:
        return None


def drawn_positions(network: Network) -> Positions | None:
    """None if the drawing cannot go by them."""
    own = usable_positions(network)
    return own if own and np.ptp(own.points, axis=0).any() else None


def in_one_piece(degrees: Reals) -> Reals:
    """With longitudes beyond 180, if the sites lie across the date line."""
    lon, lat = degrees.T
    return np.column_stack([lon % 360 if np.ptp(lon % 360) < np.ptp(lon) - 1 else lon, lat])


def positions(network: Network) -> Reals:
    """The vertices' own coordinates if all have them, and otherwise a layout by graph distance."""
    if not (own := drawn_positions(network)):
        return _by_distance(network)
    if not own.is_geographic:
        return own.points
    return in_one_piece(own.points) * (max(np.cos(np.radians(own.points[:, 1].mean())), 0.1), 1)


def step_length(own: Positions) -> float:
    """Of one step in a drawing, in the unit of these positions."""
    return math.radians(own.reference.earth_radius) if own.is_geographic else own.reference.scale


def shown_name(network: Network, vertex: int) -> str:
    """Files that number their vertices mostly name them too."""
    label = network.labels[vertex]
    names = (network.vertex_data.get(key, {}).get(vertex) for key in ("name", "label", "city"))
    return printable(str(next(filter(None, names), label) if isinstance(label, int) else label))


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
