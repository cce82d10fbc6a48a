"""The least sets of relays whose loss parts the others."""

from collections import Counter
from itertools import chain, combinations
from math import comb

import numpy as np

from mlst_exact.certify.plan import small_cut
from mlst_exact.certify.route_graph import RouteGraph
from mlst_exact.certify.suspects import blocks_of
from mlst_exact.problem.arrays import Mask

STEPS_PER_EDGE = 30  # the search for blocks is in Python


def small_cuts(graph: RouteGraph, relays: Mask, work: float) -> tuple[list[set[int]], bool]:
    """Those of fewer sites than the connectivity, and whether that is all of them. They can be
    exponentially many, so the larger ones are left once it would take over `work` edges to read."""
    request, sites = graph.request, np.flatnonzero(relays).tolist()
    if (first := small_cut(request, relays)) is None:
        return [], True
    found: dict[frozenset[int], None] = {}
    for size in range(min(request.terms.connectivity, len(sites)) - 1):
        if (
            size
            and comb(len(sites), size) * (len(graph.edges) + graph.size) * STEPS_PER_EDGE > work
        ):
            return list(map(set, found)) or [first] * bool(first), False
        smaller = list(found)
        for lost in map(frozenset, combinations(sites, size)):
            if any(own <= lost for own in smaller):
                continue
            blocks = blocks_of(graph, graph.padded(relays & ~request.mask(lost)))
            shared = sorted(site for site, count in Counter(chain(*blocks)).items() if count > 1)
            cuts = (lost | {site} for site in shared)
            found |= {cut: None for cut in cuts if not any(own <= cut for own in smaller)}
    return list(map(set, found)), True
