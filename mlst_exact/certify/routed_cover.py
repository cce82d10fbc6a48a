"""Adds to the cover search's rules the rows of demands, stretch and survival, and takes away those that
an exchange of vertices or unconnected relays would break."""

import heapq
import math
from functools import cache, reduce
from operator import or_

import numpy as np

from mlst_exact.certify.cover import MOST_ROWS, mask
from mlst_exact.certify.forest import CoverWithForest
from mlst_exact.certify.graph import Graph
from mlst_exact.certify.picks import members
from mlst_exact.certify.proof_format import Kind, Words, require
from mlst_exact.certify.routes import LENGTH_ROUNDING, RouteChecks
from mlst_exact.certify.work import Work
from mlst_exact.problem.arrays import Ints

NO_ROUTE, TOO_LONG, LOST_RELAY, LOST_LINK = range(4)


class RoutedCover(CoverWithForest):
    def __init__(
        self,
        graph: Graph,
        budget: int,
        work: Work,
        routes: RouteChecks,
        vertices: Ints,
        sites: list[int],
    ) -> None:
        """`vertices` has those of the routes' graph, and `sites` the request's site for each of the proof's."""
        super().__init__(graph, budget, work)
        self.routes, self.names, self.sites, request = routes, vertices, sites, routes.request
        self.allowed = mask(graph.allowed)
        self.number = np.full(routes.size, -1)
        self.number[vertices] = np.arange(len(vertices))
        is_served = np.isin(routes.end_of, vertices[list(members(self.served))]) & request.asked
        pairs = routes.pairs(is_served)
        self.ends_mask = mask(self.number[routes.end_of[is_served]].tolist())
        self.pairs = None if pairs is None else set(map(frozenset, self.number[pairs].tolist()))
        self.refused = {Kind.REPLACED}
        if request.demands is not None:
            self.rows.clear()
            self.refused |= {Kind.CUT, Kind.FOREST}
        self.without, self.shortest = cache(self._without), cache(self._shortest)
        self.around: list[list[tuple[int, float]]] = [[] for _ in vertices]
        lengths = routes.lengths.tolist() if request.terms.max_stretch else []
        for (u, v), length in zip(self.number[routes.edges].tolist(), lengths, strict=False):
            if min(u, v) >= 0:
                self.around[u].append((v, length))
                self.around[v].append((u, length))

    def _without(self, link: tuple[int, int]) -> list[int]:
        neighbours = self.neighbours.copy()
        for u, v in self.number[self.routes.edges[self.routes.failures.get(link, [])]].tolist():
            if min(u, v) >= 0:
                neighbours[u] &= ~(1 << v)
                neighbours[v] &= ~(1 << u)
        return neighbours

    def _shortest(self, source: int) -> list[float]:
        [(_, away)] = self.routes.routes(
            self.routes.candidates, self.routes.lengths, self.names[[source]]
        )
        return list(away[0, self.names])

    def joins(self, neighbours: list[int], relays: int, first: int, second: int) -> bool:
        seen, fresh = 0, neighbours[first]
        while fresh and not fresh >> second & 1:
            seen |= fresh
            fresh = (
                reduce(or_, (neighbours[vertex] for vertex in members(fresh & relays)), 0) & ~seen
            )
        return bool(fresh)

    def is_within(self, relays: int, first: int, second: int, limit: float) -> bool:
        rest, away, front = self.shortest(second), {first: 0.0}, [(0.0, first)]
        while front and second not in away:
            length, vertex = heapq.heappop(front)
            for other, step in self.around[vertex] if length <= away[vertex] else ():
                if length + step >= away.get(other, math.inf):
                    continue
                left = 0 if other == second else rest[other] if relays >> other & 1 else None
                if left is not None and length + step + left <= limit:
                    away[other] = length + step
                    heapq.heappush(front, (length + step, other))
        return second in away

    def lacks(self, relays: int, first: int, second: int, lack: int, one: int, other: int) -> bool:
        """Whether these relays fail the pair in this way, which no plan may."""
        terms, neighbours, usable = self.routes.request.terms, self.neighbours, self.allowed
        if lack == TOO_LONG and terms.max_stretch:
            limit = terms.max_stretch * self.shortest(second)[first] * (1 + LENGTH_ROUNDING)
            return not self.is_within(relays, first, second, limit + 1e-250)
        if (
            lack == LOST_RELAY
            and terms.survives_relays
            and one < self.size
            and self.names[one] != self.routes.hub
        ):
            usable &= ~(1 << one)
        elif lack == LOST_LINK and max(one, other) < len(self.sites):
            one, other = sorted((self.sites[one], self.sites[other]))
            neighbours = self.without((one, other))
        elif lack != NO_ROUTE:
            return False
        return self.joins(neighbours, usable, first, second) and not self.joins(
            neighbours, relays & usable, first, second
        )

    def apply(self, kind: int, words: Words) -> None:
        require(kind not in self.refused, "a rule does not hold for routes")
        if kind != Kind.ROUTE or len(words) < 6:
            super().apply(kind, words)
            return
        name, first, second, lack, one, other, *row = words.tolist()
        require(name < MOST_ROWS, "a row's number is too high")
        require(max(first, second, *row) < self.size, "a step names no vertex of the graph")
        pair = frozenset((first, second))
        is_asked = (
            pair in self.pairs
            if self.pairs is not None
            else (mask(pair) & self.ends_mask).bit_count() > 1
        )
        require(is_asked, "a row is for a pair that needs no route")
        self.work.spend(self.size)
        require(
            self.lacks(self.allowed & ~mask(row), first, second, lack, one, other),
            "a pair has a good route without a row",
        )
        self.rows[name], self.sides[name] = (mask(row), list(members(mask(row)))), []
