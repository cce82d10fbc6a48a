"""Budgets, shares and worths, against brute force and a flow model."""

import os
import random
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from planning.limits import check, drawn_limited_job
from scipy.optimize import LinearConstraint, milp

import mlst_exact as mx
from mlst_exact.formats.requests import request_of
from mlst_exact.kernels._native import WorthAnnealer
from mlst_exact.planning.limited import question_of
from mlst_exact.portfolio import methods
from mlst_exact.portfolio.members.limits import Knapsacks, LimitedBranching, LimitedLp
from mlst_exact.solving.settings import Settings

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))
PROVERS = {"all": None, "knapsacks": (Knapsacks,), "lp": (LimitedLp, LimitedBranching)}
PATH = [(1, 2), (2, 3), (3, 4), (4, 5), (5, 6)]


@pytest.fixture(params=PROVERS)
def prover(request, monkeypatch):
    """By itself, and from the poorest plan, so that it must find the best one too."""
    if members := PROVERS[request.param]:
        own = methods.PROVERS

        def takes(cls, board):
            is_limited = bool(board.search.instance.limit)
            return cls in members if is_limited else cls in own and original(cls, board)

        original = Knapsacks.takes.__func__
        monkeypatch.setattr("mlst_exact.portfolio.member.Member.takes", classmethod(takes))
        monkeypatch.setattr(WorthAnnealer, "construct", lambda *_: None)
    return request.param


def test_budgets_and_shares_agree_with_brute_force(prover, tmp_path):
    rng = random.Random(prover)
    for _ in range(10 * ROUNDS):
        job = drawn_limited_job(rng)
        points = job.points()
        cost = rng.choice(sorted(points))[0] if points else 1
        budget = int(cost) if cost % 1 == 0 else float(cost)
        for limit in ({"budget": budget}, {"share": rng.choice([0, 0.25, 0.5, 0.6, 0.9, 1])}):
            asked = replace(job, **limit)
            check(asked, mx.plan(**asked.arguments), points, tmp_path)


def by_flow(graph, hears, costs, worths, budget, gateway):
    """A source feeds one site, from which a unit flows to each relay."""
    size, arcs = len(graph), [*graph.to_directed().edges, *((None, v) for v in graph)]
    relay, served, first, flow = (np.arange(size) + size * k for k in range(4))
    rows = []

    def state(terms, low, high):
        rows.append(
            (np.bincount(*zip(*terms, strict=True), minlength=3 * size + len(arcs)), low, high)
        )

    for v in graph:
        into = [(flow[0] + k, 1) for k, arc in enumerate(arcs) if arc[1] == v]
        out = [(flow[0] + k, -1) for k, arc in enumerate(arcs) if arc[0] == v]
        state([*into, *out, (relay[v], -1)], 0, 0)
        state([*into, (relay[v], -size)], -np.inf, 0)
        state([into[-1], (first[v], -size)], -np.inf, 0)
        state([(served[v], 1), *((relay[u], -1) for u in hears[v])], -np.inf, 0)
    state([(own, 1) for own in first], 0, 1)
    state([(relay[v], costs[v]) for v in graph if v not in gateway], 0, budget)
    for v in gateway:
        state([(relay[v], 1), (first[v], 1)], 2, 2)
    objective = np.bincount(served, [-worths[v] for v in graph], len(rows[0][0]))
    is_whole = np.arange(len(objective)) < 3 * size
    found = milp(
        objective,
        integrality=is_whole,
        bounds=(0, np.where(is_whole, 1, size)),
        constraints=LinearConstraint(*map(np.array, zip(*rows, strict=True))),
        options={"mip_rel_gap": 0},
    )
    return round(-found.fun)


