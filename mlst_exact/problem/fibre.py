"""The links that a hop follows under a reach."""

import numpy as np

from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.lengths import link_lengths
from mlst_exact.problem.request import Request
from mlst_exact.problem.talking import searches_along_links


def paths_of_hops(request: Request, hops: Edges) -> list[list[int]]:
    """The sites from one end of each hop to the other; only its ends if they are out of reach."""
    network, terms = request.network, request.terms
    paths: list[list[int]] = hops.tolist()
    if terms.reach is None or not (len(hops) and len(network.edges)):
        return paths
    most, links = max(terms.reach, terms.access or 0), link_lengths(network, terms.length)
    for own, rows, ball, _, onward in searches_along_links(network.size, *links, hops[:, 1], most):
        sites, starts = ball.tolist(), np.searchsorted(ball[:-1], hops[own, 0]).tolist()
        for hop, row, at in zip(own.tolist(), rows.tolist(), starts, strict=True):
            path = []
            while at >= 0:
                path.append(sites[at])
                at = onward.item(row, at)
            if [path[0], path[-1]] == paths[hop]:
                paths[hop] = path
    return paths
