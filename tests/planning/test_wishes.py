"""Every combination of wishes, on both engines, against brute force and an independent model."""

import os
import random
from itertools import product

import networkx as nx
import pytest
from planning.definitions import is_plan, least_cost

import mlst_exact as mx
from mlst_exact.kernels import _native
from mlst_exact.planning.ladder import Ladder
from mlst_exact.planning.wish_search import WishSearch

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))
COSTS = (
    None,
    lambda rng: rng.randint(0, 4),
    lambda rng: rng.randint(1, 999) / 8,
    lambda rng: rng.choice([1, 2, 10**9, 10**16, 10**16 + 1]),
)


@pytest.fixture(params=["as it is", "lp", "cover", "scip"])
def engine(request, monkeypatch):
    """On small graphs the local search finds every optimum, which would hide a search that does not."""
    if request.param != "as it is":
        real = _native.PlanImprovement
        build = WishSearch.__init__

        def without_help(self, *arguments):
            build(self, *arguments)
            closed = _native.PlanBoard(self.problem, self.largest[0])
            closed.tighten(2**61)
            self.improvers = [real(closed, 0)]

        monkeypatch.setattr(WishSearch, "__init__", without_help)
        monkeypatch.setattr(WishSearch, "_relax", lambda *arguments: None)
    if request.param in ("lp", "cover"):
        start, place = Ladder.__init__, -(request.param == "cover")
        monkeypatch.setattr(
            Ladder,
            "__init__",
            lambda self, board, both, rest: start(self, board, [both[place]], rest),
        )
    if request.param == "scip":
        monkeypatch.setattr(WishSearch, "most_columns", -1)
    return request.param


def random_terms(rng, graph, kinds=COSTS):
    sites, draw = rng.sample(list(graph), len(graph)), rng.choice(kinds)
    relays, leaves = rng.choice([0, 0, 1, 2]), rng.choice([0, 0, 1, 2])
    return {
        "cost": draw and {v: draw(rng) for v in graph},
        "force_relays": sites[:relays],
        "force_leaves": sites[relays : relays + leaves],
    }


@pytest.mark.parametrize("connectivity", [1, 2, 3])
def test_every_combination_agrees_with_brute_force(engine, connectivity):
    rng = random.Random(f"{engine}{connectivity}")
    for _, coverage, max_hops in product(range(ROUNDS), [1, 2, 3], [None, 1, 2, 3, 4]):
        size = rng.choice([1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 9, 9])
        density = min(rng.choice([0.25, 0.4, 0.6]) + 0.12 * connectivity, 1)
        graph = nx.gnp_random_graph(size, density, seed=rng)
        wishes = {"connectivity": connectivity, "coverage": coverage, "max_hops": max_hops}
        terms = random_terms(rng, graph, COSTS[:3] if engine == "scip" else COSTS)
        plan, best = mx.plan(graph, **terms, **wishes), least_cost(graph, **terms, **wishes)
        case = (list(graph.edges), size, terms, wishes)
        assert plan.cost == plan.bound == best, case
        assert plan.status == ("infeasible" if best is None else "optimal"), case
        assert plan.reason if best is None else is_plan(graph, plan.relays, **wishes), case
        mx.verify(graph, plan)


def middling_cases(rng):
    for _ in range(2 * ROUNDS):
        size = rng.randint(16, 36)
        graph = rng.choice(
            [
                nx.gnp_random_graph(size, rng.choice([0.2, 0.35]), seed=rng),
                nx.random_geometric_graph(size, rng.choice([0.35, 0.45]), seed=rng),
                nx.connected_watts_strogatz_graph(size, rng.choice([4, 6]), 0.15, seed=rng),
            ]
        )
        if nx.is_connected(graph):
            hops = nx.diameter(graph) + rng.choice([0, 0, 1])
            connectivity, coverage = rng.choice([(1, 1), (1, 1), (2, 1), (1, 2), (2, 2), (3, 1)])
            is_limited = coverage == connectivity == 1 or rng.random() < 0.3
            yield (
                graph,
                random_terms(rng, graph, COSTS[:3])
                | {
                    "connectivity": connectivity,
                    "coverage": coverage,
                    "max_hops": hops if is_limited else None,
                },
            )


def test_the_engines_agree_on_larger_graphs_and_threads(engine, monkeypatch):
    for graph, arguments in middling_cases(random.Random(1)):
        plan = mx.plan(graph, **arguments, threads=2)
        with monkeypatch.context() as patch:
            patch.setattr(WishSearch, "most_columns", 700 if engine == "scip" else -1)
            other = mx.plan(graph, **arguments, threads=1)
        assert (plan.status, plan.cost) == (other.status, other.cost), (graph.edges, arguments)
        assert plan.status != "feasible"
