"""The graph on which routes run, and which pairs some relays join there.

Under `access`, routes begin and end at the vertex n + i of a site i. The gateways are joined at 2n.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from mlst_exact.certify.failures import link_failures
from mlst_exact.problem.arrays import (
    NO_EDGES,
    Edges,
    Ints,
    Mask,
    Reals,
    component_leaders,
    edge_keys,
    positions_by_label,
)
from mlst_exact.problem.lengths import link_lengths
from mlst_exact.problem.positions import positions_of
from mlst_exact.problem.request import Request
from mlst_exact.problem.talking import length_matrix

SOURCES_AT_ONCE = 256
Failure = tuple[int, ...]  # a site that stops relaying, or a link's two sites


class RouteGraph:
    def __init__(
        self,
        request: Request,
        failures: tuple[Edges, Edges] | None = None,
        talking: Edges | None = None,
    ) -> None:
        """Without `failures` it works them out. By default only the pairs that matter talk."""
        self.relays_fail = request.terms.survives_relays
        self.links_that_fail = (
            request.network.simple_edges if request.terms.survives_links else NO_EDGES
        )
        talking = request.talking.simple_edges if talking is None else talking
        self.request, self.sites, self._given = request, request.network.size, failures
        self.size, self.hub = 2 * self.sites + 1, 2 * self.sites
        self.end_of = (
            np.arange(self.sites)
            + self.sites * (request.terms.access is not None) * ~request.is_gateway
        )
        hops = [talking, request.accesses + np.array([self.sites, 0])]
        own = np.flatnonzero(request.asked & request.may_relay & (self.end_of >= self.sites))
        gateways = np.flatnonzero(request.is_gateway)
        free = [
            np.column_stack([own, own + self.sites]),
            np.column_stack([gateways, 0 * gateways + self.hub]),
        ]
        self.edges = np.concatenate(hops + free)
        self.hop_count = len(self.edges) - len(own) - len(gateways)  # the hops come first
        self.candidates = self.padded(request.may_relay)

    def padded(self, relays: Mask) -> Mask:
        return np.concatenate([relays, np.zeros_like(relays), [bool(self.request.roles.gateways)]])

    @cached_property
    def hops(self) -> Reals:
        """By edge. Two gateways are one hop apart."""
        return np.where(
            self.edges[:, 1] == self.hub, 0.5, np.arange(len(self.edges)) < self.hop_count
        )

    @cached_property
    def lengths(self) -> Reals:
        from scipy.sparse.csgraph import dijkstra

        network, terms = self.request.network, self.request.terms
        sites, lengths = self.edges[: self.hop_count] % self.sites, np.zeros(len(self.edges))
        if terms.radius is not None:
            lengths[: self.hop_count] = positions_of(network).distances(sites)
        elif terms.reach is None or not len(sites):
            lengths[: self.hop_count] = 1
        else:
            matrix = length_matrix(self.sites, *link_lengths(network, terms.length))
            limit = 1.001 * max(terms.reach, terms.access or 0) + 1e-280
            groups = np.unique(sites[:, 0], return_inverse=True)[1] // SOURCES_AT_ONCE
            for own in positions_by_label(groups, groups.max() + 1):
                sources, row = np.unique(sites[own, 0], return_inverse=True)
                near = dijkstra(matrix, indices=sources, limit=limit, min_only=True) <= limit
                place = np.cumsum(near) - 1
                away = dijkstra(matrix[near][:, near], indices=place[sources], limit=limit)
                lengths[own] = away[row, place[sites[own, 1]]]
        return lengths

    @cached_property
    def failures(self) -> dict[tuple[int, int], Ints]:
        """For each link, the edges that go with it."""
        terms, hops = self.request.terms, self.edges[: self.hop_count]
        reaches = np.where(hops[:, 0] < self.sites, terms.reach or 0, terms.access or 0)
        links, pairs = self._given or link_failures(
            self.request, self.links_that_fail, hops, hops % self.sites, reaches
        )
        order = np.argsort(keys := edge_keys(self.size, self.edges))
        lost = order[np.searchsorted(keys[order], edge_keys(self.size, pairs))]
        distinct, which = np.unique(edge_keys(self.sites, links), return_inverse=True)
        named = (divmod(key, self.sites) for key in distinct.tolist())
        return dict(
            zip(named, (lost[own] for own in positions_by_label(which, len(distinct))), strict=True)
        )

    def let_fail(self, links: Edges) -> None:
        if links is not self.links_that_fail:
            self.links_that_fail = links
            vars(self).pop("failures", None)

    def cut_by(self, failure: Failure) -> tuple[int, ...] | None:
        """The one vertex or edge that fails, or None if it is several edges."""
        if len(failure) == 1:
            return failure
        lost = self.edges[self.failures[failure[0], failure[1]]]
        return tuple(sorted(lost[0].tolist())) if len(lost) == 1 else None

    def route_matrix(self, relays: Mask, lengths: Reals, sources: Ints) -> Any:
        """A route leaves from a copy of its source, `size` further on, since that may not relay."""
        from scipy.sparse import csr_array

        arcs, lengths = (
            np.concatenate([self.edges, self.edges[:, ::-1]]),
            np.tile(lengths, 2) + 1e-300,
        )
        inner, first = relays[arcs[:, 0]], np.isin(arcs[:, 0], sources)
        arcs = np.concatenate([arcs[inner], arcs[first] + np.array([self.size, 0])]).astype(
            np.int32
        )
        return csr_array(
            (np.append(lengths[inner], lengths[first]), tuple(arcs.T)), shape=(2 * self.size,) * 2
        )

    def routes(self, relays: Mask, lengths: Reals, sources: Ints) -> Iterator[tuple[Ints, Reals]]:
        """Some sources at a time, with the length of the shortest route to each vertex."""
        from scipy.sparse.csgraph import dijkstra

        matrix = self.route_matrix(relays, lengths, sources)
        for start in range(0, len(sources), SOURCES_AT_ONCE):
            some = sources[start : start + SOURCES_AT_ONCE]
            yield some, dijkstra(matrix, indices=some + self.size)[:, : self.size]

    def heard(self, relays: Mask, edges: Edges) -> Any:
        """A sparse matrix: for each vertex, the components of the relays that it is in or beside."""
        from scipy.sparse import csr_array

        first, second = edges.T
        ahead, behind, own = relays[second], relays[first], np.flatnonzero(relays)
        leaders = component_leaders(self.size, edges[ahead & behind])
        ahead, behind = ahead & ~behind, behind & ~ahead
        listeners = np.concatenate([first[ahead], second[behind], own])
        parts = leaders[np.concatenate([second[ahead], first[behind], own])]
        return csr_array(
            (np.ones(len(parts), dtype=bool), (listeners, parts)),
            shape=(self.size,) * 2,
        )
