"""Demands, stretch and survival on each prover, against brute force."""

import os
import random
from dataclasses import replace
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np
import pytest
from planning.routes import drawn_routes
from planning.service import check, subsets

import mlst_exact as mx
from mlst_exact.engines import row_generation
from mlst_exact.kernels import _native
from mlst_exact.planning.question import PlanQuestion
from mlst_exact.portfolio import figures, methods
from mlst_exact.portfolio.members.cover import Cover
from mlst_exact.portfolio.members.exact_plans import BranchAndCut, RowGeneration, Scip
from mlst_exact.solving.settings import Settings

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))


def planned(job, **more):
    """None for the few questions that skipping does not solve."""
    try:
        return mx.plan(**job.arguments, **more)
    except mx.InputError as error:
        assert "instead of skipping" in str(error)
        return None


@pytest.mark.parametrize("prover", [None, BranchAndCut, Cover, RowGeneration, Scip])
def test_every_combination_agrees_with_brute_force(prover, monkeypatch, tmp_path):
    if prover:
        monkeypatch.setattr(methods, "IMPROVERS", ())
        monkeypatch.setattr(methods, "PROVERS", (prover,))
    if prover in (RowGeneration, Scip):
        monkeypatch.setattr(figures, "MOST_COLUMNS", -1)
        monkeypatch.setattr(prover, "suits", lambda board: True)
    rng, provers = random.Random(str(prover)), set()
    spares = [(1, 1), (1, 1), (1, 1), (2, 1)] + [(1, 2), (2, 2)] * (prover is not Cover)
    for _, (connectivity, coverage), max_hops in product(range(ROUNDS), spares, [None, None, 3]):
        job = drawn_routes(rng, connectivity=connectivity, coverage=coverage, max_hops=max_hops)
        # With spares, the cover search takes no site that is free but not forced.
        if prover is Cover and connectivity > 1:
            job = replace(job, cost=None, existing=[])
        if plan := planned(job):
            check(job, plan, tmp_path)
            assert plan.cost is None or set(map(tuple, map(sorted, plan.losses))) == job.losses(
                plan.relays, plan.served
            ), job
            provers.add(plan.stats.get("bound_by"))
    assert not prover or prover.name in provers


@pytest.mark.parametrize(
    "wishes",
    [
        {"survive": "relays"},
        {"survive": "relays", "gateways": [0, 9]},
        {"survive": "both", "serve": range(0, 30, 3)},
        {"connectivity": 2, "coverage": 2},
    ],
)
def test_rounds_on_highs_agree_with_the_compiled_search_on_sparse_networks(wishes, monkeypatch):
    graphs = [nx.circular_ladder_graph(16), nx.newman_watts_strogatz_graph(70, 2, 0.9, seed=1)]
    graphs += [nx.random_regular_graph(3, 30, seed=seed) for seed in range(ROUNDS // 2)]
    costs = [mx.plan(graph, **wishes).cost for graph in graphs]
    monkeypatch.setattr(methods, "IMPROVERS", ())
    monkeypatch.setattr(methods, "PROVERS", (RowGeneration,))
    monkeypatch.setattr(figures, "MOST_COLUMNS", -1)
    monkeypatch.setattr(row_generation, "NEAR_HOPS", 1)
    monkeypatch.setattr(row_generation, "MOST_FREE", 0.9)
    plans = [mx.plan(graph, **wishes) for graph in graphs]
    assert [(plan.cost, plan.bound) for plan in plans] == list(zip(costs, costs, strict=True))


def test_the_only_link_of_two_sites_that_cannot_relay_is_a_loss():
    plan = mx.plan(nx.path_graph(3), serve=[0, 1], candidates=[2], survive="links")
    assert (plan.cost, plan.losses) == (0, [(0, 1)])


def test_plans_are_proved(tmp_path):
    rng, proved = random.Random(0), 0
    for number in range(25 * ROUNDS):
        job, proof = (
            drawn_routes(rng, (6, 9, 14, 18), unreachable="skip", force_relays=[]),
            tmp_path / f"{number}.gz",
        )
        if plan := planned(job, proof=proof):
            mx.verify(job.graph, plan, proof, optimal=True)
            assert plan.cost == mx.plan(**job.arguments).cost, job
            proved += plan.cost > 0
    assert proved


def test_each_row_holds_for_every_plan():
    rng, rows = random.Random(1), 0
    for _ in range(10 * ROUNDS):
        job = drawn_routes(
            rng, unreachable="refuse", force_relays=[], gateways=[], existing=[], cost=None
        )
        question = PlanQuestion(job.request, Settings.of())
        for choice in question.choices:
            instance, sites = choice.instance, choice.vertices
            separator, found = (
                _native.Separator(instance.native, 0),
                _native.stated_rows(instance.native),
            )
            for _ in range(10):
                shares = (
                    np.array([rng.choice([0, 0, 0.2, 0.5, 1]) for _ in sites])
                    * ~instance.forced_leaves
                )
                found += separator.violated(np.maximum(shares, instance.required).astype(float), 20)
            for relays in subsets(sites[~instance.forced_leaves].tolist()):
                x = np.append(np.isin(sites, list(relays)), False)
                if (len(relays) > 1 or job.demands) and x[:-1][instance.required].all():
                    is_plan = job.serves(relays, job.asked)
                    assert instance.admits(x[:-1]) == is_plan, (job, relays)
                    totals = (
                        x[row.members].sum() + row.factor * x[row.extras].sum() - row.need
                        for row in found
                    )
                    assert not is_plan or min(totals, default=0) >= 0, (job, relays)
            rows += len(found)
    assert rows


def test_a_route_is_the_shortest_with_the_fewest_relays_that_the_stretch_allows():
    rng = random.Random(2)
    for _ in range(8 * ROUNDS):
        job = drawn_routes(
            rng, (7, 8), access=None, gateways=[], unreachable="skip", force_relays=[]
        )
        if not (plan := planned(job)):
            continue
        for a, b in job.pairs(plan.served):
            limit = (job.max_stretch or 99) * job.length(job.may_relay, a, b) + 1e-9
            inner, others = plan.route(a, b), plan.relays - {a, b}
            length = sum(job.hop(*hop) for hop in pairwise([a, *inner, b]))
            assert length <= limit and all(job.talk(*hop) for hop in pairwise([a, *inner, b]))
            assert (
                length
                <= min(job.length({*own}, a, b) for own in combinations(others, len(inner))) + 1e-9
            )
            assert not inner or all(
                job.length({*own}, a, b) > limit for own in combinations(others, len(inner) - 1)
            )
