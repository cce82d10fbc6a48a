"""Checks that no plan serves more sites than one that skips some."""

import numpy as np

from mlst_exact.certify.plan import widest_sets
from mlst_exact.certify.proof_format import require
from mlst_exact.certify.service import Routes, relays_heard
from mlst_exact.problem.arrays import Edges, Mask
from mlst_exact.problem.request import Request

SERVES_MORE = "the plan skips sites that another would serve"


def _largest_clique(pairs: Edges, least: int) -> int:
    """Or some smaller number, if it has fewer vertices than `least`. The pairs come in both directions."""
    import networkx as nx

    degrees = np.bincount(pairs[:, 0])
    graph: nx.Graph[int] = nx.Graph(pairs[(degrees[pairs] >= least - 1).all(axis=1)].tolist())
    return max(nx.max_weight_clique(nx.k_core(graph, least - 1), weight=None)[1], 1)


def most_without_relays(request: Request, least: int) -> int:
    """The sites that a plan with no relay can serve, if they are at least so many."""
    asked = np.flatnonzero(request.asked)
    if not request.allows_direct_talk or not len(asked):
        return 0
    some = request.mask(
        asked[: max(len(asked) - least + 1, 0)].tolist()
    )  # which any such set meets
    if np.bincount(request.pairs((some, request.asked))[:, 0]).max(initial=0) < least - 1:
        return 0
    return _largest_clique(request.pairs((request.asked, request.asked)), least)


def check_serves_most(request: Request, count: int, tries_subsets: bool) -> None:
    """Without `tries_subsets` it leaves out the plans that it would take a search for cliques to find."""
    terms, fixed = request.terms, request.mask(request.force_relays) | request.is_gateway

    def covered_by(relays: Mask) -> Mask:
        return request.asked & (relays | (relays_heard(request, relays) >= terms.coverage))

    def is_hopeless(relays: Mask) -> bool:
        is_small = 1 < terms.connectivity >= relays.sum()
        return bool(is_small or (fixed & ~relays).any() or covered_by(relays).sum() <= count)

    for relays in widest_sets(request, is_hopeless):
        sites, routes, limit = covered_by(relays), Routes(request, relays), terms.max_hops or 0
        most = int(sites.sum())
        if request.limits_hops and request.roles.gateways:
            most = int((sites & routes.near_gateways(limit)).sum())
        elif request.limits_hops and not tries_subsets:
            continue
        elif request.limits_hops:
            ends = np.flatnonzero(sites)
            pairs = np.argwhere(routes.hops(ends + routes.first_end)[:, ends] <= limit)
            most = _largest_clique(pairs[pairs[:, 0] != pairs[:, 1]], count + 1)
        require(most <= count, SERVES_MORE)
    require(not tries_subsets or most_without_relays(request, count + 1) <= count, SERVES_MORE)
