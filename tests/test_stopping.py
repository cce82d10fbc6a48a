"""Stopping at a gap or from a callback, and getting the same answer twice."""

import json
import threading
import warnings
from itertools import pairwise

import networkx as nx
import pytest
from oracles import ROOT, random_connected, shuffled

import mlst_exact as mx
from mlst_exact.methods import METHODS
from mlst_exact.portfolio.members.cover import Cover
from mlst_exact.portfolio.members.lp import LpRoot
from mlst_exact.portfolio.members.tree_dp import TreeDp
from mlst_exact.portfolio.schedule import run_counted

HARD = random_connected(300, 1500, 299)


@pytest.mark.parametrize("call", [mx.solve, mx.plan])
def test_a_gap_ends_the_solve(call):
    answer = call(HARD, gap=0.3, time_limit=100)
    assert answer.status == "feasible" and 0 < answer.gap <= 0.3 and answer.seconds < 100


def test_no_block_keeps_the_others_from_their_bounds(monkeypatch):
    monkeypatch.setattr("mlst_exact.solving.job.FIRST_TURN_SECONDS", 0.1)
    graph = nx.disjoint_union(HARD, HARD)
    graph.add_edge(0, 300)
    assert mx.solve(graph, gap=0.03).gap <= 0.03


def test_the_callback_sees_only_improvements_and_the_last():
    seen = []
    result = mx.solve(
        HARD, time_limit=0.6, on_progress=lambda best: seen.append((best, threading.get_ident()))
    )
    answers, threads = zip(*seen, strict=True)
    assert set(threads) == {threading.get_ident()} and len(answers) > 1
    for before, after in pairwise(answers):
        assert (
            after.value >= before.value and after.bound <= before.bound and after.gap < before.gap
        )
    assert (answers[-1].value, answers[-1].bound) == (result.value, result.bound)
    assert "Only the tree" in mx.verify(HARD, answers[0])


def test_a_quick_solve_reports_once_and_an_infeasible_one_never():
    seen = []
    mx.plan(nx.path_graph(3), on_progress=seen.append)
    mx.solve(nx.path_graph(3), force_leaves=[1], on_progress=seen.append)
    assert [plan.relays for plan in seen] == [{1}]


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.exact])
def test_a_true_answer_stops_every_exact_method(method):
    calls = []
    result = mx.solve(HARD, method=method, on_progress=lambda best: not calls.append(best))
    assert result.status == "feasible" and len(calls) == 1 and result.value >= calls[0].value


@pytest.mark.parametrize("wishes", [{}, {"connectivity": 2}])
def test_an_exception_ends_the_search_and_passes_on(wishes):
    before = set(threading.enumerate())
    with pytest.raises(ZeroDivisionError):
        mx.plan(HARD, on_progress=lambda best: 1 / 0, **wishes)
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


@pytest.mark.parametrize(
    "given", [{"gap": -0.1}, {"gap": 5}, {"on_progress": 3}, {"repeatable": 2}]
)
def test_bad_settings_are_named(given):
    with pytest.raises(mx.InputError, match=next(iter(given))):
        mx.solve(nx.path_graph(3), **given)


def test_the_summary_has_both_gaps(cli, write):
    graph = write("".join(f"{u} {v}\n" for u, v in HARD.edges))
    record = json.loads(cli("solve", graph, "--gap", 0.05, "--json").stdout)
    assert 0 < record["gap"] <= 0.05
    said = cli("solve", ROOT / "examples/valley.txt", "--repeatable").stdout
    assert "13 (gap 0.00%), so at least 8 must relay (gap 0.00%)" in said
    weighted = mx.solve(nx.cycle_graph(6), weight=dict.fromkeys(range(6), 0.5), method="greedy-cds")
    assert f"so relays weigh at least {3 - weighted.bound:g} " in str(weighted)


@pytest.mark.parametrize(
    ("graph", "problem"),
    [
        (shuffled(nx.grid_2d_graph(7, 7)), {}),
        (random_connected(80, 300, 79), {"weight": {v: v % 3 for v in range(80)}}),
        (random_connected(900, 200, 20), {"force_leaves": []}),
        (random_connected(40, 25, 39), {"objective": "min-leaves"}),
        (nx.disjoint_union(nx.cycle_graph(9), nx.path_graph(2)), {"components": "each"}),
        (nx.petersen_graph(), {"options": {"preprocess": False}}),
    ],
)
def test_threads_limits_starts_and_callbacks_leave_a_repeatable_tree_alone(graph, problem):
    runs = [
        {"threads": 1},
        {"threads": 2, "time_limit": 100, "gap": 1e-9},
        {"threads": 3, "warm_start": "local-search", "on_progress": lambda best: None},
    ]
    results = [mx.solve(graph, repeatable=True, **problem, **run) for run in runs]
    assert {result.status for result in results} == {"optimal"}
    assert len({tuple(result.tree.edges) for result in results}) == 1
    assert results[0].value == mx.solve(graph, **problem).value


@pytest.mark.parametrize("alone", [TreeDp, LpRoot, Cover])
def test_each_exact_search_reaches_the_optimum_by_itself(monkeypatch, alone):
    graph, finders = shuffled(nx.grid_2d_graph(7, 7)), []

    def counted(board, kinds):
        before = board.search.best.value
        run_counted(board, [alone])
        finders.append(board.search.best.value > before)

    monkeypatch.setattr("mlst_exact.portfolio.methods.run_counted", counted)
    with warnings.catch_warnings(action="error"):
        results = [mx.solve(graph, repeatable=True) for _ in range(2)]
    assert finders == [True, True]
    assert results[0].leaves == results[1].leaves and len(results[0].leaves) == 29


@pytest.mark.parametrize("wishes", [{}, {"connectivity": 2, "coverage": 2}, {"max_hops": 5}])
def test_threads_leave_a_repeatable_plan_alone(wishes):
    graph = nx.random_regular_graph(5, 24, seed=1)
    plans = [mx.plan(graph, repeatable=True, threads=count, **wishes) for count in (1, 2, 3)]
    assert plans[0].relays == plans[1].relays == plans[2].relays
    assert plans[0].cost == plans[0].bound == mx.plan(graph, **wishes).cost


def test_a_stop_before_the_repeatable_tree_is_reported(monkeypatch):
    monkeypatch.setattr("mlst_exact.solving.job.repeated", lambda search: None)
    with pytest.warns(UserWarning, match="before it found the repeatable one"):
        assert mx.solve(nx.petersen_graph(), repeatable=True).value == 6