def test_larger_budgets_agree_with_a_flow_model_and_with_shares_on_threads(prover):
    rng = random.Random(prover)
    for turn in range(max(ROUNDS // 3, 2)):
        graph = nx.random_geometric_graph(24, 0.3, seed=rng)
        near = nx.random_geometric_graph(24, 0.15, pos=dict(graph.nodes(data="pos")))
        costs, worths = (
            {v: rng.randint(1, top) for v in graph} for top in (rng.choice([1, 5]), 40)
        )
        budget, gateways = rng.randint(3, 9), [0] * (turn % 2)
        best = by_flow(graph, {v: [v, *near[v]] for v in graph}, costs, worths, budget, gateways)
        terms = {"radius": 0.3, "access": 0.15, "worth": worths, "gateways": gateways, "threads": 2}
        plan = mx.plan(graph, costs, budget=budget, **terms)
        assert (plan.status, plan.worth) == ("optimal", best)
        same, more = (
            mx.plan(graph, costs, share=own / sum(worths.values()), **terms)
            for own in (best, min(best + 1, sum(worths.values())))
        )
        assert same.status == "optimal" and same.cost <= budget
        assert more.status == "infeasible" or more.bound > budget or not plan.unserved


def test_skipping_serves_the_most_worth():
    rng = random.Random(2)
    for _, connectivity, max_hops in product(range(4 * ROUNDS), [1, 1, 2], [None, 2]):
        wishes = {"connectivity": connectivity, "max_hops": max_hops, "unreachable": "skip"}
        job = drawn_limited_job(rng, (2, 5, 6, 7), **wishes)
        points = [
            (job.worth_of(served), -job.cost_of(relays))
            for relays in job.plans()
            for served in job.servable(relays)
        ]
        plan = mx.plan(**job.arguments)
        mx.verify(job.graph, plan)
        if points:
            assert (job.worth_of(plan.served), -job.cost_of(plan.relays)) == max(points), job
            assert job.serves(plan.relays, plan.served), job
        else:
            assert plan.status == "infeasible"


def test_a_budget_is_kept_to_its_last_digit(prover):
    costs = {1: 9, 2: 1e-300, 3: 1.0, 4: 1e-290, 5: 9, 6: 9}
    served = [mx.plan(PATH, costs, budget=own).worth for own in (0, 1e-300, 1, 1 + 1e-15)]
    assert served == [0, 3, 3, 5]
    plan = mx.plan(PATH, dict.fromkeys(costs, 0.1), budget=0.3)
    assert (plan.worth, plan.cost) == (5, 0.3)


@pytest.mark.parametrize(
    ("share", "cost"), [(0, 0), (0.5, 1), (0.500001, 2), (4 / 6, 2), (5 / 6, 3), (1, 4)]
)
def test_a_share_that_is_met_exactly_counts(share, cost):
    assert mx.plan(PATH, share=share).cost == cost


def test_the_slightest_share_needs_a_relay(prover):
    rng, graph = random.Random(3), nx.cycle_graph(7)
    costs, worths = (
        {v: rng.random() * 10.0 ** rng.randint(-9, 0) for v in graph} for _ in range(2)
    )
    plan = mx.plan(graph, costs, worth=worths, share=1e-40)
    assert plan.relays == {min(costs, key=costs.get)}


def test_a_worth_out_of_reach_drowns_no_other():
    worths = {1: 1 / 3, 2: 0, 3: 0, 4: 0.7, 5: 0, 6: 1e300}
    plan = mx.plan(PATH, budget=1, gateways=[2], worth=worths)
    assert plan.relays == {3} or plan.status == "feasible"
    assert plan.worth_bound >= 1 / 3 + 0.7


@pytest.mark.parametrize(
    ("terms", "reason"),
    [
        ({"budget": 1, "force_relays": [1, 2]}, "forced cost 2, more than the budget of 1"),
        ({"budget": 4, "force_relays": [1, 5]}, "at least 5 to join"),
        (
            {"budget": 9, "force_relays": [1, 5], "force_leaves": [3]},
            "no sites that may relay join 1",
        ),
        ({"share": 0.9, "force_leaves": [3]}, "the most is 0.666666, which is 4 of 6"),
    ],
)
def test_why_there_is_no_plan(terms, reason):
    plan = mx.plan(PATH, **terms)
    assert plan.status == "infeasible" and reason in plan.reason


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"budget": -1}, "budget is negative"),
        ({"budget": float("nan")}, "budget"),
        ({"budget": [1, 2]}, "trade_off"),
        ({"share": 95}, "share"),
        ({"share": 1, "budget": 1}, "not both"),
        ({"budget": 1, "worth": dict.fromkeys(range(1, 7), -2)}, "worth of site 1 is negative"),
        ({"budget": 1, "worth": {1: 1}}, "site 2 has no worth"),
        ({"budget": 1, "survive": "relays"}, "budget cannot be combined with survive"),
        ({"share": 1, "max_hops": 3}, "share cannot be combined with max_hops"),
        ({"share": 1, "demands": [(1, 4)]}, "share cannot be combined with demands"),
        ({"budget": 1, "proof": "proof.gz"}, "proofs do not cover a budget"),
    ],
)
def test_what_is_refused(terms, message):
    with pytest.raises(mx.InputError, match=message):
        mx.plan(PATH, **terms)


