"""Checks that no plan serves more worth than one that skips some."""

import numpy as np

from mlst_exact.certify.plan import widest_sets
from mlst_exact.certify.proof_format import require
from mlst_exact.certify.service import Routes, relays_heard
from mlst_exact.problem.arrays import Edges, Mask
from mlst_exact.problem.request import Request

SERVES_MORE = "the plan skips sites that another would serve"


def _largest_clique(request: Request, pairs: Edges, least: int) -> int:
    """Its worth, or less if that is under `least`. The pairs of sites come in both directions."""
    import networkx as nx

    degrees, fewest = np.bincount(pairs[:, 0]), request.fewest_worth(least)
    graph: nx.Graph[int] = nx.Graph(pairs[(degrees[pairs] >= fewest - 1).all(axis=1)].tolist())
    graph = nx.k_core(graph, fewest - 1)
    nx.set_node_attributes(
        graph, {site: int(request.worth_steps[site]) for site in graph}, "weight"
    )
    return int(nx.max_weight_clique(graph)[1])


def most_without_relays(request: Request, least: int) -> int:
    """The steps of worth that a plan with no relay can serve, if they are at least so many."""
    asked, fewest = np.flatnonzero(request.asked), request.fewest_worth(least)
    if not request.allows_direct_talk or not len(asked):
        return 0
    some = request.mask(asked[: max(len(asked) - fewest + 1, 0)].tolist())  # any such set meets it
    if np.bincount(request.pairs((some, request.asked))[:, 0]).max(initial=0) < fewest - 1:
        return 0
    pairs = request.pairs((request.asked, request.asked))
    return max(_largest_clique(request, pairs, least), int(request.worth_steps.max()))


def check_serves_most(request: Request, worth: int, tries_subsets: bool) -> None:
    """The worth is in steps. Without `tries_subsets` it leaves out the plans that it would take a search
    for cliques to find."""
    terms, fixed = request.terms, request.mask(request.force_relays) | request.is_gateway

    def worth_of(sites: Mask) -> int:
        return int(request.worth_steps[sites].sum())

    def covered_by(relays: Mask) -> Mask:
        return request.asked & (relays | (relays_heard(request, relays) >= terms.coverage))

    def is_hopeless(relays: Mask) -> bool:
        is_small = 1 < terms.connectivity >= relays.sum()
        return bool(is_small or (fixed & ~relays).any() or worth_of(covered_by(relays)) <= worth)

    for relays in widest_sets(request, is_hopeless):
        sites, routes, limit = covered_by(relays), Routes(request, relays), terms.max_hops or 0
        most = worth_of(sites)
        if request.limits_hops and request.roles.gateways:
            most = worth_of(sites & routes.near_gateways(limit))
        elif request.limits_hops and not tries_subsets:
            continue
        elif request.limits_hops:
            ends = np.flatnonzero(sites)
            pairs = np.argwhere(routes.hops(ends + routes.first_end)[:, ends] <= limit)
            most = _largest_clique(request, ends[pairs[pairs[:, 0] != pairs[:, 1]]], worth + 1)
            most = max(most, int(request.worth_steps[ends].max()))
        require(most <= worth, SERVES_MORE)
    require(not tries_subsets or most_without_relays(request, worth + 1) <= worth, SERVES_MORE)
