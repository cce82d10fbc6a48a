"""Names the sites that no relay can join to the others, and the least limit that would."""

from decimal import ROUND_CEILING, Context

import numpy as np

from mlst_exact.problem.arrays import Edges, Ints, Reals, component_leaders
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.positions import Positions, positions_of
from mlst_exact.problem.request import Request
from mlst_exact.problem.summary import listed
from mlst_exact.problem.talking import ROUNDING, length_matrix, link_lengths


def _rounded_up(distance: float) -> str:
    """So that the figure works when it is given back."""
    short = Context(7, ROUND_CEILING).create_decimal(distance * (1 - ROUNDING / 2))
    return f"{float(short):.12g}"


def _least_reach(size: int, links: Edges, lengths: Reals) -> float | None:
    """The longest link of a minimum spanning tree, if the links join all sites."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    tree = minimum_spanning_tree(length_matrix(size, links, lengths))
    return float(tree.max()) if tree.nnz == size - 1 else None


def _nearest_foreigners(space: Reals, part: Ints) -> Edges:
    """For each part but the largest, its closest pair with another. Parts differ in some bit."""
    from scipy.spatial import KDTree

    asks = part != np.bincount(part).argmax()
    distance, nearest = np.full(len(part), np.inf), np.zeros(len(part), dtype=int)
    for bit in range(int(part.max()).bit_length()):
        for side in (0, 1):
            is_own = part >> bit & 1 == side
            askers, others = np.flatnonzero(is_own & asks), np.flatnonzero(~is_own)
            if len(askers):
                found, index = KDTree(space[others], balanced_tree=False).query(space[askers])
                closer = found < distance[askers]
                distance[askers[closer]] = found[closer]
                nearest[askers[closer]] = others[index[closer]]
    order = np.argsort(distance)[: asks.sum()]
    sites = order[np.unique(part[order], return_index=True)[1]]
    return np.column_stack([sites, nearest[sites]])


def _least_radius(positions: Positions, part: Ints) -> float:
    """By Boruvka's method on the parts."""
    space, radius = positions.in_space, 0.0
    while part.max():
        pairs = _nearest_foreigners(space, part)
        radius = max(radius, float(positions.distances(pairs).max()))
        leaders = component_leaders(int(part.max()) + 1, part[pairs])
        part = np.unique(leaders, return_inverse=True)[1][part]
    return radius


def cut_off_reason(request: Request, instance: Instance) -> str | None:
    network, wishes = request.network, request.wishes
    part = instance.native.components(np.ones(instance.size, dtype=bool))
    if not part.max():
        return None
    outside = np.flatnonzero(part != np.bincount(part).argmax())
    names = listed([repr(network.labels[site]) for site in outside.tolist()], 12)
    reason = f"{names} {'is' if len(outside) == 1 else 'are'} cut off from the other sites"
    if wishes.radius is not None:
        radius = _least_radius(positions_of(network), part)
        return f"{reason}; the least radius that joins all is {_rounded_up(radius)}"
    if wishes.reach is None or not len(network.edges):
        return reason
    reach = _least_reach(network.size, *link_lengths(network, wishes.length))
    if reach is None:
        return f"{reason}; no reach joins all, as the links themselves do not"
    return f"{reason}; the least reach that joins all is {_rounded_up(reach)}"
