"""Who talks to whom: the pairs of sites within a reach along links, or within a radius."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from mlst_exact.problem.arrays import NO_EDGES, Edges, Ints, Mask, Reals, positions_by_label
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.positions import Positions

# A distance that equals the limit in decimals is within it, though 0.1 + 0.2 > 0.3 in binary.
ROUNDING = 1e-13
MOST_PAIRS = 50_000_000
SOURCES_AT_ONCE = 128
SAMPLES = 32
LANDMARKS, FEW_LINKS = 8, 3  # the latter for each site
# Two sets. A pair then leads from the first to the second, and may come in both directions.
Between = tuple[Mask, Mask]


def _check_count(pairs: int, limit: str) -> None:
    if pairs > MOST_PAIRS:
        raise InputError(f"under this {limit}, over {MOST_PAIRS:,} pairs of sites talk: too many")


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


def on_a_grid(lengths: Reals, reach: float) -> tuple[Reals, float]:
    """Lengths whose sums are exact up to the limit, however long the path; and that limit."""
    limit = reach * (1 + ROUNDING) + 1e-290
    grid = math.ulp(limit)
    return np.floor(np.minimum(lengths, 2 * limit) / grid) * grid, limit


def searches_along_links(
    size: int, links: Edges, lengths: Reals, sources: Ints, most: float
) -> Iterator[tuple[Ints, Ints, Ints, Reals, Ints]]:
    """Some sources at a time, in the ball around them: their positions among the sources, their rows,
    the ball's sites, and by row and position in the ball the distances and the steps towards the source."""
    from scipy.sparse.csgraph import dijkstra

    matrix, limit = length_matrix(size, links, lengths), most * 1.001 + 1e-280
    groups = np.unique(sources, return_inverse=True)[1] // SOURCES_AT_ONCE
    for own in positions_by_label(groups, groups.max() + 1):
        some, rows = np.unique(sources[own], return_inverse=True)
        ball = np.flatnonzero(dijkstra(matrix, indices=some, limit=limit, min_only=True) <= limit)
        starts = np.searchsorted(ball, some)
        distances, onward = dijkstra(
            matrix[ball][:, ball], indices=starts, limit=limit, return_predecessors=True
        )
        yield own, rows, ball, distances, onward


def along_links(size: int, links: Edges, lengths: Reals, pairs: Edges, most: float) -> Reals:
    """The shortest path of each pair, where none is much longer than `most`."""
    found = np.zeros(len(pairs))
    for own, rows, ball, distances, _ in searches_along_links(
        size, links, lengths, pairs[:, 0], most
    ):
        found[own] = distances[rows, np.searchsorted(ball, pairs[own, 1])]
    return np.where(found > 1e-280, found, 0)


def _by_landmarks(size: int, links: Edges, lengths: Reals, limit: float) -> tuple[Any, Mask]:
    """What the ways by a few central sites show of a dense network: its matrix without links that no
    shortest path within the limit has, and a core of sites that all talk to each other."""
    from scipy.sparse.csgraph import dijkstra

    links, lengths = links[lengths <= limit], lengths[lengths <= limit]
    matrix = length_matrix(size, links, lengths)
    if len(links) <= FEW_LINKS * size:
        return matrix, np.zeros(size, dtype=bool)
    short = links[lengths <= np.partition(lengths, size)[size]]
    landmarks = np.argsort(np.bincount(short.ravel(), minlength=size))[-LANDMARKS:]
    distances = dijkstra(matrix, indices=landmarks, limit=limit)
    for away in distances:
        is_needed = away[links[:, 0]] + away[links[:, 1]] >= lengths
        links, lengths = links[is_needed], lengths[is_needed]
    return length_matrix(size, links, lengths), max(2 * distances <= limit, key=np.count_nonzero)


