"""Finds who stops talking when a link is cut, by measuring the reach again without it."""

import numpy as np

from mlst_exact.problem.arrays import NO_EDGES, Edges, Reals, edge_keys
from mlst_exact.problem.lengths import link_lengths
from mlst_exact.problem.request import Request
from mlst_exact.problem.talking import length_matrix, on_a_grid


def link_failures(
    request: Request, failing: Edges, pairs: Edges, sites: Edges, reaches: Reals
) -> tuple[Edges, Edges]:
    """A row for each pair that one of the failing links parts: the link, and the pair. `sites` has those that each pair
    stands for, and `reaches` the limit of each."""
    from scipy.sparse.csgraph import dijkstra

    network, terms = request.network, request.terms
    if not (len(failing) and len(pairs)):
        return NO_EDGES, NO_EDGES
    if terms.reach is None:
        fails = np.isin(edge_keys(network.size, sites), edge_keys(network.size, failing))
        return np.sort(sites[fails]), pairs[fails]
    (links, lengths), cut, parted = link_lengths(network, terms.length), [NO_EDGES], [NO_EDGES]
    for reach in np.unique(reaches).tolist():
        gridded, limit = on_a_grid(lengths, reach)
        matrix, own = length_matrix(network.size, links, gridded), np.flatnonzero(reaches == reach)
        for number in np.flatnonzero(
            np.isin(edge_keys(network.size, links), edge_keys(network.size, failing))
        ):
            link = links[number]
            # A pair that needs the link has both its sites within reach of it, as is any way round.
            away = dijkstra(matrix, indices=link, limit=2 * limit, min_only=True)
            near = own[away[sites[own]].sum(axis=1) <= limit]
            ball = np.flatnonzero(away <= 2 * limit)
            is_kept = np.isfinite(away[links]).all(axis=1) & (np.arange(len(links)) != number)
            rest = length_matrix(len(ball), np.searchsorted(ball, links[is_kept]), gridded[is_kept])
            ends = np.searchsorted(ball, sites[near])
            sources, row = np.unique(ends[:, 0], return_inverse=True)
            lost = near[dijkstra(rest, indices=sources, limit=limit)[row, ends[:, 1]] > limit]
            cut.append(np.tile(np.sort(link), (len(lost), 1)))
            parted.append(pairs[lost])
    return np.concatenate(cut), np.concatenate(parted)
