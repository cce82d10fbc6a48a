"""A request as one graph, in which each need of service is a vertex to be dominated.

Under `access`, site i has the twin n + i, which cannot relay and is next to those that could serve it.
The gateways are joined by a hub, the vertex 2n.
"""

from collections.abc import Hashable

import numpy as np

from mlst_exact.problem.arrays import Ints, Mask, sorted_unique
from mlst_exact.problem.instance import Ends, Instance, Wishes
from mlst_exact.problem.request import Request
from mlst_exact.problem.summary import listed


class Layout:
    def __init__(self, request: Request) -> None:
        self.request, terms = request, request.terms
        self.sites = sites = request.network.size
        self.size = sites if request.is_plain else 2 * sites + 1
        self.hub = 2 * sites if request.roles.gateways else -1
        self._first_end = 0 if terms.access is None else sites
        self.ends = self.ends_of(request.asked)
        self.allowed = self.padded(request.may_relay, self.hub >= 0)
        self.required = self.padded(
            request.mask(request.force_relays) | request.is_gateway, self.hub >= 0
        )
        self.owners: Ints | None = None
        # With roles a pair may come in both directions, and the checker sorts them in any case.
        edges = [request.talking.edges if request.is_plain else request.talking.simple_edges]
        if terms.access is not None:
            own = np.flatnonzero(self.ends[sites:-1] & request.may_relay)
            self.owners = np.full(self.size, -1, dtype=np.int32)
            self.owners[own + sites] = own
            edges += [request.accesses + np.array([sites, 0]), np.column_stack([own + sites, own])]
        edges += [np.array([[self.hub, site]]) for site in request.roles.gateways]
        self.links = Instance.from_edges(np.concatenate(edges), np.ones(self.size, dtype=np.int64))
        has_demands = request.demands is not None
        hops = (terms.max_hops or 0) * (request.limits_hops and not has_demands)
        self.wishes = Wishes(
            terms.connectivity,
            terms.coverage,
            hops and hops + (self.hub >= 0),
            has_demands,
            bool(terms.max_stretch),
            bool(terms.survive),
        )

    @property
    def needs_cover(self) -> bool:
        """Whether each end must be next to a relay. One of a demand may talk to its partners."""
        return not self.wishes.demands or self.wishes.coverage > 1

    def padded(self, by_site: np.ndarray, at_hub: object = 0) -> np.ndarray:
        """By vertex, with nothing at the twins."""
        if self.size == self.sites:
            return by_site
        return np.concatenate([by_site, np.zeros_like(by_site), np.array([at_hub], by_site.dtype)])

    def ends_of(self, served: Mask) -> Mask:
        """A gateway serves itself."""
        return np.roll(self.padded(served & ~self.request.is_gateway), self._first_end)

    def end_vertices(self, sites: Ints) -> Ints:
        return np.where(self.request.is_gateway[sites], sites, sites + self._first_end)

    def served_by(self, ends: Mask) -> Mask:
        return ends[self._first_end :][: self.sites] | (
            self.request.asked & self.request.is_gateway
        )

    def label(self, vertex: int) -> Hashable:
        return self.request.network.labels[vertex % self.sites]

    def names(self, vertices: Mask, most: int = 8) -> str:
        sites = sorted_unique(np.flatnonzero(vertices[: 2 * self.sites]) % self.sites)
        return listed([repr(self.label(site)) for site in sites.tolist()], most)

    def instance(self, allowed: Mask, ends: Mask) -> Instance:
        """With the wishes, and without costs."""
        links = self.links
        if self.request.is_plain:
            return Instance(links.native, links.weights, ~allowed, self.wishes)
        served, own = (ends & self.needs_cover) | self.required, Ends(ends, self.owners, self.hub)
        return Instance(links.native, links.weights, ~allowed, self.wishes, served=served, ends=own)

    def covered_by(self, relays: Mask) -> Mask:
        covered: Mask = relays | (self.links.neighbour_counts(relays) >= self.wishes.coverage)
        return covered if self.owners is None else covered | np.append(relays, False)[self.owners]

    def counts_around(self, part: Ints, among: Mask, worths: Ints | None = None) -> Ints:
        """For each part, how many of these vertices are in it or beside it, or their sites' worth."""
        links, count = self.links, int(part.max()) + 1
        is_near = among[links.tails] & (part[links.heads] >= 0)
        own = np.flatnonzero(among & (part >= 0))
        vertices = np.concatenate([links.tails[is_near], own])
        keys = vertices * np.int64(count) + np.concatenate([part[links.heads[is_near]], part[own]])
        vertices, parts = np.divmod(sorted_unique(keys), max(count, 1))
        if worths is None:
            return np.bincount(parts, minlength=count)
        totals = np.zeros(count, dtype=worths.dtype)
        np.add.at(totals, parts, worths[vertices % self.sites])
        return totals
