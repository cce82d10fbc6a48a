"""A caller's function as a method and as a warm start."""

import networkx as nx
import pytest
from oracles import assert_spans

import mlst_exact as mx

GRAPH = nx.grid_2d_graph(4, 5)
BEST = mx.solve(GRAPH)


def from_a_corner(graph):
    return nx.bfs_tree(graph, (0, 0))


@pytest.mark.parametrize(
    "function",
    [
        lambda graph: BEST.tree,
        lambda graph: BEST.backbone,
        lambda graph: list(BEST.tree.edges),
        lambda graph: iter(BEST.tree.edges),
        lambda graph: iter(BEST.backbone),
        lambda graph: iter([from_a_corner(graph), BEST.backbone, from_a_corner(graph)]),
    ],
)
def test_every_form_of_answer(function):
    result = mx.solve(GRAPH, method=function)
    assert (result.status, result.value, result.method) == ("feasible", 11, "<lambda>")
    assert_spans(GRAPH, result)
    started = mx.solve(GRAPH, method="fujie-dfs", warm_start=function)
    assert started.status == "optimal" and started.stats["trace"][0][1] == 11


def test_a_function_gets_what_it_names():
    graph, seen = nx.path_graph("abc"), {}
    graph.edges["a", "b"]["km"], graph.nodes["a"]["pos"] = 4, (1, 2)

    def mine(own, seed, weight, time_limit=7, *, depth=1):
        seen.update(seed=seed, weight=weight, time_limit=time_limit, depth=depth)
        seen.update(own.edges["a", "b"], **own.nodes["a"])
        own.remove_node("a")
        return {"b"}

    weights = {"a": 1, "b": 2, "c": 3}
    assert mx.solve(graph, weight=weights, method=mine, seed=3, options={"depth": 2}).value == 4
    assert seen == {
        "seed": 3,
        "weight": weights,
        "time_limit": 7,
        "depth": 2,
        "km": 4,
        "pos": (1, 2),
    }
    assert "a" in graph
    with pytest.raises(mx.InputError, match="unknown option of mine 'width'; choose from: depth"):
        mx.solve(graph, method=mine, options={"width": 1})


def test_a_function_of_networkx_and_one_that_takes_anything():
    assert_spans(GRAPH, mx.solve(GRAPH, method=nx.minimum_spanning_tree))
    fewest = mx.solve(GRAPH, "min-leaves", method=lambda graph, **asked: mx.solve(graph, **asked))
    assert (fewest.status, fewest.value) == ("optimal", 2)


def test_an_endless_function_is_left_at_the_time_limit():
    def endless(graph):
        while True:
            yield from_a_corner(graph)

    assert mx.solve(GRAPH, method=endless, time_limit=0.05).status == "feasible"


def test_a_result_stands_only_for_the_same_question(tmp_path):
    def exact(graph):
        return mx.solve_model(mx.pyomo_model(graph), warm_start="local-search")

    result = mx.solve(GRAPH, method=exact)
    assert (result.status, result.method) == ("optimal", "exact") and result.stats["nodes"]
    mx.write_result(result, tmp_path / "result.json")
    assert "side constraints" in mx.verify(GRAPH, mx.read_result(tmp_path / "result.json"))
    for question in ({"weight": {v: 1 + v[0] for v in GRAPH}}, {"objective": "min-leaves"}):
        assert mx.solve(GRAPH, method=lambda graph: BEST, **question).status == "feasible"
    sparser = mx.solve(from_a_corner(GRAPH).to_undirected())
    assert mx.solve(GRAPH, method=lambda graph: sparser).status == "feasible"


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (lambda: 1 / 0, "mine raised ZeroDivisionError"),
        (lambda: {(0, 0)}, "the answer of mine is no backbone"),
        (lambda: GRAPH, "cycle"),
        (lambda: None, "not NoneType"),
    ],
)
def test_a_failure_is_named_and_loses_no_answer(last, cause):
    def mine(graph):
        yield BEST.tree
        yield last()

    with pytest.raises(mx.InputError, match=cause) as caught:
        mx.solve(GRAPH, method=mine)
    assert caught.value.result.leaves == BEST.leaves and caught.value.result.status == "feasible"


def test_ctrl_c_loses_no_answer():
    def mine(graph):
        yield BEST.tree
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as caught:
        mx.solve(GRAPH, method=mine)
    assert caught.value.result.value == 11
