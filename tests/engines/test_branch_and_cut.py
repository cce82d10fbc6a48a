"""The added rows and the options of the methods on SCIP."""

import _thread
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import connected_graphs, most_leaves, spanning_trees

import mlst_exact as mx
from mlst_exact.engines import branch_and_cut
from mlst_exact.methods import METHODS
from mlst_exact.models.catalogue import cut_families_of
from mlst_exact.models.vertex_rows import VertexRows
from mlst_exact.problem.instance import Instance

ON_SCIP = [name for name, method in METHODS.items() if method.on_scip]
WITH_ADDED_ROWS = ["fujie", "directed", "steiner", "fernandes-gouveia"]
COLD = {"cold_start": True, "preprocess": False}
RANDOM = mx.generate("random", n=45, p=0.18, seed=2)


@given(connected_graphs(most=7, most_extra=7), st.sets(st.integers(0, 2)), st.randoms())
def test_no_row_cuts_off_any_tree(graph, forced, rng):
    """So they hold under every objective."""
    size = len(graph)
    barred = np.isin(np.arange(size), list(forced))
    instance = Instance.from_edges(np.array(graph.edges), np.ones(size, dtype=np.int64), barred)
    rows = VertexRows(instance, np.arange(size), mark_leaves=True)
    found = list(rows.neighbourhoods())
    for _ in range(6):
        point = np.maximum([rng.choice([0, 0.7, 0.9, 1, 1]) for _ in graph], barred).astype(float)
        for separator in (rows.likely_cuts, rows.minimum_cuts, rows.cuts_around_components):
            found += separator(point)
    for leaves in {frozenset(own) for _, own in spanning_trees(graph) if forced <= own}:
        assert not any(row.is_violated(np.isin(np.arange(size), list(leaves))) for row in found)


@pytest.mark.parametrize("method", ON_SCIP)
@settings(max_examples=25)
@given(connected_graphs(least=6, most=11), st.data())
def test_any_families_agree_with_brute_force_from_a_cold_start(method, graph, data):
    cuts = data.draw(st.sets(st.sampled_from(cut_families_of(method))))
    weights = {v: data.draw(st.integers(0, 5)) for v in graph}
    result = mx.solve(graph, weight=weights, method=method, options=COLD | {"cuts": cuts})
    assert (result.status, result.value) == ("optimal", most_leaves(graph, weights))
    assert set(result.stats["cuts"]) >= cuts and result.stats["root_bound"] >= result.value - 1e-6


@pytest.mark.parametrize("worth_keeping", [-1e9, 1e9])
def test_with_and_without_the_arcs(worth_keeping, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "WORTH_KEEPING", worth_keeping)
    dropped = 0
    for seed in range(6):
        graph = mx.generate("random", n=26, p=0.16, seed=seed)
        options = COLD if seed % 2 else {"preprocess": False}
        start = None if seed % 2 else "bfs"
        result = mx.solve(graph, method="directed", warm_start=start, options=options)
        assert (result.status, result.value) == ("optimal", mx.solve(graph).value)
        dropped += result.stats.get("blocks_without_arcs", 0)
    assert bool(dropped) == (worth_keeping > 0)


def test_arcs_stay_where_they_pay():
    assert mx.solve(nx.grid_2d_graph(6, 6), method="directed").stats["blocks_without_arcs"] == 0
    assert mx.solve(RANDOM, method="directed").stats["blocks_without_arcs"] == 1
    kept = mx.solve(RANDOM, method="directed", options={"keep_arcs": True})
    assert "blocks_without_arcs" not in kept.stats and kept.status == "optimal"


@pytest.mark.parametrize("name", WITH_ADDED_ROWS)
@settings(max_examples=20)
@given(connected_graphs(most=10))
def test_added_rows_tighten_the_lp_and_are_not_its_default(name, graph):
    papers, ours = mx.lp_bound(graph, name), mx.lp_bound(graph, name, cut_families_of(name))
    assert not {"neighbourhoods", "vertex-cuts"} & set(papers.cuts)
    least = min(papers.value, mx.lp_bound(graph, "separator").value)
    assert most_leaves(graph) - 1e-6 <= ours.value <= least + 1e-4


