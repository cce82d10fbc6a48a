"""Every combination of wishes, on each prover, against brute force and an independent model."""

import os
import random
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from planning.definitions import is_plan, least_cost, least_cost_by_mip

import mlst_exact as mx
from mlst_exact.kernels import _native
from mlst_exact.portfolio import figures, methods
from mlst_exact.portfolio.members.cover import Cover
from mlst_exact.portfolio.members.exact_plans import BranchAndCut, RowGeneration, Scip
from mlst_exact.problem.instance import Instance, Wishes

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))
COSTS = (
    None,
    lambda rng: rng.randint(0, 4),
    lambda rng: rng.randint(1, 999) / 8,
    lambda rng: rng.choice([1, 2, 10**9, 10**16, 10**16 + 1]),
)


PROVERS = {kind.name: kind for kind in (BranchAndCut, Cover, RowGeneration, Scip)}


@pytest.fixture(params=["portfolio", *PROVERS])
def engine(request, monkeypatch):
    """On small graphs the local search finds every optimum, which would hide a prover that does not."""
    if request.param in PROVERS:
        monkeypatch.setattr(methods, "IMPROVERS", ())
        monkeypatch.setattr(methods, "PROVERS", (PROVERS[request.param],))
    if request.param in ("highs", "scip"):
        monkeypatch.setattr(figures, "MOST_COLUMNS", -1)
        monkeypatch.setattr(PROVERS[request.param], "suits", lambda board: True)
    if request.param == "cover-search":
        takes = lambda board: _native.cover_search_takes(board.search.instance.native)  # noqa: E731
        monkeypatch.setattr(Cover, "suits", takes)
    return request.param


def planned(engine, graph, **arguments):
    """None if the question is not for this prover alone."""
    wishes = [arguments[name] for name in ("connectivity", "coverage", "max_hops")]
    is_plain = wishes[:2] == [1, 1] and (wishes[2] or len(graph)) >= len(graph) - 1
    if engine != "portfolio" and is_plain:
        return None
    plan = mx.plan(graph, **arguments)
    if engine == "cover-search" and plan.status == "feasible" and not plan.stats.get("members"):
        assert wishes[1] > 1 or arguments["cost"] or arguments["force_relays"]
        return None
    return plan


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
    rng, provers = random.Random(f"{engine}{connectivity}"), []
    for _, coverage, max_hops in product(range(ROUNDS), [1, 2, 3], [None, 1, 2, 3, 4]):
        size = rng.choice([1, 2, 3, 4, 5, 6, 7, 8, 8, 9, 9, 9])
        density = min(rng.choice([0.25, 0.4, 0.6]) + 0.12 * connectivity, 1)
        graph = nx.gnp_random_graph(size, density, seed=rng)
        wishes = {"connectivity": connectivity, "coverage": coverage, "max_hops": max_hops}
        terms = random_terms(rng, graph, COSTS[:3] if engine in ("highs", "scip") else COSTS)
        if (plan := planned(engine, graph, **terms, **wishes)) is None:
            continue
        best, case = least_cost(graph, **terms, **wishes), (graph.edges, size, terms, wishes)
        assert plan.cost == plan.bound == best, case
        assert plan.status == ("infeasible" if best is None else "optimal"), case
        assert plan.reason if best is None else is_plan(graph, plan.relays, **wishes), case
        mx.verify(graph, plan)
        provers.append(plan.stats.get("bound_by"))
    assert engine == "portfolio" or engine in provers


