"""What a plan is where only some sites are served: by the definitions, and by brute force."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import networkx as nx

import mlst_exact as mx
from mlst_exact.formats.objects import as_network
from mlst_exact.problem.request import Request
from mlst_exact.problem.terms import Terms


def subsets(items):
    return (set(own) for count in range(len(items) + 1) for own in combinations(items, count))


@dataclass
class Job:
    graph: nx.Graph
    serve: list | None = None
    candidates: list | None = None
    gateways: list = field(default_factory=list)
    existing: list = field(default_factory=list)
    force_relays: list = field(default_factory=list)
    force_leaves: list = field(default_factory=list)
    cost: dict | None = None
    reach: float | None = None
    radius: float | None = None
    access: float | None = None
    unreachable: str = "refuse"
    connectivity: int = 1
    coverage: int = 1
    max_hops: int | None = None

    @property
    def request(self):
        given = self.arguments
        terms = {name: given.pop(name) for name in Terms.__dataclass_fields__ if name in given}
        return Request.of(as_network(given.pop("graph"), True), Terms(**terms), **given)

    @property
    def arguments(self):
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def distance(self):
        places = self.graph.nodes(data="pos")
        if self.radius is not None:
            return {u: {v: math.dist(at, places[v]) for v in self.graph} for u, at in places}
        return dict(nx.all_pairs_dijkstra_path_length(self.graph, weight="length"))

    def within(self, u, v, limit):
        if limit is None:
            return self.graph.has_edge(u, v)
        return u != v and self.distance[u].get(v, math.inf) <= limit

    def talk(self, u, v):
        return self.within(u, v, self.radius if self.reach is None else self.reach)

    def hears(self, site, relay):
        return (
            self.talk(site, relay) if self.access is None else self.within(site, relay, self.access)
        )

    @property
    def asked(self):
        return set(self.graph if self.serve is None else self.serve)

    @property
    def free(self):
        named = self.graph if self.candidates is None else {*self.candidates, *self.existing}
        return set(named) - {*self.force_leaves, *self.force_relays, *self.gateways}

    def cost_of(self, relays):
        paid = set(relays) - {*self.existing, *self.gateways}
        return sum(Fraction(self.cost[v]) if self.cost else 1 for v in paid)

    def backbone(self, relays):
        """None unless the relays are connected enough."""
        nodes = {*relays, *self.gateways}
        backbone = nx.empty_graph(nodes)
        backbone.add_edges_from(pair for pair in combinations(nodes, 2) if self.talk(*pair))
        backbone.add_edges_from(combinations(self.gateways, 2))
        lost = (gone for k in range(self.connectivity) for gone in combinations(nodes, k))
        if 1 < self.connectivity >= len(nodes):
            return None
        return (
            backbone
            if all(nx.is_connected(backbone.subgraph(nodes - {*gone})) for gone in lost)
            else None
        )

    def servable(self, relays):
        """The greatest sets of sites that these relays serve. None if they are no plan's."""
        asked = self.asked
        if not relays and not self.gateways:
            is_simple = self.access is None and self.connectivity == self.coverage == 1
            sets = subsets(asked) if is_simple else [set()]
            return [own for own in sets if all(self.talk(*pair) for pair in combinations(own, 2))]
        if (backbone := self.backbone(relays)) is None:
            return []
        heard = {v: {r: 1 for r in backbone if self.hears(v, r)} for v in asked}
        covered = {v for v in asked if v in backbone or len(heard[v]) >= self.coverage}
        if not self.max_hops:
            return [covered]
        inner = dict(nx.all_pairs_shortest_path_length(backbone))
        ways = {v: heard[v] | ({v: 0} if v in backbone else {}) for v in covered}
        ways |= {gateway: {gateway: 0} for gateway in self.gateways}

        def are_near(u, v):
            hops = (a + inner[r][s] + b for r, a in ways[u].items() for s, b in ways[v].items())
            return (self.access is None and self.talk(u, v)) or min(hops) <= self.max_hops

        if self.gateways:
            return [{v for v in covered if any(are_near(v, gateway) for gateway in self.gateways)}]
        return [
            own for own in subsets(covered) if all(are_near(*pair) for pair in combinations(own, 2))
        ]

    def serves(self, relays, sites):
        return any(sites <= own for own in self.servable(relays))

    def best(self):
        """The most sites served, and the least cost of that. None if there is no plan."""
        forced, found = set(self.force_relays) - set(self.gateways), []
        for relays in (forced | more for more in subsets(self.free)):
            count = max(map(len, self.servable(relays)), default=-1)
            if count == len(self.asked) or (count >= 0 and self.unreachable == "skip"):
                found.append((-count, self.cost_of(relays)))
        return (-min(found)[0], min(found)[1]) if found else None


def drawn_job(rng, sizes=(1, 2, 3, 5, 6, 7, 8, 8, 9), **given):
    size, limits = rng.choice(sizes), {}
    density = rng.choice([0.2, 0.3, 0.45]) + 0.15 * (given.get("connectivity", 1) - 1)
    graph = nx.gnp_random_graph(size, min(density * max(8 / size, 0.5) ** 0.5, 1), seed=rng)
    kind = rng.choice(["links", "reach", "radius"])
    if kind == "radius":
        nx.set_node_attributes(graph, {v: (rng.random(), rng.random()) for v in graph}, "pos")
        limits = {"radius": 0.15 + density, "access": rng.choice([None, 0, 0.2, 0.35, 0.7])}
    elif kind == "reach":
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 4) for edge in graph.edges}, "length")
        limits = {"reach": rng.choice([3, 4, 5]), "access": rng.choice([None, 0, 2, 3, 6])}

    def some(*counts):
        count = rng.choice(counts)
        return None if count is None else rng.sample(list(graph), min(count, size))

    draw = rng.choice([None, lambda: rng.randint(0, 3), lambda: rng.randint(1, 20)])
    gateways = some(0, 0, 0, 1, 2) if given.get("connectivity", 1) == 1 else []
    relays = some(0, 0, 0, 0, 1, 2)
    roles = {
        "serve": some(None, 0, 1, 2, 2, 3, 3, 4, 4, 6),
        "candidates": some(None, None, None, size // 2, size - 1),
        "gateways": gateways,
        "existing": some(0, 0, 1, 3),
        "force_relays": relays,
        "force_leaves": [v for v in some(0, 0, 1, 2) if v not in gateways + relays],
        "cost": draw and {v: draw() for v in graph},
        "unreachable": rng.choice(["refuse", "skip"]),
    }
    return Job(graph, **roles | limits | given)


def check(job, plan, tmp_path=None):
    best, case = job.best(), (job, job.graph.edges(data=True), job.graph.nodes(data="pos"))
    if best is None:
        assert plan.status == "infeasible" and plan.reason, case
    else:
        assert (plan.status, len(plan.served), plan.cost, plan.bound) == (
            "optimal",
            *best,
            best[1],
        ), case
        assert job.serves(plan.relays, plan.served) and job.cost_of(plan.relays) == plan.cost, case
        assert plan.unserved == job.asked - plan.served == set(plan.causes), case
        assert plan.new_relays == plan.relays - set(job.existing), case
        assert plan.relays.isdisjoint(job.gateways), case
    if tmp_path:
        mx.write_result(plan, tmp_path / "plan.json")
        plan = mx.read_result(tmp_path / "plan.json")
        (tmp_path / "plan.json").unlink()
    mx.verify(job.graph, plan)
