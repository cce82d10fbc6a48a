"""The ways that signals take through the relays of a plan."""

from collections import deque
from functools import cached_property

import numpy as np

from mlst_exact.problem.arrays import Edges, Mask, neighbour_lists, successor_lists
from mlst_exact.problem.request import Request


class Routing:
    def __init__(self, request: Request, relays: Mask) -> None:
        self.request, self.backbone = request, relays | request.is_gateway

    @cached_property
    def links(self) -> Edges:
        """The pairs of relays and gateways that talk."""
        pairs = self.request.talking.simple_edges
        return pairs[self.backbone[pairs].all(axis=1)]

    @cached_property
    def heard(self) -> list[list[int]]:
        """For each site, the relays and gateways that it talks to, whether or not it needs them."""
        request, size = self.request, len(self.backbone)
        if request.is_plain:
            pairs = request.talking.simple_edges
        else:
            reached = request.pairs(
                (np.ones(size, dtype=bool), self.backbone), request.terms.access
            )
            pairs = np.concatenate([reached, self.links])
        arcs = np.concatenate([pairs, pairs[:, ::-1]])
        return [sorted(set(own)) for own in successor_lists(size, arcs[self.backbone[arcs[:, 1]]])]

    @cached_property
    def _onward(self) -> list[list[int]]:
        return neighbour_lists(len(self.backbone), self.links)

    def route(self, start: int, end: int) -> list[int] | None:
        """The fewest inner sites, or None if there is no route."""
        request, gateways = self.request, list(self.request.roles.gateways)
        if start == end or start in self.heard[end] or end in self.heard[start]:
            return []
        if request.is_gateway[[start, end]].all():
            return []
        if request.terms.access is None and self._talk(start, end):
            return []
        first = self.heard[start] + gateways * bool(request.is_gateway[start])
        last = {*self.heard[end], *gateways * bool(request.is_gateway[end])}
        before, waiting = dict.fromkeys(first, -1), deque(first)
        while waiting and waiting[0] not in last:
            site = waiting.popleft()
            for other in self._onward[site] + gateways * bool(request.is_gateway[site]):
                if other not in before:
                    before[other] = site
                    waiting.append(other)
        if not waiting:
            return None
        inner = [waiting[0]]
        while before[inner[-1]] >= 0:
            inner.append(before[inner[-1]])
        return [site for site in inner[::-1] if site not in (start, end)]

    def _talk(self, first: int, second: int) -> bool:
        request = self.request
        if not request.is_plain:
            return len(request.pairs((request.mask([first]), request.mask([second])))) > 0
        keys, key = (
            request.talking.simple_keys,
            min(first, second) * len(self.backbone) + max(first, second),
        )
        return key in keys[np.searchsorted(keys, key) :][:1]
