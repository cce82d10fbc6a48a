import copy
import pickle

import networkx as nx
import pytest
from oracles import assert_spans

import mlst_exact as mx
from mlst_exact.methods import METHODS


@pytest.mark.parametrize(
    ("graph", "settings", "cause"),
    [
        (nx.Graph(), {}, "empty"),
        (nx.Graph([(0, 1), (1, 2), (3, 4)]), {}, "disconnected.*3, 2 vertices"),
        (nx.DiGraph([(0, 1)]), {}, "directed"),
        ("graph.txt", {}, "read_graph"),
        (nx.path_graph(3), {"method": "best"}, "unknown method 'best'.*auto"),
        (nx.path_graph(3), {"objective": "most"}, "unknown objective"),
        (nx.path_graph(3), {"options": {"speed": 1}}, "unknown option 'speed'"),
        (nx.path_graph(3), {"options": {"preprocess": "maybe"}}, "true or false"),
        (nx.path_graph(3), {"time_limit": -1}, "time_limit"),
        (nx.path_graph(3), {"time_limit": float("nan")}, "time_limit"),
        (nx.path_graph(3), {"threads": 0}, "threads"),
        (nx.path_graph(3), {"warm_start": "auto"}, "unknown warm start"),
        (nx.path_graph(5), {"warm_start": {1, 3}}, "not connected"),
        (nx.path_graph(5), {"warm_start": {1, 2}}, "does not dominate 4"),
        (nx.path_graph(5), {"warm_start": {9}}, "not a vertex"),
        (nx.path_graph(5), {"warm_start": nx.star_graph(4)}, "not in the graph"),
        (nx.cycle_graph(5), {"warm_start": nx.cycle_graph(5)}, "cycle"),
        (nx.cycle_graph(5), {"warm_start": nx.path_graph(4)}, "does not span"),
    ],
)
def test_bad_input_names_its_cause(graph, settings, cause):
    with pytest.raises(mx.InputError, match=cause):
        mx.solve(graph, **settings)


def test_one_and_two_vertices():
    alone, pair = mx.solve(nx.empty_graph(1)), mx.solve(nx.path_graph(2))
    assert (alone.status, alone.value, alone.backbone) == ("optimal", 0, {0})
    assert (pair.status, pair.value, pair.leaves) == ("optimal", 2, {0, 1})
    assert mx.min_connected_dominating_set(nx.empty_graph(1)) == {0}
    assert len(mx.min_connected_dominating_set(nx.path_graph(2))) == 1


def test_any_labels_loops_and_repeats_and_the_graph_is_left_alone():
    labels = ["a", 1, (2, 3), frozenset([4]), 5.5]
    graph = nx.MultiGraph(nx.cycle_graph(labels))
    graph.add_edges_from([("a", "a"), ("a", 1)])
    before = copy.deepcopy(graph)
    result = mx.solve(graph)
    assert result.value == 2 and nx.utils.graphs_equal(graph, before)
    assert_spans(graph, result)
    assert "value 2" in mx.verify(graph, pickle.loads(pickle.dumps(result)))


@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.reduces])
def test_a_warm_start_is_never_lost(method):
    graph = nx.grid_2d_graph(6, 6)
    best = mx.solve(graph)
    for start in (best, best.tree, best.backbone, list(best.tree.edges)):
        assert mx.solve(graph, method=method, warm_start=start, time_limit=0).value == 22


@pytest.mark.parametrize("time_limit", [0, 0.3])
@pytest.mark.parametrize("method", [name for name, method in METHODS.items() if method.reduces])
def test_time_limit_gives_a_tree_and_a_valid_bound(method, time_limit):
    graph = nx.grid_2d_graph(16, 16)
    result = mx.solve(graph, method=method, time_limit=time_limit)
    assert_spans(graph, result)
    assert result.status == "feasible" and result.value <= 256 - 95 <= result.bound
    assert result.gap == pytest.approx(1 - result.value / result.bound)


def test_preprocessing_reports_what_it_fixed():
    graph = nx.lollipop_graph(4, 3)
    fixed = mx.solve(graph).stats["preprocess"]
    assert (fixed["degree_one"], fixed["articulation"], fixed["dominance"]) == (1, 3, 3)
    assert "preprocess" not in mx.solve(graph, options={"preprocess": False}).stats
