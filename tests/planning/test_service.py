"""Served sites, candidates, gateways, existing sites, access and skipping, against brute force."""

import os
import random
from itertools import combinations, pairwise, product

import networkx as nx
import pytest
from planning.service import Job, check, drawn_job

import mlst_exact as mx
from mlst_exact.kernels import _native
from mlst_exact.portfolio import figures, methods
from mlst_exact.portfolio.members.cover import Cover
from mlst_exact.portfolio.members.exact_plans import BranchAndCut, Scip

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))


def test_plans_without_wishes_are_right_and_proved(tmp_path):
    rng = random.Random(0)
    for _ in range(40 * ROUNDS):
        job, proof = drawn_job(rng), tmp_path / "proof.gz"
        if not job.best():
            check(job, mx.plan(**job.arguments), tmp_path)
            continue
        plan = mx.plan(**job.arguments, proof=proof)
        check(job, plan, tmp_path)
        mx.verify(job.graph, plan, proof, optimal=True)
        proof.unlink()


@pytest.mark.parametrize("prover", [None, BranchAndCut, Cover, Scip])
def test_every_combination_with_wishes(prover, monkeypatch):
    if prover:
        monkeypatch.setattr(methods, "IMPROVERS", ())
        monkeypatch.setattr(methods, "PROVERS", (prover,))
        monkeypatch.setattr(figures, "MOST_COLUMNS", -1 if prover is Scip else 700)
        monkeypatch.setattr(
            Cover, "suits", lambda board: _native.cover_search_takes(board.search.instance.native)
        )
    rng, provers = random.Random(str(prover)), set()
    for _, connectivity, coverage, max_hops in product(
        range(ROUNDS), [1, 1, 2, 3], [1, 2], [None, 1, 2, 3]
    ):
        wishes = {"connectivity": connectivity, "coverage": coverage, "max_hops": max_hops}
        job = drawn_job(rng, (2, 5, 6, 7, 8, 8), **wishes)
        plan = mx.plan(**job.arguments)
        if prover and plan.status == "feasible" and (prover is Cover or not plan.stats["members"]):
            continue  # the question is not for this prover alone
        check(job, plan)
        provers.add(plan.stats.get("bound_by"))
    assert not prover or prover.name in provers


def test_routes_have_the_fewest_hops():
    rng = random.Random(1)
    for _ in range(10 * ROUNDS):
        job = drawn_job(rng, (6, 9), unreachable="skip", force_relays=[])
        plan = mx.plan(**job.arguments)
        backbone = {*plan.relays, *job.gateways}

        def links(u, v, job=job, backbone=backbone):
            if {u, v} <= backbone:
                return job.talk(u, v) or {u, v} <= set(job.gateways) or job.hears(u, v)
            return job.hears(u, v) and (job.access is None or u in backbone or v in backbone)

        for a, b in combinations(plan.served, 2):
            route = [a, *plan.route(a, b), b]
            assert backbone.issuperset(route[1:-1]) and all(links(*hop) for hop in pairwise(route))
            usable = nx.Graph(hop for hop in combinations({a, b, *backbone}, 2) if links(*hop))
            is_tight = job.access is None or job.access <= (job.reach or job.radius)
            assert not is_tight or len(route) - 1 == nx.shortest_path_length(usable, a, b)


def test_parts_that_serve_equally_many_are_all_tried(tmp_path):
    graph = nx.disjoint_union_all([nx.path_graph(size) for size in (6, 4, 5)])
    job = Job(graph, serve=[0, 5, 6, 9, 10, 14], unreachable="skip")
    plan = mx.plan(**job.arguments, proof=tmp_path / "proof.gz")
    assert (plan.relays, plan.served, plan.status) == ({7, 8}, {6, 9}, "optimal")
    assert "no plan skips fewer" in mx.verify(graph, plan, tmp_path / "proof.gz", optimal=True)
