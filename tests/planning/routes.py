"""Demands, stretch and survival by their definitions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import networkx as nx
from planning.service import Job, drawn_job, subsets

GATEWAYS = "gateways"


@dataclass
class RoutedJob(Job):
    demands: list | None = None
    max_stretch: float | None = None
    survive: str | None = None

    @property
    def asked(self):
        serve = set(self.graph if self.serve is None else self.serve)
        return (
            serve
            if self.demands is None
            else {v for pair in self.demands if serve >= {*pair} for v in pair}
        )

    @property
    def may_relay(self):
        return self.free | {*self.force_relays, *self.gateways}

    def hop(self, u, v):
        return 1 if self.reach is None and self.radius is None else self.distance[u][v]

    def length(self, relays, a, b, by_hops=False):
        """Of the shortest route, or infinite."""
        hop = (lambda u, v: 1) if by_hops else self.hop
        routes = nx.Graph()
        routes.add_nodes_from(["from", "to"])
        routes.add_weighted_edges_from(
            (u, v, hop(u, v)) for u, v in combinations(relays, 2) if self.talk(u, v)
        )
        alive = [g for g in self.gateways if g in relays]
        routes.add_weighted_edges_from((u, v, int(by_hops)) for u, v in combinations(alive, 2))
        for name, end in (("from", a), ("to", b)):
            if end == GATEWAYS:
                routes.add_weighted_edges_from((name, g, 0) for g in alive)
                continue
            hears = self.talk if end in self.gateways else self.hears
            routes.add_weighted_edges_from((name, r, hop(end, r)) for r in relays if hears(end, r))
            routes.add_weighted_edges_from(
                (name, g, int(by_hops)) for g in alive if end in self.gateways
            )
            routes.add_weighted_edges_from([(name, end, 0)] * (end in relays))
        is_direct = b != GATEWAYS and self.access is None and self.talk(a, b)
        if b != GATEWAYS and self.access is not None and (fixed := {a, b} & {*self.gateways}):
            is_direct = self.talk(a, b) if len(fixed) == 2 else self.hears(a, b)
        if is_direct:
            routes.add_edge("from", "to", weight=hop(a, b))
        if {a, b} <= {*self.gateways}:
            routes.add_edge("from", "to", weight=int(by_hops))
        return nx.single_source_dijkstra_path_length(routes, "from").get("to", math.inf)

    @cached_property
    def joinable(self):
        def is_covered(v):
            heard = sum(self.hears(v, r) for r in self.may_relay)
            return self.coverage == 1 or v in self.may_relay or heard >= self.coverage

        pairs = {tuple(sorted(pair)) for pair in self.demands if self.asked >= {*pair}}
        most = self.max_hops or 99
        return {
            p: self.length(self.may_relay, *p, True) <= most and all(map(is_covered, p))
            for p in pairs
        }

    def pairs(self, served):
        if self.demands is not None:
            return [pair for pair, can in self.joinable.items() if can]
        if self.gateways:
            return [(v, GATEWAYS) for v in served - {*self.gateways}]
        return list(combinations(served, 2))

    @cached_property
    def cuts(self):
        links = self.graph.edges if self.survive in ("links", "both") else ()
        return {
            link: replace(self, graph=nx.restricted_view(self.graph, [], [link])) for link in links
        }

    def scenarios(self, relays):
        """Each with what fails."""
        for lost in relays if self.survive in ("relays", "both") else ():
            yield (lost,), self, {lost}
        for link, job in self.cuts.items():
            yield tuple(sorted(link)), job, set()

    def widest(self, relays):
        if self.demands is not None or not relays:
            return self.may_relay
        links = nx.empty_graph(self.may_relay)
        links.add_edges_from(
            p for p in combinations(self.may_relay, 2) if self.talk(*p) or {*p} <= {*self.gateways}
        )
        return nx.node_connected_component(links, min(relays))

    def has_routes(self, relays, served):
        relays, pairs = {*relays, *self.gateways}, self.pairs(served)
        options = [self.widest(relays)]
        if not relays and self.demands is None:
            parts = (self.widest({v}) for v in self.may_relay)
            options = [
                p for p in parts if all(v in p or any(self.hears(v, r) for r in p) for v in served)
            ]
        for pair in pairs:
            if self.demands is not None and self.length(relays, *pair, True) > (
                self.max_hops or 99
            ):
                return False
            if (
                self.max_stretch
                and self.length(relays, *pair)
                > self.max_stretch * self.length(self.may_relay, *pair) + 1e-9
            ):
                return False
        return all(
            job.length(relays - lost, *pair) < math.inf
            or job.length(widest - lost, *pair) == math.inf
            for _, job, lost in self.scenarios(relays)
            for pair in pairs
            for widest in options
        )

    def losses(self, relays, served):
        widest = self.widest({*relays, *self.gateways})
        return {
            failure
            for failure, job, lost in self.scenarios(widest)
            if any(job.length(widest - lost, *pair) == math.inf for pair in self.pairs(served))
        }

    def serves(self, relays, sites):
        if self.demands is None:
            return super().serves(relays, sites) and self.has_routes(relays, sites)
        backbone = {*relays, *self.gateways}
        is_covered = (
            v in backbone or sum(self.hears(v, r) for r in backbone) >= self.coverage for v in sites
        )
        return (self.coverage == 1 or all(is_covered)) and self.has_routes(relays, sites)

    def best(self):
        if self.demands is None:
            most = super().best()
            options = [own for own in subsets(self.asked) if most and len(own) == most[0]]
        elif self.unreachable == "skip" or all(self.joinable.values()):
            options = [{v for pair in self.pairs(None) for v in pair}]
        else:
            return None
        forced = set(self.force_relays) - set(self.gateways)
        for relays in sorted((forced | more for more in subsets(self.free)), key=self.cost_of):
            greatest = self.servable(relays) if self.demands is None else options
            for served in options:
                if any(served <= own for own in greatest) and self.serves(relays, served):
                    return len(served), self.cost_of(relays)
        return None


def drawn_routes(rng, sizes=(3, 5, 6, 6, 7), **given):
    job = drawn_job(rng, sizes, **given)
    if rng.random() < 0.4:
        job = replace(job, serve=None, candidates=None, force_leaves=[])
    kinds = ["relays"] if job.radius is not None else ["relays", "links", "both"]
    pairs = list(combinations(job.graph, 2))
    while True:
        wishes = {
            "demands": rng.choice(
                [None, None, rng.sample(pairs, rng.randint(1, min(len(pairs), 5)))]
            ),
            "max_stretch": rng.choice([None, None, 1, 1.3]),
            "survive": rng.choice([None, *kinds]),
        }
        if any(wishes.values()) and not (wishes["demands"] and job.connectivity > 1):
            return RoutedJob(**job.arguments, **wishes)
