import networkx as nx
from hypothesis import given
from hypothesis import strategies as st
from oracles import assert_spans, most_leaves, weighted_graphs

import mlst_exact as mx


@given(weighted_graphs(st.integers(0, 9)))
def test_reaches_small_optima_under_a_valid_bound(problem):
    graph, weights = problem
    result = mx.solve(graph, weight=weights, method="local-search", options={"preprocess": False})
    assert result.value == most_leaves(graph, weights) <= result.bound


def test_large_graph_improves_on_greedy_and_gets_a_gap():
    graph = mx.generate("unit-disk", n=8000)
    result = mx.solve(graph, method="local-search", options={"patience": 20})
    assert_spans(graph, result)
    assert result.value > mx.solve(graph, method="greedy-cds").value and 0 < result.gap < 0.2


def test_repeats_itself_under_one_seed():
    graph = nx.grid_2d_graph(12, 13)
    first, second = (mx.solve(graph, method="local-search", seed=5) for _ in range(2))
    assert first.leaves == second.leaves
