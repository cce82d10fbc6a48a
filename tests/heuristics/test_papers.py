import json
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import assert_spans, connected_graphs, leaves_of, spanning_trees, weighted_graphs

import mlst_exact as mx
from mlst_exact.kernels._native import Budget, Random, TreeMoves, combine_by_path
from mlst_exact.methods import METHODS, Scope
from mlst_exact.problem.instance import Instance

HEURISTICS = [name for name, method in METHODS.items() if not method.exact]
SHORT = {"population": 8, "patience": 3, "cycles": 10, "iterations": 200, "trials": 1}


def objective_for(method):
    return "min-leaves" if METHODS[method].scope is Scope.FEWEST_LEAVES else "max-leaves"


@pytest.mark.parametrize("method", HEURISTICS)
@settings(max_examples=30)
@given(weighted_graphs(st.integers(-5, 9), least=1, most=8, most_extra=6), st.integers(0, 99))
def test_true_value_repeatable_and_honest(method, problem, seed):
    graph, weights = problem
    weights = weights if METHODS[method].scope is Scope.ANY else None
    options = {key: value for key, value in SHORT.items() if key in METHODS[method].defaults()}
    objective = objective_for(method)
    result, again = (
        mx.solve(graph, objective, weights, method=method, seed=seed, options=options)
        for _ in range(2)
    )
    assert_spans(graph, result, weights)
    assert set(result.tree.edges) == set(again.tree.edges)
    sign = -1 if objective == "min-leaves" else 1
    optimum = max(
        sign * sum(weights[v] if weights else 1 for v in leaves)
        for _, leaves in spanning_trees(graph)
    )
    assert sign * result.value <= optimum <= sign * result.bound
    assert (result.status == "optimal") == (result.value == result.bound)


@pytest.mark.parametrize("method", HEURISTICS)
def test_is_a_warm_start_and_has_a_tree_at_once(method):
    graph, objective = nx.grid_2d_graph(4, 4), objective_for(method)
    assert mx.solve(graph, objective, warm_start=method).value == (
        9 if objective == "max-leaves" else 2
    )
    assert_spans(graph, mx.solve(graph, objective, method=method, time_limit=0))


@pytest.mark.parametrize("variant", ["SS1", "SS2", "SS3", "SS4"])
def test_scatter_search_variants(variant):
    graph = mx.generate("type1", n=40, density=2)
    result = mx.solve(
        graph, "min-leaves", method="scatter-search", options={"variant": variant, "patience": 20}
    )
    assert result.value <= mx.solve(graph, "min-leaves").value + 1


def moves_on(graph, tree, weights):
    instance = Instance.from_edges(np.array(graph.edges), np.array(weights))
    return TreeMoves(instance.native, np.array(tree, dtype=np.int32), False)


def as_set(edges):
    return set(map(frozenset, np.asarray(edges).tolist()))


@given(connected_graphs(), st.integers(0, 999))
def test_moves_keep_a_spanning_tree_and_undo_restores_it(graph, seed):
    weights, random = [(v * seed) % 7 - 3 for v in range(len(graph))], Random(seed)
    tree = moves_on(graph, list(nx.bfs_edges(graph, 0)), weights)
    neighbourhoods = [
        tree.random_exchange,
        tree.k_change,
        tree.reattach_leaf,
        lambda r: tree.one_change(r, 0),
        lambda r: tree.one_exchange(r, 2),
    ]
    for turn, move in enumerate(neighbourhoods * 4):
        before, value = as_set(tree.edges()), tree.value
        assert move(random) == tree.value - value
        now = nx.Graph(tree.edges().tolist())
        assert (
            nx.is_tree(now) and len(now) == len(graph) and as_set(now.edges) <= as_set(graph.edges)
        )
        assert tree.value == sum(weights[v] for v in leaves_of(now))
        if turn % 2:
            tree.undo()
            assert (as_set(tree.edges()), tree.value) == (before, value)


# The figures of Kardam et al. are lost, so these trees hold the edges that their text names.
# They number vertices from 1.
def from_one(*edges):
    return np.array(edges, dtype=np.int32) - 1


FIRST_PARENT = from_one((5, 3), (3, 1), (1, 4), (1, 7), (1, 2), (3, 6))
SECOND_PARENT = from_one((5, 2), (2, 1), (1, 7), (7, 4), (3, 6), (1, 3))


def test_kardam_combination_example():
    graph = Instance.from_edges(
        np.concatenate([FIRST_PARENT, SECOND_PARENT]), np.full(7, -1)
    ).native
    child = combine_by_path(graph, FIRST_PARENT, SECOND_PARENT, 4, 3)
    assert as_set(child) == as_set(from_one((5, 3), (3, 1), (1, 4), (2, 5), (3, 6), (4, 7)))


def test_kardam_first_improvement_example():
    tree = moves_on(nx.Graph([*FIRST_PARENT.tolist(), (3, 6)]), FIRST_PARENT, [-1] * 7)
    tree.join_sibling_leaves()
    assert tree.value == -4 and frozenset((3, 6)) in as_set(tree.edges())


def test_kardam_second_improvement_example():
    edges = from_one((1, 2), (1, 3), (1, 5), (5, 4), (5, 6))
    tree = moves_on(nx.Graph([*edges.tolist(), (2, 5)]), edges, [-1] * 6)
    tree.relieve_branch_vertices(Budget(math.inf))
    assert tree.value == -2 and frozenset((0, 4)) not in as_set(tree.edges())


@pytest.mark.parametrize(
    ("shape", "priority"), [((3, 3), 6), ((3, 9), 18), ((5, 5), 14), ((8, 8), 38)]
)
def test_entries_of_the_reports_table_1(shape, priority):
    graph = nx.grid_2d_graph(*shape)
    assert mx.solve(graph, method="max-priority-bfs").value == priority


def test_methods_command_lists_all(cli):
    listed = {entry["name"]: entry for entry in json.loads(cli("methods", "--json").stdout)}
    assert len(listed) == 26 and listed["genetic"]["options"]["population"] == 250
    assert all(
        entry["source"] and entry["summary"] and entry["objectives"] for entry in listed.values()
    )
    assert "k_step=0.01" in cli("methods").stdout
