import os

import networkx as nx
import pytest
from oracles import INSTANCES, assert_spans, needs_instances, references, small_cases

import mlst_exact as mx
from mlst_exact.methods import METHODS

EXACT = [name for name, method in METHODS.items() if method.exact]
# All graphs for all methods would take the suite past five minutes.
EXHAUSTIVE = bool(os.environ.get("MLST_EXHAUSTIVE"))


@pytest.mark.parametrize("preprocess", [True, False])
@pytest.mark.parametrize("method", EXACT)
def test_agrees_with_brute_force(method, preprocess):
    is_main = method in ("auto", "directed", "cover-search")
    for graph, optimum in small_cases()[:: 1 if is_main or EXHAUSTIVE else 7]:
        # A poor start leaves the finding, and not only the proving, to the engine.
        start = nx.dfs_tree(graph, next(iter(graph))).to_undirected()
        result = mx.solve(
            graph, method=method, warm_start=start, options={"preprocess": preprocess}
        )
        assert (result.status, result.value, result.bound) == ("optimal", optimum, optimum), (
            graph.edges
        )
        assert_spans(graph, result)


@pytest.mark.parametrize("method", EXACT)
def test_graph_that_misleads_symmetry_handling(method):
    graph = nx.Graph([(0, 1), (0, 4), (1, 2), (1, 4), (2, 3), (4, 5), (5, 6)])
    assert len(mx.solve(graph, method=method, options={"preprocess": False}).backbone) == 4


@needs_instances
def test_reference_values():
    for row in references("lucena") + references("ieee"):
        if int(row["vertices"]) <= 120:
            result = mx.solve(mx.read_graph(INSTANCES / row["file"]))
            assert (result.status, result.value) == ("optimal", int(row["value"])), row["file"]
