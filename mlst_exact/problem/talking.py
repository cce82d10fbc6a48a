"""Who talks to whom: the pairs of sites within a reach along links, or within a radius."""

import math
from typing import Any

import numpy as np

from mlst_exact.problem.arrays import Edges, Reals, edge_keys
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import is_length
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import Positions, has_positions, positions_of
from mlst_exact.problem.statement import as_number

# A distance that equals the limit in decimals is within it, though 0.1 + 0.2 > 0.3 in binary.
ROUNDING = 1e-13
MOST_PAIRS = 50_000_000
SOURCES_AT_ONCE = 128
SAMPLES = 32


def _check_count(pairs: int, limit: str) -> None:
    if pairs > MOST_PAIRS:
        raise InputError(f"under this {limit}, over {MOST_PAIRS:,} pairs of sites talk: too many")


def length_attribute(network: Network, given: str | None) -> tuple[str | None, str | None]:
    """The links' attribute that holds their lengths, or None for coordinates; and a note on it."""
    known = ", ".join(map(str, network.edge_data)) or "none"
    if given is not None:
        if given not in network.edge_data and len(network.edges):
            raise InputError(f"no link has the length {given!r} (they have: {known})")
        return given, None
    names = ["length"] if "length" in network.edge_data else [*filter(is_length, network.edge_data)]
    if len(names) > 1:
        raise InputError(f"the lengths may be {' or '.join(names)}; say which with --length")
    if not names and has_positions(network):
        unit = "great circles in km" if positions_of(network).is_geographic else "straight lines"
        way_on = f"; --length names an attribute instead ({known})" * bool(network.edge_data)
        return (
            None,
            f"the links have no lengths, so they were measured between coordinates, as {unit}{way_on}",
        )
    if not names and "weight" not in network.edge_data:
        raise InputError(
            "a reach needs the links' lengths or the sites' coordinates; --length names the "
            f"attribute (length= in Python; the links have: {known})"
        )
    name = names[0] if names else "weight"
    return name, None if name == "length" else f"the links' {name} was taken as their length"


def link_lengths(network: Network, attribute: str | None) -> tuple[Edges, Reals]:
    """Without loops, and with only the shortest of parallel links."""
    kept = np.flatnonzero(network.edges[:, 0] != network.edges[:, 1])
    links = network.edges[kept]
    if attribute is None:
        lengths = positions_of(network).distances(links)
    else:
        lengths = np.zeros(len(links))
        for i, (u, v) in enumerate(network.label_pairs(links)):
            value = network.edge_data[attribute][kept[i]]
            if value is None:
                raise InputError(f"the link {u!r} - {v!r} has no length {attribute!r}")
            lengths[i] = as_number(value, f"the length of the link {u!r} - {v!r}")
            if lengths[i] < 0:
                raise InputError(f"the length of the link {u!r} - {v!r} is negative: {value}")
    return shortest_of_parallel(network.size, links, lengths)


def shortest_of_parallel(size: int, links: Edges, lengths: Reals) -> tuple[Edges, Reals]:
    order = np.argsort(lengths, kind="stable")
    order = order[links[order, 0] != links[order, 1]]
    first = order[np.unique(edge_keys(size, links[order]), return_index=True)[1]]
    return links[first], lengths[first]


def length_matrix(size: int, links: Edges, lengths: Reals) -> Any:
    from scipy.sparse import csr_array

    ends = np.concatenate([links, links[:, ::-1]]).astype(np.int32)
    # SciPy would take a length of 0 for no link.
    values = np.tile(np.maximum(lengths, np.finfo(float).tiny), 2)
    return csr_array((values, tuple(ends.T)), shape=(size, size))


def _pairs_at_least(matrix: Any, limit: float) -> int:
    """From a sample of sites, with a margin of five standard errors. It ends once that is clear
    of MOST_PAIRS on either side."""
    from scipy.sparse.csgraph import dijkstra

    size, shares = matrix.shape[0], [0.0]  # a site that talks to none keeps the margin above zero
    for source in np.random.default_rng(0).permutation(size)[: 16 * SAMPLES].tolist():
        heard = np.count_nonzero(dijkstra(matrix, indices=source, limit=limit) <= limit) - 1
        shares.append(heard * size / 2)
        mean, margin = np.mean(shares), 5 * np.std(shares) / len(shares) ** 0.5
        if len(shares) > SAMPLES and abs(mean - MOST_PAIRS) > margin:
            break
    return int(mean - margin)


def within_reach(size: int, links: Edges, lengths: Reals, reach: float) -> Edges:
    """Sources are taken in groups of near ones, each searched in the ball around it alone."""
    from scipy.sparse.csgraph import dijkstra, reverse_cuthill_mckee

    limit = reach * (1 + ROUNDING) + 1e-290
    # On this grid every sum up to the limit is exact, however long the path.
    grid = math.ulp(limit)
    matrix = length_matrix(size, links, np.floor(np.minimum(lengths, 2 * limit) / grid) * grid)
    if size**2 > 2 * MOST_PAIRS:
        _check_count(_pairs_at_least(matrix, limit), "reach")
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    found, count = [], 0
    for start in range(0, size, SOURCES_AT_ONCE):
        sources = order[start : start + SOURCES_AT_ONCE]
        ball = np.flatnonzero(
            dijkstra(matrix, indices=sources, limit=limit, min_only=True) <= limit
        )
        distances = dijkstra(
            matrix[ball][:, ball], indices=np.searchsorted(ball, sources), limit=limit
        )
        rows, columns = np.nonzero((distances <= limit) & (sources[:, None] < ball))
        found.append(np.column_stack([sources[rows], ball[columns]]).astype(np.int32))
        _check_count(count := count + len(rows), "reach")
    return np.concatenate(found)


def within_radius(positions: Positions, radius: float) -> Edges:
    from scipy.spatial import KDTree

    limit = radius * (1 + ROUNDING) + positions.noise
    tree, wider = KDTree(positions.in_space), limit * (1 + 1e-9) + positions.noise
    if tree.n**2 > 2 * MOST_PAIRS:
        _check_count((tree.count_neighbors(tree, wider) - tree.n) // 2, "radius")
    pairs: Edges = tree.query_pairs(wider, output_type="ndarray").astype(np.int32)
    return pairs[positions.distances(pairs) <= limit]