@settings(max_examples=25)
@given(connected_graphs(most=7, most_extra=8))
def test_the_steiner_point_meets_every_cut_of_both_layers(graph):
    bound = mx.lp_bound(graph, "steiner")
    start, arc, serves, relay = (bound.solution[n] for n in ("start", "arc", "serves", "relay"))
    assert len(graph) - sum(relay.values()) == pytest.approx(bound.value)
    for side in (set(own) for size in range(len(graph) + 1) for own in combinations(graph, size)):
        entering = sum(start[v] for v in side)
        entering += sum(x for (u, v), x in arc.items() if v in side and u not in side)
        for t in graph:
            assert entering + sum(serves[u, t] for u in {t, *graph[t]} - side) >= 1 - 1e-4


@given(connected_graphs(most=12), st.randoms())
def test_p1_by_name(graph, rng):
    free = nx.dfs_tree(graph, 0).to_undirected()
    forced = [v for v, degree in free.degree if degree == 1][:1]
    problem = {"weight": {v: rng.randint(1, 9) for v in graph}, "force_leaves": forced}
    bound = mx.lp_bound(graph, "P1", **problem)
    assert bound.value == pytest.approx(mx.lp_bound(graph, "fujie", (), **problem).value, abs=1e-4)
    tree = nx.Graph([edge for edge, x in bound.solution["edge"].items() if x])
    assert nx.is_tree(tree) and len(bound.solution["edge"]) == len(graph.edges)
    worth = sum(problem["weight"][v] * z for v, z in bound.solution["leaf"].items())
    assert worth == pytest.approx(bound.value)


@pytest.mark.parametrize("method", ON_SCIP)
def test_a_solve_that_closes_early_has_its_counts(method):
    result = mx.solve(nx.path_graph(6), method=method)
    assert (result.stats["nodes"], result.stats["root_bound"]) == (0, 2)
    families = set(mx.solve(nx.petersen_graph(), method=method, options=COLD).stats["cuts"])
    assert result.stats["cuts"] == dict.fromkeys(families, 0)


def test_an_interrupted_solve_has_its_counts():
    graph = nx.grid_2d_graph(11, 11)
    model, calls = mx.pyomo_model(graph), []

    def interrupting(point):
        calls.append(point)
        if len(calls) == 8:
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt) as caught:
        mx.solve_model(model, separators=interrupting, warm_start="bfs")
    stopped = [caught.value.result]

    def watching(result):
        if sum(result.stats["cuts"].values()) > len(graph) and result.bound < 90:
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt) as caught:
        mx.solve(graph, method="fujie", warm_start="priority-bfs", on_progress=watching)
    for stats in (result.stats for result in (*stopped, caught.value.result)):
        assert (
            stats["nodes"] >= 1 and sum(stats["cuts"].values()) and 74 <= stats["root_bound"] < 90
        )


def test_the_root_and_a_node_limit():
    graph = nx.grid_2d_graph(5, 7)
    for root in [(0, 0), (2, 3)]:
        options = {
            "root": root,
            "cuts": "y+z",
            "node_limit": 1,
            "scip": "separating/maxstallroundsroot=-1",
        }
        result = mx.solve(graph, method="directed", options=options)
        assert result.reason == "SCIP has reached its node limit" and result.stats["nodes"] == 1
        assert result.stats["root_bound"] <= mx.lp_bound(graph, cuts="y+z", root=root).value + 1e-4
        assert result.stats["root_bound"] >= 20 and "preprocess" not in result.stats


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scip": {"lp/nothing": 1}}, "no parameter"),
        ({"scip": {"misc/usesymmetry": 7}}, "could make an optimum wrong"),
        ({"scip": "numerics/feastol=0.1"}, "could make an optimum wrong"),
        ({"scip": {"limits/nodes": "many"}}, "cannot be 'many'"),
        ({"scip": "limits"}, "NAME=VALUE"),
        ({"root": 99}, "not a vertex"),
        ({"root": 0, "preprocess": True}, "preprocess=false"),
    ],
)
def test_bad_controls_are_named(options, cause):
    with pytest.raises(mx.InputError, match=cause):
        mx.solve(nx.petersen_graph(), method="directed", options=options)