def test_clients_that_hear_the_same_sites_are_one():
    graph = nx.complete_bipartite_graph(3, 500)
    graph.add_edge(0, "own")
    request = request_of(graph, budget=1, candidates=[0, 1, 2], serve=[*range(3, 503), "own"])
    assert question_of(request, Settings.of()).instance.weights.tolist()[3:] == [500, 1]


@pytest.mark.parametrize("limit", [{"budget": 25}, {"share": 0.7}])
def test_a_stopped_search_has_a_plan_and_a_bound(limit):
    graph, seen = nx.random_geometric_graph(400, 0.09, seed=1), []
    first = mx.plan(graph, **limit, time_limit=0)
    later = mx.plan(graph, **limit, on_progress=lambda own: seen.append(own) or own.gap < first.gap)
    for plan in (first, *seen, later):
        mx.verify(graph, plan)
        assert plan.worth_bound >= later.worth if "budget" in limit else plan.bound <= later.cost
    assert seen and later.gap < first.gap


def test_the_same_plan_twice():
    graph = nx.grid_2d_graph(5, 6)
    plans = [mx.plan(graph, budget=6, repeatable=True, threads=own) for own in (1, 2, 2)]
    assert plans[0].relays == plans[1].relays == plans[2].relays


@pytest.mark.parametrize(
    ("name", "values", "others"),
    [
        ("budget", [5, 0, 2, 9, 2], {}),
        ("share", np.array([0.2, 1, 0.6]), {}),
        ("radius", (0.4, 0.05, 0.3), {}),
        ("radius", (0.4, 0.2), {"budget": 3}),
        ("radius", (0.6, 0.5), {"connectivity": 2}),
    ],
)
def test_a_trade_off_has_the_plans_of_single_runs(name, values, others):
    graph, terms = nx.random_geometric_graph(25, 0, seed=3), {"radius": 0.35} | others
    curve = mx.trade_off(graph, **terms | {name: values})
    assert curve.values == sorted(set(values)) == [row[name] for row in curve.rows]
    for value, plan in zip(curve.values, curve, strict=True):
        single = mx.plan(graph, **terms | {name: value})
        assert (plan.status, plan.bound, plan.worth_bound) == (
            single.status,
            single.bound,
            single.worth_bound,
        )
        mx.verify(graph, plan)
    assert len(str(curve).splitlines()) > len(curve) == curve._repr_html_().count("<tr>") - 1


def test_a_curve_never_falls_however_short_the_time():
    graph = nx.random_geometric_graph(500, 0.08, seed=2)
    curve = mx.trade_off(graph, budget=range(10, 20), time_limit=0.01)
    for name in ("worth", "worth_bound"):
        figures = [getattr(plan, name) for plan in curve]
        assert figures == sorted(figures)


@pytest.mark.parametrize(
    "terms", [{"budget": 3}, {"budget": []}, {"budget": [1, 2], "reach": [1, 2]}, {"share": [1, 2]}]
)
def test_a_trade_off_needs_one_good_list(terms):
    with pytest.raises(mx.InputError, match=next(iter(terms))):
        mx.trade_off(PATH, **terms)
