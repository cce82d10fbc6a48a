"""The ways that signals take through the relays of a plan."""

from collections.abc import Iterator
from functools import cached_property
from itertools import permutations

import numpy as np

from mlst_exact.problem.arrays import Edges, Mask, Reals
from mlst_exact.problem.request import Request

Relays = tuple[Mask, Edges, Reals]  # with the arcs between them, and their lengths


class Routing:
    def __init__(self, request: Request, relays: Mask) -> None:
        self.request, self.backbone = request, relays | request.is_gateway

    def _arcs(self, among: Mask) -> tuple[Edges, Reals]:
        """Between these relays, with their lengths. It is no way from one gateway to another."""
        request = self.request
        pairs = request.talking.simple_edges
        pairs = pairs[among[pairs].all(axis=1)]
        joins = np.array(list(permutations(request.roles.gateways, 2)), dtype=np.int32).reshape(
            -1, 2
        )
        lengths = np.append(np.tile(request.hop_lengths(pairs), 2), np.zeros(len(joins)))
        return np.concatenate([pairs, pairs[:, ::-1], joins]), lengths

    @cached_property
    def _own(self) -> Relays:
        return self.backbone, *self._arcs(self.backbone)

    @cached_property
    def _widest(self) -> Relays:
        return self.request.may_relay, *self._arcs(self.request.may_relay)

    def _first_hops(self, site: int, relays: Relays) -> Reals:
        """The length of the hop from the site to each relay."""
        request, (among, arcs, lengths) = self.request, relays
        pairs = request.pairs((request.mask([site]), among), request.terms.access)
        away, is_own = np.full(len(among), np.inf), arcs[:, 0] == site
        away[pairs[:, 1]] = request.hop_lengths(pairs)
        np.minimum.at(away, arcs[is_own, 1], lengths[is_own])
        return away

    def _routes(self, start: int, end: int, relays: Relays) -> Iterator[tuple[float, list[int]]]:
        """By ever more inner sites, each shorter than those before. After Bellman and Ford."""
        request, (_, arcs, lengths) = self.request, relays
        away, last = (self._first_hops(site, relays) for site in (start, end))
        best, layers = min(away[end], last[start]), list[dict[int, int]]()
        if request.terms.access is None and len(
            direct := request.pairs((request.mask([start]), request.mask([end])))
        ):
            best = min(best, request.hop_lengths(direct)[0])
        if best < np.inf:
            yield float(best), []
        while True:
            if (away + last).min() < best:
                best, route = (away + last).min(), [int((away + last).argmin())]
                for layer in layers[::-1]:
                    route += [layer[route[-1]]] if route[-1] in layer else []
                yield float(best), route[::-1]
            ways = away[arcs[:, 0]] + lengths
            better = np.flatnonzero(ways < away[arcs[:, 1]])
            if not len(better):
                return
            better = better[np.argsort(-ways[better], kind="stable")]  # so that the best comes last
            layers.append({head: tail for tail, head in arcs[better].tolist()})
            np.minimum.at(away, arcs[better, 1], ways[better])

    def route(self, start: int, end: int) -> list[int] | None:
        """The inner sites, or None if there is no route."""
        limit, found = np.inf, None
        if start == end:
            return []
        if stretch := self.request.terms.max_stretch:
            limit = (
                stretch * min(self._routes(start, end, self._widest), default=(0,))[0] * (1 + 1e-9)
            )
        for length, found in self._routes(start, end, self._own):
            if length <= limit:
                return found
        return found
