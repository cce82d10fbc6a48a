import pytest
from hypothesis import given
from oracles import assert_spans, connected_graphs, most_leaves, random_connected

import mlst_exact as mx


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("fujie-dfs", {"enhanced": False}),
        ("fujie-pq", {"enhanced": False}),
        ("fujie-pq", {"enhanced": False, "memory_mb": 0.0003}),
    ],
)
@given(connected_graphs(most=12))
def test_original_form_and_full_queue_agree_with_brute_force(method, options, graph):
    result = mx.solve(
        graph, method=method, warm_start="lu-ravi", options=options | {"preprocess": False}
    )
    assert (result.status, result.value) == ("optimal", most_leaves(graph))


def test_statistics():
    graph = random_connected(24, 30, 23)
    assert mx.solve(graph, method="fujie-dfs").stats["subproblems"] > 1
    result = mx.solve(graph, method="directed", options={"cuts": "y+z", "preprocess": False})
    assert set(result.stats["cuts"]) == {"connectivity", "y+z"}
    assert result.stats["root_bound"] >= result.value and result.stats["separation_seconds"] > 0
    seconds, values, bounds = map(list, zip(*result.stats["trace"], strict=True))
    assert (
        seconds == sorted(seconds) and values == sorted(values) and bounds == sorted(bounds)[::-1]
    )
    assert values[-1] == bounds[-1] == result.value


@pytest.mark.parametrize(("method", "factor"), [("lu-ravi", 3), ("solis-oba", 2)])
@given(connected_graphs(most=40, most_extra=60))
def test_approximation_factors(method, factor, graph):
    result = mx.solve(graph, method=method)
    assert_spans(graph, result)
    assert factor * result.value >= mx.solve(graph).value


def test_the_queue_needs_fewer_subproblems_on_incomplete_grids():
    graphs = [
        mx.generate("incomplete-grid", rows=6, columns=6, missing=7, seed=s) for s in range(8)
    ]
    options = {"enhanced": False, "preprocess": False}
    deep, best = (
        sum(
            mx.solve(graph, method=method, options=options).stats["subproblems"] for graph in graphs
        )
        for method in ("fujie-dfs", "fujie-pq")
    )
    assert best < 0.8 * deep
