"""The instance of a budget or a share, in which the sites that hear the same candidates are one client."""

from collections.abc import Sequence

import numpy as np

from mlst_exact.kernels._native import Graph
from mlst_exact.planning.layout import Layout
from mlst_exact.problem.arrays import Ints, Mask
from mlst_exact.problem.instance import Instance, Limit, Wishes


class Clients:
    def __init__(self, layout: Layout, usable: Mask, ends: Mask) -> None:
        """The usable vertices become the sites. Each end must be in reach of one."""
        self.layout, self.usable, links = layout, usable, layout.links
        self.sites = int(usable.sum())
        self._number = number = np.cumsum(usable, dtype=np.int32) - 1
        is_heard, own = ends[links.tails] & usable[links.heads], np.flatnonzero(ends & usable)
        listeners = np.append(links.tails[is_heard], own).astype(np.int64)
        keys = np.sort(listeners << 32 | number[np.append(links.heads[is_heard], own)])
        heard = keys.astype(np.int32)
        vertices, starts = np.unique(keys >> 32, return_index=True)
        merged: dict[bytes, list[int]] = {}
        for end, first, last in zip(
            vertices.tolist(), starts.tolist(), [*starts[1:].tolist(), len(keys)], strict=False
        ):
            merged.setdefault(heard[first:last].tobytes(), []).append(end % layout.sites)
        self._members = list(merged.values())
        lengths = [len(own) // heard.itemsize for own in merged]
        clients = np.repeat(np.arange(len(merged), dtype=np.int32) + self.sites, lengths)
        self._service = np.column_stack([np.frombuffer(b"".join(merged), np.int32), clients])

    def by_site(self, amounts: Sequence[int]) -> list[int]:
        """From one for each site of the network; nothing at the clients, nor at what must relay."""
        layout = self.layout
        vertices = np.flatnonzero(self.usable).tolist()
        own = [0 if layout.required[vertex] else amounts[vertex] for vertex in vertices]
        return own + [0] * len(self._members)

    def by_client(self, amounts: Sequence[int]) -> list[int]:
        return [0] * self.sites + [sum(amounts[site] for site in own) for own in self._members]

    def answer_of(self, relays: Mask) -> Mask:
        """These vertices of the layout, and the clients that they leave unserved."""
        answer = np.append(relays[self.usable], np.ones(len(self._members), dtype=bool))
        answer[self._service[answer[self._service[:, 0]], 1]] = False
        return answer

    def _links(self) -> Ints:
        """Sites that talk to a gateway need not talk to each other."""
        layout, edges = self.layout, self.layout.links.edges
        is_near = layout.links.boundary(layout.padded(layout.request.is_gateway, layout.hub >= 0))
        first, second = edges.T
        is_kept = self.usable[first] & self.usable[second] & ~(is_near[first] & is_near[second])
        return np.asarray(self._number[edges[is_kept]])

    def instance(self, weights: list[int], limit: Limit, plans: list[Mask]) -> Instance:
        is_client = np.arange(len(weights)) >= self.sites
        required = np.append(self.layout.required[self.usable], ~is_client[self.sites :])
        return Instance(
            Graph(len(weights), np.concatenate([self._links(), self._service])),
            np.array(weights, dtype=np.int64),
            is_client,
            Wishes(limit=True),
            required,
            list(map(self.answer_of, plans)),
            is_client | required,
            limit=limit,
        )
