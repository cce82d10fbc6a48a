"""The graphs that the proof of a plan speaks of, where not all sites are served or may relay.

docs/proof-format.md defines them.
"""

import numpy as np

from mlst_exact.certify.graph import Graph
from mlst_exact.certify.proof_format import require
from mlst_exact.problem.arrays import Ints, component_leaders
from mlst_exact.problem.request import Request


class Parts:
    """The components of the sites that may relay, as far as they hold a plan that serves the most."""

    def __init__(self, request: Request, sites: Graph, order: list[int]) -> None:
        """`order` has the position in the request of each of the graph's vertices."""
        size, number = len(order), np.argsort(order).tolist()
        gateways = {number[site] for site in request.roles.gateways}
        ends = {number[site] for site in np.flatnonzero(request.asked).tolist()} - gateways
        self.held = gateways | {number[site] for site in request.force_relays}
        self.costs, self.allowed = sites.costs + [0] * (size + 1), set(sites.allowed)
        links = [(u, v) for u, around in sites.neighbours.items() for v in around if u < v]
        if request.terms.access is not None:
            links += [
                (size + number[site], number[other]) for site, other in request.accesses.tolist()
            ]
            links += [(size + site, site) for site in ends & self.allowed]
            ends = {size + site for site in ends}
        if gateways:
            links += [(2 * size, site) for site in gateways]
            self.allowed.add(2 * size)
            self.held.add(2 * size)
        self.neighbours: list[set[int]] = [set() for _ in self.costs]
        for u, v in links:
            self.neighbours[u].add(v)
            self.neighbours[v].add(u)
        inner = np.array([link for link in links if self.allowed.issuperset(link)], dtype=int)
        self.leaders = component_leaders(len(self.costs), inner.reshape(-1, 2)).tolist()
        if request.demands is not None:
            # The relays need not be connected, and any that costs nothing can be taken in.
            self.leaders, ends = [0] * len(self.costs), set()
            self.held |= {vertex for vertex in self.allowed if not self.costs[vertex]}
        self.order = order
        self.served: dict[int, set[int]] = {self.leaders[vertex]: set() for vertex in self.allowed}
        for end in ends:
            for vertex in (self.neighbours[end] | {end}) & self.allowed:
                self.served[self.leaders[vertex]].add(end)
        holders = {self.leaders[vertex] for vertex in self.held} or self.served
        most = max((len(self.served[leader]) for leader in holders), default=0)
        self.best = {leader for leader in holders if len(self.served[leader]) == most}
        self.count = len(self.best)

    def block(self, graph: Graph, vertices: list[int]) -> tuple[Graph, Ints]:
        """For routes: a part with further vertices that cannot relay, and all by the request's numbers."""
        named, size = set(vertices), len(self.order)
        require(len(named) >= len(vertices), "a block names a vertex twice")
        require(
            graph.neighbours.keys() <= named and max(named) < len(self.costs), "a block is none"
        )
        neighbours = {vertex: self.neighbours[vertex] for vertex in named}
        wider = Graph(
            neighbours, self.costs, graph.allowed, graph.optional | named - graph.neighbours.keys()
        )
        sites = np.array([*self.order, *(size + site for site in self.order), 2 * size])
        return wider.part(vertices), sites[vertices]

    def around(self, vertex: int) -> tuple[int, Graph]:
        """The part that holds this vertex, and a number that tells it from the others."""
        leader = self.leaders[vertex] if vertex in self.allowed else -1
        require(leader in self.best, "a part holds no plan")
        allowed = {own for own in self.allowed if self.leaders[own] == leader}
        served = self.served[leader] | self.held
        vertices = allowed | served
        neighbours = {own: self.neighbours[own] & vertices for own in vertices}
        return leader, Graph(neighbours, self.costs.copy(), allowed, allowed - served)
