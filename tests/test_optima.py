import json
import time
from itertools import count, islice

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import backbones, random_connected, small_cases, weighted_graphs

import mlst_exact as mx
from mlst_exact.formats.objects import as_network
from mlst_exact.optima.oracle import Oracle
from mlst_exact.optima.survey import Survey
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.settings import Settings


def assert_optima(graph, weights=None, forced=()):
    found = list(backbones(graph, forced))
    costs = [sum(weights[v] if weights else 1 for v in chosen) for chosen in found]
    best = [chosen for chosen, cost in zip(found, costs, strict=True) if cost == min(costs)]
    if not best:
        with pytest.warns(UserWarning, match="no set avoids"):
            assert not list(mx.optimal_backbones(graph, weights, forced))
        return
    listed = mx.optimal_backbones(graph, weights, forced)
    assert sorted(map(sorted, listed)) == sorted(map(sorted, best))
    statement = Statement.of(as_network(graph), weight=weights, force_leaves=forced)
    survey = Survey(statement, Settings.of(), None)
    always, never = (set(survey.labels_of(role)) for role in survey.roles())
    assert always == set.intersection(*best) and never == set(graph).difference(*best)


@pytest.mark.parametrize("half", [0, 1])
def test_all_small_graphs(half):
    for graph, _ in small_cases()[half::2]:
        if len(graph) <= 7:
            assert_optima(graph)


@settings(max_examples=150)
@given(
    st.sampled_from(
        [[1], [0, 1], [0, 1, 2, 3], [1, 2**55, 2**55 + 1], [2**60 // 11, 2**60 // 11 - 1]]
    ).flatmap(
        lambda weights: weighted_graphs(st.sampled_from(weights), least=1, most=11, most_extra=10)
    ),
    st.sets(st.integers(0, 3), max_size=2),
)
def test_weights_and_forced_leaves(problem, forced):
    assert_optima(*problem, forced & set(problem[0]))


def test_decimal_weights_tie_as_they_are_written():
    weights = {0: 0.1, 1: 0.2, 2: 0.1, 3: 0.2}
    assert len(list(mx.optimal_backbones(nx.cycle_graph(4), weights))) == 4


def test_a_crowded_listing_goes_depth_first(monkeypatch):
    monkeypatch.setattr("mlst_exact.optima.listing.MOST_BYTES", 0)
    assert_optima(nx.petersen_graph())


def test_the_list_is_lazy():
    ladder, weights = nx.ladder_graph(40), {v: int(v % 5 == 0) for v in range(80)}
    sets = list(islice(mx.optimal_backbones(ladder, weights), 500))
    assert len(set(map(frozenset, sets))) == 500


@pytest.mark.filterwarnings("error")
def test_a_limit_is_reported_only_if_it_cuts():
    assert len(list(mx.optimal_backbones(nx.cycle_graph(6), limit=6))) == 6
    for limit in (0, 5):
        with pytest.warns(UserWarning, match=f"more than the limit of {limit}"):
            assert len(list(mx.optimal_backbones(nx.cycle_graph(6), limit=limit))) == limit
    with pytest.warns(UserWarning, match="time limit"):
        assert not list(mx.optimal_backbones(random_connected(300, 1500, 299), time_limit=0.2))


@pytest.mark.filterwarnings("error")
def test_the_callers_time_does_not_count():
    listing = mx.optimal_backbones(nx.complete_graph(2), time_limit=0.3)
    assert next(listing) == {0} and not time.sleep(0.4) and list(listing) == [{1}]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"graph": nx.empty_graph(2)}, "disconnected"),
        ({"weight": {0: 1, 1: -1, 2: 1}}, "vertex 1 is negative"),
        ({"limit": -1}, "limit must be"),
    ],
)
def test_bad_input_is_refused_before_the_first_set(arguments, reason):
    with pytest.raises(mx.InputError, match=reason):
        mx.optimal_backbones(**{"graph": nx.path_graph(3)} | arguments)


def test_command_line(cli, write):
    graph = write("a b\nb c\nc d\nd a\nd e\n")
    lines = cli("optima", graph).stdout.splitlines()
    assert sorted(line.split(maxsplit=1)[1] for line in lines[:2]) == ["a, d", "c, d"]
    assert lines[2:] == [
        "cost     2",
        "optima   2 listed, which are all",
        "always   1: d",
        "never    2: b, e",
    ]
    record = json.loads(cli("optima", graph, "--limit", 1, "--json").stdout)
    assert (len(record["optima"]), record["complete"], record["always"]) == (1, False, ["d"])
    refused = cli("optima", graph, "--force-leaves", "d")
    assert refused.returncode == 1 and refused.stdout.startswith("infeasible: ")
    late = cli("optima", graph, "--time-limit", 0)
    assert late.returncode == 1 and "more vertices may always" in late.stdout


@pytest.mark.parametrize("step", ["rival", "require_time"])
def test_ctrl_c_keeps_the_list(quick_cli, write, monkeypatch, step):
    calls, real = count(), getattr(Oracle, step)

    def interrupted(*arguments):
        if step == "rival" or next(calls) == 25:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(Oracle, step, interrupted)
    run = quick_cli("optima", write("".join(f"{v} {(v + 1) % 40}\n" for v in range(40))), "--json")
    record = json.loads(run.stdout)
    assert run.exit_code == 130 and record["cut_short"] == "it was interrupted"
    assert 1 <= len(record["optima"]) < 40 and record["cost"] == 38 and not record["complete"]


def test_a_vertex_that_cannot_relay_needs_no_weight():
    ring, weights = nx.cycle_graph(4), {1: 1, 2: 1, 3: 5}
    assert list(mx.optimal_backbones(ring, weights, force_leaves=[0])) == [{1, 2}]
    assert mx.min_connected_dominating_set(ring, weights, force_leaves=[0]) == {1, 2}