def middling_cases(rng):
    for _ in range(2 * ROUNDS):
        size = rng.randint(14, 22)
        graph = rng.choice(
            [
                nx.gnp_random_graph(size, rng.choice([0.25, 0.4]), seed=rng),
                nx.random_geometric_graph(size, rng.choice([0.4, 0.5]), seed=rng),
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


@cache
def modelled():
    cases = middling_cases(random.Random(1))
    return [(graph, given, least_cost_by_mip(graph, **given)) for graph, given in cases]


@pytest.mark.parametrize("threads", [1, 2])
def test_larger_graphs_agree_with_an_independent_model(engine, threads):
    provers = []
    for graph, arguments, best in modelled():
        if (plan := planned(engine, graph, **arguments, threads=threads)) is not None:
            assert plan.cost == plan.bound == best, (graph.edges, arguments)
            provers.append(plan.stats.get("bound_by"))
    assert engine == "portfolio" or engine in provers


def instance_with(graph, connectivity, coverage, max_hops):
    plain = Instance.from_edges(np.array(graph.edges), np.ones(len(graph), dtype=np.int64))
    wishes = Wishes(connectivity, coverage, max_hops or 0)
    return Instance(plain.native, plain.weights, plain.forced_leaves, wishes)


def small_questions(seed):
    """Each with every set of two sites or more, and whether that is a plan."""
    rng = random.Random(seed)
    for *wishes, _ in product([1, 2, 3], [1, 2], [None, 2, 3, 4], range(ROUNDS // 4)):
        graph = nx.connected_watts_strogatz_graph(8, 2 * wishes[0], 0.4, seed=rng)
        graph.add_edge(*rng.sample(range(8), 2))
        sets = [set(own) for k in range(2, 9) for own in combinations(graph, k)]
        masks = np.array([[v in own for v in range(8)] for own in sets])
        yield instance_with(graph, *wishes), masks, [is_plan(graph, own, *wishes) for own in sets]


def test_every_row_holds_for_every_plan_and_every_other_set_misses_one():
    rng, separated = np.random.default_rng(0), 0
    for instance, masks, are_plans in small_questions(0):
        separator, stated = (
            _native.Separator(instance.native, 0),
            _native.stated_rows(instance.native),
        )

        def is_met(row, sets):
            extras = sets[:, [site for site in row.extras if site >= 0]].sum(axis=1)
            return sets[:, row.members].sum(axis=1) + row.factor * extras >= row.need

        is_cut_off = ~np.all([is_met(row, masks) for row in stated], axis=0)
        assert not is_cut_off[are_plans].any()
        points = [*masks[~is_cut_off].astype(float), *rng.random((20, 8)), *rng.random((20, 8)) / 2]
        for row in (row for point in points for row in separator.violated(point, 100)):
            assert is_met(row, masks[are_plans]).all(), (instance.edges, instance.wishes)
            is_cut_off |= ~is_met(row, masks)
            separated += 1
        assert (~is_cut_off).tolist() == are_plans, (instance.edges, instance.wishes)
    assert separated > 500


def test_the_incumbent_takes_exactly_the_plans():
    for instance, masks, are_plans in small_questions(1):
        assert [instance.admits(mask) for mask in masks] == are_plans
        for mask, is_one in zip(masks, are_plans, strict=True):
            best = _native.Incumbent(instance.native)
            if not instance.wishes.names and not is_one:
                with pytest.raises(RuntimeError, match="not connected and dominating"):
                    best.offer_backbone(mask)
                continue
            assert best.offer_backbone(mask) == best.has_tree == is_one
            assert not (is_one and instance.wishes.names) or (best.backbone() == mask).all()


@pytest.mark.parametrize("wishes", [(1, 2), (2, 1), (2, 2), (3, 1), (2, 3)], ids=str)
def test_local_cuts_and_their_bound_hold_for_every_plan(wishes):
    rng, cuts, tight = np.random.default_rng(0), 0, 0
    masks = np.array(list(product([False, True], repeat=13)))[1:]
    for seed in range(6):
        graph = nx.circulant_graph(13, [1, 2][: 1 + (seed > 0 or wishes[0] > 2)])
        graph.add_edges_from(rng.choice(13, 2, replace=False).tolist() for _ in range(seed // 2))
        weights = rng.choice([[1], [0, 1, 5], [2**50, 2**50 + 1, 3]][seed % 3], 13)
        plain = instance_with(graph, *wishes, None)
        instance = Instance(plain.native, weights, plain.forced_leaves, plain.wishes)
        plans = masks[[instance.admits(mask) for mask in masks]]
        for site, reach, _ in product(graph, [4, 7, 99], range(3)):
            if row := _native.local_cut(instance.native, site, rng.random(13) ** 3, reach):
                extras = plans[:, [v for v in row.extras if v >= 0]].sum(axis=1)
                assert (plans[:, row.members].sum(axis=1) + row.factor * extras >= row.need).all()
                cuts += 1
        best, least = _native.Incumbent(instance.native), (plans @ weights).min()
        best.offer_backbone(plans[-1])
        _native.tighten_by_local_cuts(best, _native.Budget(60))
        assert instance.total_weight - best.bound <= least
        tight += instance.total_weight - best.bound >= 0.7 * least
    assert cuts > 100 and (tight >= 3 or wishes[0] > wishes[1] + 1)


def test_local_cuts_close_a_long_ladder():
    """Each rung is a cut of two sites, which the sites' own rows do not see."""
    plan = mx.plan(nx.ladder_graph(1500), connectivity=2, time_limit=100)
    assert (plan.status, plan.cost) == ("optimal", 2996)
