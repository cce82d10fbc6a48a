"""Which sites a set of relays serves, and over how many hops. The gateways are among the relays."""

from typing import Any

import numpy as np

from mlst_exact.certify.hops import far_pair
from mlst_exact.problem.arrays import Edges, Ints, Mask
from mlst_exact.problem.request import Request


def backbone_links(request: Request, relays: Mask) -> Edges:
    """The pairs of relays that talk, and enough of the gateways' pairs to join them."""
    pairs, gateways = request.talking.simple_edges, np.array(request.roles.gateways, dtype=int)
    pairs = pairs[relays[pairs[:, 0]]]  # one column is far quicker to test, and rules out most
    pairs = np.concatenate([pairs, np.column_stack([gateways[:-1], gateways[1:]])])
    return pairs[relays[pairs].all(axis=1)]


def relays_heard(request: Request, relays: Mask) -> Ints:
    if request.terms.access is None:
        pairs = request.talking.simple_edges
        return np.bincount(pairs[relays[pairs[:, ::-1]]], minlength=len(relays))
    return np.bincount(request.accesses[relays[request.accesses[:, 1]], 0], minlength=len(relays))


class Routes:
    """Under `access`, routes start and end at a copy of each site, which talks to no other non-relay."""

    def __init__(self, request: Request, relays: Mask) -> None:
        self.request, self.relays, self.pairs = request, relays, request.talking.simple_edges
        self.first_end = 0
        if request.terms.access is not None:
            inner, size = self.pairs[relays[self.pairs].all(axis=1)], len(relays)
            heard = request.accesses[relays[request.accesses[:, 1]]]
            heard = np.concatenate([heard, inner, inner[:, ::-1]])
            self.pairs = np.concatenate([inner, heard + np.array([size, 0]), heard + size])
            self.relays, self.first_end = np.append(relays, np.zeros(size, dtype=bool)), size

    def hops(self, sources: Ints, **options: Any) -> Any:
        """To each site, from these vertices of its graph."""
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        # A route leaves from a copy of its source, since the source itself may not relay.
        size, arcs = len(self.relays), np.concatenate([self.pairs, self.pairs[:, ::-1]])
        arcs = np.concatenate([arcs[self.relays[arcs[:, 0]]], arcs + np.array([size, 0])]).astype(
            np.int32
        )
        matrix = csr_array((np.ones(len(arcs)), tuple(arcs.T)), shape=(2 * size, 2 * size))
        hops = dijkstra(matrix, indices=sources + size, unweighted=True, **options)
        return hops[..., self.first_end : self.first_end + self.request.network.size]

    def near_gateways(self, limit: int) -> Mask:
        hops = self.hops(np.array(self.request.roles.gateways), min_only=True)
        return np.asarray((hops <= limit) | self.request.is_gateway)

    def too_far(self, served: Mask, limit: int) -> str | None:
        labels = self.request.network.labels
        if self.request.roles.gateways:
            far = np.flatnonzero(served & ~self.near_gateways(limit))
            return (
                f"{labels[far[0]]!r} is over {limit} hops from each gateway" if len(far) else None
            )
        ends = np.append(np.zeros(self.first_end, dtype=bool), served)
        if pair := far_pair(self.pairs, self.relays, limit, ends):
            first, second = (labels[end - self.first_end] for end in pair)
            return f"{first!r} and {second!r} are over {limit} hops apart"
        return None
