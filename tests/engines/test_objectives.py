import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import (
    INSTANCES,
    assert_spans,
    connected_graphs,
    needs_instances,
    references,
    shuffled,
    spanning_trees,
)

import mlst_exact as mx
from mlst_exact.methods import METHODS, Scope

NON_NEGATIVE = [
    st.integers(0, 4),
    st.sampled_from([0, 1, 2, 10**9, 10**9 + 1]),
    st.floats(0, 10, allow_subnormal=False),
    st.sampled_from([0.1, 0.25, 1.5]),
]
SIGNED = [
    st.integers(-4, 4),
    st.sampled_from([-(10**9), -1, 0, 1, 10**9]),
    st.floats(-5, 5, allow_subnormal=False),
    st.just(1),
]


@st.composite
def problems(draw, signed):
    graph = draw(connected_graphs(least=1, most=7, most_extra=6))
    if len(graph) > 2 and draw(st.booleans()):
        nx.add_path(graph, [0, *range(10, 10 + draw(st.integers(1, 6))), 1])
    kind = draw(st.sampled_from(NON_NEGATIVE + SIGNED * 2 if signed else NON_NEGATIVE))
    return graph, {
        "weight": {v: draw(kind) for v in graph},
        "objective": draw(st.sampled_from(["max-leaves", "min-leaves"][: 1 + signed])),
        "force_leaves": draw(st.sets(st.sampled_from(sorted(graph)), max_size=2)),
    }


def check_against_enumeration(method, graph, problem, preprocess):
    weights, forced = problem["weight"], problem["force_leaves"]
    values = [
        sum(weights[v] for v in leaves)
        for _, leaves in spanning_trees(graph)
        if forced <= leaves or len(graph) == 1
    ]
    # Any given start keeps the local search from finding the optimum for the engine.
    start = None if not values or forced else nx.bfs_tree(graph, 0).to_undirected()
    result = mx.solve(
        graph, method=method, warm_start=start, options={"preprocess": preprocess}, **problem
    )
    if not values:
        assert (result.status, result.value, result.tree) == (
            "infeasible",
            None,
            None,
        ) and result.reason
        return
    sign = 1 if problem["objective"] == "max-leaves" else -1
    optimum = sign * max(sign * value for value in values)
    slack = 0 if isinstance(optimum, int) else 1e-8 * sum(map(abs, weights.values()))
    assert_spans(graph, result, weights)
    assert sign * (result.bound - optimum) >= -slack and (
        forced <= result.leaves or len(graph) == 1
    )
    assert result.status == "optimal" or not METHODS[method].exact
    assert result.status != "optimal" or abs(result.value - optimum) <= slack


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.reduces])
@settings(max_examples=70)
@given(problems(signed=False), st.booleans())
def test_non_negative_weights_and_forced_leaves(method, problem, preprocess):
    check_against_enumeration(method, *problem, preprocess)


@pytest.mark.parametrize(
    "method", [name for name, m in METHODS.items() if m.reduces and m.scope is Scope.ANY]
)
@settings(max_examples=120)
@given(problems(signed=True), st.booleans())
def test_any_weights_and_min_leaves(method, problem, preprocess):
    check_against_enumeration(method, *problem, preprocess)


@pytest.mark.parametrize(
    "method", [name for name, m in METHODS.items() if m.scope is not Scope.ANY]
)
def test_other_pairings_are_refused(method):
    graph = nx.cycle_graph(4)
    wrong = "max-leaves" if METHODS[method].scope is Scope.FEWEST_LEAVES else "min-leaves"
    for problem in ({"objective": wrong}, {"weight": {0: -1, 1: 2, 2: 0, 3: 1}}):
        with pytest.raises(mx.InputError, match=f"'{method}' handles only .* use: auto"):
            mx.solve(graph, method=method, **problem)


@pytest.mark.parametrize(
    "weights",
    [{"a": 1}, {"a": 1, "b": float("nan")}, {"a": 1, "b": float("inf")}, {"a": 1, "b": "x"}],
)
def test_a_bad_weight_names_its_vertex(weights):
    with pytest.raises(mx.InputError, match="vertex 'b'"):
        mx.solve(nx.path_graph("ab"), weight=weights)


def test_weights_count_only_when_asked_for():
    graph = nx.wheel_graph(5)
    nx.set_node_attributes(graph, {0: 9, 1: 1, 2: 1, 3: 2, 4: 2}, "weight")
    assert mx.min_connected_dominating_set(graph) == {0}
    assert mx.min_connected_dominating_set(graph, "weight") == {1, 2}
    with pytest.raises(mx.InputError, match="'z', which is not a vertex"):
        mx.solve(graph, weight={"z": 1})


def test_finds_a_hamiltonian_path():
    result = mx.solve(shuffled(nx.grid_2d_graph(20, 21)), "min-leaves")
    assert (result.status, result.value) == ("optimal", 2)


def test_command_line(cli, write):
    graph = write(
        "p edge 4 4\nn 1 5\nn 2 1\nv 3 1\nn 4 7\ne 1 2\ne 2 3\ne 3 4\ne 4 1\n", "ring.dimacs"
    )
    weights = write("site;weight\n1;0,5\n2;2\n3;4\n4;0\n", "weights.csv")

    def value(*arguments):
        return json.loads(cli("solve", graph, "--json", *arguments).stdout)["value"]

    assert (value(), value("--weights", "weight"), value("--weights", weights)) == (2, 12, 6)
    assert value("--weights", "weight", "--objective", "min-leaves", "--force-leaves", "1") == 6
    impossible = cli("solve", graph, "--force-leaves", "1,3")
    assert (
        impossible.returncode == 1
        and "infeasible" in impossible.stdout
        and "every path" in impossible.stdout
    )


@needs_instances
def test_reference_values():
    for row in references("regenerator-weighted")[::5] + references("type1")[::10]:
        problem = (
            {"weight": "weight"} if row["objective"] == "weighted" else {"objective": "min-leaves"}
        )
        result = mx.solve(mx.read_graph(INSTANCES / row["file"]), **problem)
        assert (result.status, result.value) == ("optimal", int(row["value"])), row["file"]
