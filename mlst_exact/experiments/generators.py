"""Seeded connected graphs on the vertices 0..n-1."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np

from mlst_exact.kernels._native import Graph, first_spanning_tree
from mlst_exact.problem.arrays import Edges, Reals, edge_keys, pairs_at, sorted_unique
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.network import Network
from mlst_exact.problem.options import (
    Natural,
    Positive,
    Probability,
    Range,
    checked_options,
    option_parameters,
)

if TYPE_CHECKING:
    import networkx as nx

Random = np.random.Generator
Size = Annotated[int, Range(1, 20_000_000)]
MOST_DRAWS = 2000
MOST_EDGES = 200_000_000


def _network(size: int, edges: Edges, positions: Reals | None = None) -> Network:
    network = Network(range(size), np.ascontiguousarray(edges, dtype=np.int32).reshape(-1, 2))
    if positions is not None:
        network.vertex_data["pos"] = dict(enumerate(map(tuple, positions.tolist())))
    return network


def _first_connected(size: int, draw: Callable[[], Edges], remedy: str) -> Edges:
    for _ in range(max(5, min(MOST_DRAWS, 10**7 // size))):
        edges = np.ascontiguousarray(draw(), dtype=np.int32).reshape(-1, 2)
        if Graph(size, edges).components(np.ones(size, dtype=bool)).max() == 0:
            return edges
    raise InputError(f"no draw was connected; {remedy}")


def _require_room(edges: float) -> None:
    if edges > MOST_EDGES:
        raise InputError(f"about {edges:,.0f} edges is past the limit of {MOST_EDGES:,}")


def random(rng: Random, *, n: Size, p: Probability) -> Network:
    """Each pair is an edge with probability p; disconnected draws are dismissed."""
    pairs = n * (n - 1) // 2
    _require_room(pairs * p)

    def draw() -> Edges:
        return pairs_at(n, np.sort(rng.choice(pairs, rng.binomial(pairs, p), replace=False)))

    return _network(n, _first_connected(n, draw, "raise p"))


def regular(rng: Random, *, n: Size, degree: Natural) -> Network:
    """A random graph in which every vertex has the same degree."""
    import networkx as nx

    if degree >= n or n * degree % 2:
        raise InputError("a regular graph needs degree < n, and n * degree even")
    _require_room(n * degree / 2)

    def draw() -> Edges:
        return np.array(nx.random_regular_graph(degree, n, seed=int(rng.integers(2**31))).edges)

    return _network(n, _first_connected(n, draw, "raise the degree"))


def grid(rng: Random, *, rows: Size, columns: Size) -> Network:
    """The complete grid."""
    return incomplete_grid(rng, rows=rows, columns=columns, missing=0)


def incomplete_grid(rng: Random, *, rows: Size, columns: Size, missing: Natural) -> Network:
    """A grid less some random edges (Brüggemann and Radzik).

    Disconnected draws are dismissed, as in the report. If none is connected, edges are removed
    in random order, sparing each that has become a bridge.
    """
    size = rows * columns
    _require_room(2 * size)
    cell = np.arange(size, dtype=np.int32).reshape(rows, columns)
    across = np.column_stack([cell[:, :-1].ravel(), cell[:, 1:].ravel()])
    edges = np.concatenate([across, np.column_stack([cell[:-1].ravel(), cell[1:].ravel()])])
    if missing > len(edges) - (size - 1):
        raise InputError(
            f"a connected {rows} x {columns} grid can miss at most {len(edges) - size + 1} edges"
        )
    try:
        kept = _first_connected(
            size, lambda: edges[np.sort(rng.permutation(len(edges))[missing:])], ""
        )
    except InputError:
        order = rng.permutation(edges)
        tree = first_spanning_tree(size, order)
        spare = order[~np.isin(edge_keys(size, order), edge_keys(size, tree))]
        kept = np.concatenate([tree, spare[: len(spare) - missing]])
    return _network(
        size, kept, np.column_stack(np.divmod(np.arange(size), columns)[::-1]).astype(float)
    )


def type1(rng: Random, *, n: Size, density: Annotated[int, Range(1, 5)] = 1) -> Network:
    """A random tree plus density * 1.5 * ceil(sqrt(n)) edges, the sizes of Carrabs et al."""
    count = min(n - 1 + int(density * 1.5 * math.ceil(math.sqrt(n))), n * (n - 1) // 2)
    later = np.arange(1, n)
    keys = edge_keys(n, rng.permutation(n)[np.column_stack([rng.integers(later), later])])
    while len(keys) < count:
        pairs = rng.integers(n, size=(count - len(keys), 2))
        keys = sorted_unique(
            np.concatenate([keys, edge_keys(n, pairs[pairs[:, 0] != pairs[:, 1]])])
        )
    return _network(n, np.column_stack(np.divmod(keys, n)))


def unit_disk(rng: Random, *, n: Size, degree: Positive = 10) -> Network:
    """Random points in a square, joined within the radius that gives about this mean degree.

    A large draw is almost never connected, so points outside the largest component are drawn
    again until they join it.
    """
    _require_room(n * min(degree, n) / 2)
    side = math.sqrt(n * math.pi / degree)
    points = rng.random((n, 2)) * side
    for _ in range(MOST_DRAWS):
        # In this order, vertices that are close in the plane are close in memory.
        points = points[np.lexsort((points[:, 0], points[:, 1] // 1))]
        edges = _pairs_within_one(points, side)
        labels = Graph(n, edges).components(np.ones(n, dtype=bool))
        stray = labels != np.argmax(np.bincount(labels))
        if not stray.any():
            return _network(n, edges, points)
        points[stray] = rng.random((int(stray.sum()), 2)) * side
    raise InputError("no draw was connected; raise the degree")


def _pairs_within_one(points: Reals, side: float) -> Edges:
    """The points are sorted by unit strip, then along it."""
    stride = side + 3
    along = points[:, 1] // 1 * stride + points[:, 0]
    own = np.arange(len(points))
    found = []
    for start, shift in ((own + 1, 0), (np.searchsorted(along, along + stride - 1), stride)):
        counts = np.searchsorted(along, along + shift + 1) - start
        first = np.repeat(own, counts)
        second = np.arange(len(first)) + np.repeat(start - np.cumsum(counts) + counts, counts)
        close = ((points[first] - points[second]) ** 2).sum(axis=1) <= 1
        found.append(np.column_stack([first[close], second[close]]).astype(np.int32))
    return np.concatenate(found)


FAMILIES: dict[str, Callable[..., Network]] = {
    "random": random,
    "regular": regular,
    "grid": grid,
    "incomplete-grid": incomplete_grid,
    "type1": type1,
    "unit-disk": unit_disk,
}


def generate_network(family: str, seed: int, parameters: dict[str, Any]) -> Network:
    if family not in FAMILIES:
        raise unknown_choice("family", family, FAMILIES)
    accepted = option_parameters(FAMILIES[family])
    checked = checked_options(parameters, {name: p.annotation for name, p in accepted.items()})
    if lacking := [
        name for name, p in accepted.items() if p.default is p.empty and name not in checked
    ]:
        raise InputError(f"the family {family!r} needs: {', '.join(lacking)}")
    return FAMILIES[family](np.random.default_rng(seed % 2**63), **checked)


def generate(family: str, *, seed: int = 0, **parameters: Any) -> "nx.Graph[Any]":
    """A connected graph of a family. Grids and unit-disk graphs have the node attribute `pos`.

    The families are random(n, p), regular(n, degree), grid(rows, columns),
    incomplete-grid(rows, columns, missing), type1(n, density) and unit-disk(n, degree).

    Examples
    --------
    >>> generate("incomplete-grid", rows=4, columns=5, missing=3).number_of_edges()
    28
    """
    return generate_network(family, seed, parameters).to_networkx()
