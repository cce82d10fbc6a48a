import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import assert_spans, connected_graphs, most_leaves, shuffled

import mlst_exact as mx
from mlst_exact.kernels._native import Budget, Incumbent
from mlst_exact.preprocess.reduction import ALL_RULES, Reduction
from mlst_exact.problem.instance import Instance


@st.composite
def sparse_problems(draw):
    """With a subdivided edge, weights of zero and forced leaves, so that every rule has work."""
    graph = draw(connected_graphs(most=7, most_extra=8))
    u, v = draw(st.sampled_from(sorted(graph.edges)))
    graph.remove_edge(u, v)
    nx.add_path(graph, [u, *range(len(graph), len(graph) + draw(st.integers(0, 6))), v])
    graph = nx.convert_node_labels_to_integers(shuffled(graph, draw(st.integers(0, 99))))
    weights = draw(st.sampled_from([st.just(1), st.integers(0, 2), st.integers(0, 9)]))
    forced = draw(st.sets(st.sampled_from(sorted(graph)), max_size=1)) - set(
        nx.articulation_points(graph)
    )
    return graph, {v: draw(weights) for v in graph}, forced


def optimum_of(instance):
    graph = nx.empty_graph(instance.size)
    graph.add_edges_from(instance.edges.tolist())
    return most_leaves(
        graph, dict(enumerate(instance.weights.tolist())), np.flatnonzero(instance.forced_leaves)
    )


@pytest.mark.parametrize("rules", [*([rule] for rule in ALL_RULES), ALL_RULES])
@settings(max_examples=150)
@given(sparse_problems())
def test_rules_keep_the_optimum_and_carry_trees_both_ways(rules, problem):
    graph, weights, forced = problem
    is_forced = np.array([v in forced for v in sorted(graph)])
    instance = Instance.from_edges(
        np.array(graph.edges), np.array([weights[v] for v in sorted(graph)]), is_forced
    )
    reduction = Reduction(instance)
    reduction.reduce(Budget(math.inf), rules)
    optimum = most_leaves(graph, weights, forced)
    assert reduction.offset + optimum_of(reduction.core) == optimum

    best = mx.solve(graph, weight=weights, force_leaves=forced, options={"preprocess": False})
    lowered = reduction.lower(np.array(best.tree.edges, dtype=np.int32))
    assert Incumbent(reduction.core.native).offer_tree(lowered)
    assert reduction.offset + reduction.core.value_of(lowered) == optimum
    assert instance.value_of(reduction.lift(lowered)) == optimum


@pytest.mark.parametrize("preprocess", [True, False])
@settings(max_examples=200)
@given(sparse_problems())
def test_tree_dp_with_weights_and_shuffled_labels(preprocess, problem):
    graph, weights, forced = problem
    result = mx.solve(
        graph,
        weight=weights,
        force_leaves=forced,
        method="tree-dp",
        options={"preprocess": preprocess},
    )
    assert (result.status, result.value) == ("optimal", most_leaves(graph, weights, forced))
    assert_spans(graph, result, weights)


@pytest.mark.parametrize("build", [nx.path_graph, nx.cycle_graph])
def test_long_paths_overflow_no_stack(build):
    result = mx.solve(build(100_000))
    assert (result.status, result.value) == ("optimal", 2)