def _reached(matrix: Any, sources: Mask, limit: float) -> Iterator[tuple[Ints, Ints, Mask]]:
    """Groups of near sources, each with the ball around it, and who reaches whom there."""
    from scipy.sparse.csgraph import dijkstra, reverse_cuthill_mckee

    order = reverse_cuthill_mckee(matrix, symmetric_mode=True)
    order = order[sources[order]]
    for start in range(0, len(order), SOURCES_AT_ONCE):
        some = order[start : start + SOURCES_AT_ONCE]
        ball = np.flatnonzero(dijkstra(matrix, indices=some, limit=limit, min_only=True) <= limit)
        starts = np.searchsorted(ball, some)
        yield some, ball, dijkstra(matrix[ball][:, ball], indices=starts, limit=limit) <= limit


def within_reach(
    size: int, links: Edges, lengths: Reals, reach: float, between: Between | None = None
) -> Edges:
    if between and between[0].sum() > between[1].sum():
        return within_reach(size, links, lengths, reach, between[::-1])[:, ::-1]
    lengths, limit = on_a_grid(lengths, reach)
    matrix, core = _by_landmarks(size, links, lengths, limit)
    if size**2 > 2 * MOST_PAIRS and not between:
        _check_count(_pairs_at_least(matrix, limit), "reach")
    first, second = between or (np.ones(size, dtype=bool),) * 2
    found, count = [NO_EDGES], 0

    def keep(tails: Ints, heads: Ints, is_near: Any) -> None:
        nonlocal count
        is_apart = np.not_equal if between else np.less
        is_wanted = is_apart(tails[:, None], heads) & first[tails, None] & second[heads]
        rows, columns = np.nonzero(is_near & is_wanted)
        tails, heads = tails.astype(np.int32), heads.astype(np.int32)
        found.append(np.column_stack([tails[rows], heads[columns]]))
        _check_count(count := count + len(rows), "reach")

    # A site of the core needs no search of its own: the others' show whom it reaches beyond.
    sources = (first | second) & ~core
    if sources.sum() >= first.sum():
        sources, core = first, np.zeros(size, dtype=bool)
    inner = np.flatnonzero(core)
    for start in range(0, len(inner), SOURCES_AT_ONCE):
        keep(inner[start : start + SOURCES_AT_ONCE], inner, True)
    for some, ball, is_near in _reached(matrix, sources, limit):
        keep(some, ball, is_near)
        keep(ball[core[ball]], some, is_near[:, core[ball]].T)
    return np.concatenate(found)


def within_radius(positions: Positions, radius: float, between: Between | None = None) -> Edges:
    from scipy.spatial import KDTree

    limit, space = radius * (1 + ROUNDING) + positions.noise, positions.in_space
    wider = limit * (1 + 1e-9) + positions.noise
    if between:
        sites = [np.flatnonzero(own).astype(np.int32) for own in between]
        first, second = (KDTree(space[own]) for own in sites)
        if first.n * second.n > MOST_PAIRS:
            _check_count(first.count_neighbors(second, wider), "radius")
        near = first.sparse_distance_matrix(second, wider, output_type="ndarray")
        pairs: Edges = np.column_stack([sites[0][near["i"]], sites[1][near["j"]]])
        is_near: Mask = (positions.distances(np.sort(pairs)) <= limit) & (
            pairs[:, 0] != pairs[:, 1]
        )
        return pairs[is_near]
    tree = KDTree(space)
    if tree.n**2 > 2 * MOST_PAIRS:
        _check_count((tree.count_neighbors(tree, wider) - tree.n) // 2, "radius")
    pairs = tree.query_pairs(wider, output_type="ndarray").astype(np.int32)
    return pairs[positions.distances(pairs) <= limit]


def width_along_links(size: int, links: Edges, lengths: Reals) -> float:
    """About the longest of the shortest paths, by going to the furthest site a few times."""
    from scipy.sparse.csgraph import dijkstra

    matrix, distances = length_matrix(size, links, lengths), np.zeros(size)
    for _ in range(3):
        distances = dijkstra(matrix, indices=int(distances.argmax()))
    return float(distances.max()) if distances.max() > 1e-290 else 0.0


def width_of(positions: Positions) -> float:
    """The same for the distance between two sites."""
    sites, distances = np.arange(len(positions.points)), np.zeros(1)
    for _ in range(3):
        distances = positions.distances(np.column_stack([sites, 0 * sites + distances.argmax()]))
    return float(distances.max())
