"""Checks that no plan serves more worth than one that skips some."""

from collections.abc import Iterator

import numpy as np

from mlst_exact.certify.plan import widest_sets
from mlst_exact.certify.proof_format import require
from mlst_exact.certify.service import Routes, relays_heard
from mlst_exact.problem.arrays import Edges, Mask
from mlst_exact.problem.request import Request

SERVES_MORE = "the plan skips sites that another would serve"


def _best_clique(request: Request, pairs: Edges, among: Mask, least: int) -> Mask:
    """Or a worse one, if it is worth under `least` steps. The pairs of sites come in both directions."""
    import networkx as nx

    degrees, fewest = np.bincount(pairs[:, 0]), request.fewest_worth(least)
    graph: nx.Graph[int] = nx.Graph(pairs[(degrees[pairs] >= fewest - 1).all(axis=1)].tolist())
    graph = nx.k_core(graph, fewest - 1)
    graph.add_nodes_from(sorted(np.flatnonzero(among).tolist(), key=request.worth_steps.item)[-1:])
    nx.set_node_attributes(
        graph, {site: int(request.worth_steps[site]) for site in graph}, "weight"
    )
    return request.mask(nx.max_weight_clique(graph)[0])


def served_without_relays(request: Request, least: int) -> Mask:
    """The most that a plan with no relay can serve, if that is worth at least so many steps."""
    asked, fewest = np.flatnonzero(request.asked), request.fewest_worth(least)
    if not request.allows_direct_talk or not len(asked):
        return request.mask(())
    some = request.mask(asked[: max(len(asked) - fewest + 1, 0)].tolist())  # any such set meets it
    if np.bincount(request.pairs((some, request.asked))[:, 0]).max(initial=0) < fewest - 1:
        return request.mask(())
    return _best_clique(
        request, request.pairs((request.asked, request.asked)), request.asked, least
    )


def most_without_relays(request: Request, least: int) -> int:
    return int(request.worth_steps[served_without_relays(request, least)].sum())


def within_hops(request: Request, routes: Routes, sites: Mask, least: int) -> Mask:
    """The most of these that keep to the hop limit, if that is worth at least so many steps."""
    ends = np.flatnonzero(sites)
    pairs = np.argwhere(routes.hops(ends + routes.first_end)[:, ends] <= request.terms.max_hops)
    return _best_clique(request, ends[pairs[pairs[:, 0] != pairs[:, 1]]], sites, least)


def served_by_better(request: Request, worth: int, tries_subsets: bool) -> Iterator[Mask]:
    """What plans serve that are worth more steps than these, the best among them. Without
    `tries_subsets` it leaves out those that it would take a search for cliques to find."""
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
        if request.limits_hops and request.roles.gateways:
            sites = sites & routes.near_gateways(limit)
        elif request.limits_hops and not tries_subsets:
            continue
        elif request.limits_hops:
            sites = within_hops(request, routes, sites, worth + 1)
        if worth_of(sites) > worth:
            yield sites
    if tries_subsets and worth_of(sites := served_without_relays(request, worth + 1)) > worth:
        yield sites


def check_serves_most(request: Request, worth: int, tries_subsets: bool) -> None:
    require(next(served_by_better(request, worth, tries_subsets), None) is None, SERVES_MORE)
