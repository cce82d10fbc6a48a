"""Finds who talks to whom once more, by other means than the solver's, for a plan's proof."""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from mlst_exact.certify.proof_format import require
from mlst_exact.problem.arrays import NO_EDGES, Edges, Mask, Reals, edge_keys, sorted_unique
from mlst_exact.problem.lengths import link_lengths
from mlst_exact.problem.positions import Positions, positions_of
from mlst_exact.problem.request import Request
from mlst_exact.problem.talking import ROUNDING

Later = Iterator[tuple[int, list[int]]]  # each site, with those that talk to it and come later


def by_reach(size: int, links: Edges, lengths: Reals, reach: float) -> Later:
    """Dijkstra's method, on the lengths as whole multiples of one unit, so that no sum is rounded."""
    exact = list(map(Fraction, lengths.tolist()))
    units = math.lcm(*(length.denominator for length in exact))
    limit = int(Fraction(reach) * (1 + Fraction(ROUNDING)) * units)
    around: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for (u, v), length in zip(links.tolist(), exact, strict=True):
        around[u].append((v, int(length * units)))
        around[v].append((u, int(length * units)))
    for source in range(size):
        reached, front = set(), [(0, source)]
        while front:
            distance, site = heapq.heappop(front)
            if site not in reached:
                reached.add(site)
                for other, step in around[site]:
                    if distance + step <= limit and other not in reached:
                        heapq.heappush(front, (distance + step, other))
        yield source, [site for site in reached if site > source]


def by_radius(positions: Positions, radius: float) -> Later:
    """A sweep along the longest axis. On the Earth, angles are taken between points in space."""
    limit, points = radius * (1 + ROUNDING) + positions.noise, positions.in_space
    along = points[:, np.ptp(points, axis=0).argmax()]
    order = np.argsort(along)
    ends = np.searchsorted(along[order], along[order] + 2 * limit, side="right")
    points = points[order]
    for at, end in enumerate(ends.tolist()):
        point, others = points[at], points[at + 1 : end]
        distances = np.hypot.reduce(others - point, axis=1)
        if positions.is_geographic:
            opposite = np.hypot.reduce(others + point, axis=1)
            distances = 2 * positions.reference.earth_radius * np.arctan2(distances, opposite)
        yield int(order[at]), order[at + 1 : end][distances <= limit].tolist()


def _arcs(request: Request, limit: float, first: Mask, second: Mask) -> Edges:
    """The pairs within the limit that lead from the first set to the second."""
    network = request.network
    if request.terms.radius is not None:
        later = by_radius(positions_of(network), limit)
    else:
        later = by_reach(network.size, *link_lengths(network, request.terms.length), limit)
    found = [NO_EDGES]
    for site, near in later:
        others = np.array(near, dtype=int)
        for ends, way in (
            (others[first[site] & second[others]], 1),
            (others[second[site] & first[others]], -1),
        ):
            found.append(np.column_stack([np.full(len(ends), site), ends])[:, ::way])
    return np.concatenate(found)


def check_talking(request: Request) -> None:
    """Raises unless the request's pairs are exactly those that talk and matter."""
    network, terms = request.network, request.terms
    if terms.limit is None or (terms.radius is None and not len(network.edges)):
        return
    differ = "the checker finds other pairs of sites that talk than the solver did"
    everyone = np.ones(network.size, dtype=bool)
    arcs = _arcs(
        request, terms.limit, *((everyone, everyone) if request.is_plain else request.talkers)
    )
    require(
        np.array_equal(sorted_unique(edge_keys(network.size, arcs)), request.talking.simple_keys),
        differ,
    )
    if terms.access is not None:
        arcs = _arcs(request, terms.access, request.asked & ~request.is_gateway, request.may_relay)
        own, theirs = (
            np.sort(pairs @ np.array([network.size, 1])) for pairs in (arcs, request.accesses)
        )
        require(np.array_equal(own, theirs), differ)
