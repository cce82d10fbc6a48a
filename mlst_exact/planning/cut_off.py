"""Names the sites that no relay can join to the others, and the least limit that would."""

from dataclasses import replace
from decimal import ROUND_CEILING, Context

import numpy as np

from mlst_exact.planning.layout import Layout
from mlst_exact.problem.arrays import Edges, Ints, Mask, Reals, component_leaders
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.lengths import link_lengths, shortest_of_parallel
from mlst_exact.problem.positions import Positions, positions_of
from mlst_exact.problem.request import Request
from mlst_exact.problem.talking import ROUNDING, length_matrix


def rounded_up(distance: float) -> str:
    """So that the figure works when it is given back."""
    short = Context(7, ROUND_CEILING).create_decimal(distance * (1 - ROUNDING / 2))
    return f"{float(short):.12g}"


def _least_reach(links: Edges, lengths: Reals, allowed: Mask) -> float | None:
    """None if the links do not join all sites. By Mehlhorn's method: each site goes with its nearest
    relay, and a link between two such regions stands for the path between their relays."""
    from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

    size, relays = len(allowed), np.flatnonzero(allowed)
    matrix = length_matrix(size, links, lengths)
    away, _, region = dijkstra(matrix, indices=relays, min_only=True, return_predecessors=True)
    if not np.isfinite(away).all():
        return None
    paths = shortest_of_parallel(size, region[links], lengths + away[links].sum(axis=1))
    tree = minimum_spanning_tree(length_matrix(size, *paths))
    return max(float(tree.max()), float(away.max())) if tree.nnz == len(relays) - 1 else None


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


def least_radius(positions: Positions, part: Ints) -> float:
    """By Boruvka's method on the parts."""
    space, radius = positions.in_space, 0.0
    while part.max():
        pairs = _nearest_foreigners(space, part)
        radius = max(radius, float(positions.distances(pairs).max()))
        leaders = component_leaders(int(part.max()) + 1, part[pairs])
        part = np.unique(leaders, return_inverse=True)[1][part]
    return radius


def _radius_for(request: Request, instance: Instance, allowed: Mask) -> float:
    from scipy.spatial import KDTree

    everywhere = positions_of(request.network)
    relays, others = np.flatnonzero(allowed), np.flatnonzero(~allowed)
    space = everywhere.in_space
    nearest = relays[KDTree(space[relays]).query(space[others])[1]]
    to_serve = everywhere.distances(np.column_stack([others, nearest])).max(initial=0)
    among_relays = replace(everywhere, points=everywhere.points[relays])
    return max(to_serve, least_radius(among_relays, instance.native.components(allowed)[relays]))


def least_limit(request: Request, instance: Instance) -> str:
    """Advice on the least radius or reach at which the sites that may relay join all."""
    network, wishes = request.network, request.terms
    allowed = ~request.mask(request.force_leaves)
    if not request.is_plain or not allowed.any() or instance.is_backbone(allowed):
        return ""
    if wishes.radius is not None:
        radius = _radius_for(request, instance, allowed)
        return f"; the least radius that joins all is {rounded_up(radius)}"
    if wishes.reach is None or not len(network.edges):
        return ""
    reach = _least_reach(*link_lengths(network, wishes.length), allowed)
    if reach is None:
        return "; no reach joins all, as the links themselves do not"
    return f"; the least reach that joins all is {rounded_up(reach)}"


def cut_off_sites(layout: Layout, served: Mask) -> str | None:
    part = layout.links.native.components(np.ones(layout.size, dtype=bool))
    chief = np.bincount(part[served]).argmax() if layout.hub < 0 else part[layout.hub]
    outside = served & (part != chief)
    if not outside.any():
        return None
    others = "the other sites" if layout.hub < 0 else "the gateways"
    return (
        f"{layout.names(outside, 12)} {'is' if outside.sum() == 1 else 'are'} cut off from {others}"
    )
