"""Graphs of other libraries are taken as they are, and no unknown object is taken for edges."""

from collections import deque

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import rustworkx

import mlst_exact as mx

GRID = nx.grid_2d_graph(3, 4)
LEAVES = 8


class Iterable:
    def __iter__(self):
        return iter(GRID)


class LikeSage(Iterable):
    def is_directed(self):
        return False

    def edge_iterator(self):
        return ((u, v, None) for u, v in GRID.edges)


def test_a_graph_whose_vertices_are_pairs():
    result = mx.solve(LikeSage())
    assert result.value == LEAVES and result.leaves < set(GRID)
    with pytest.raises(mx.InputError, match="no kind of graph"):
        mx.solve(Iterable())


def test_igraph():
    graph = igraph.Graph(4, [(0, 1), (1, 2), (2, 3)], edge_attrs={"length": [4, 5, 8]})
    graph.vs["rent"] = [1, 2, 3, 4]
    assert mx.solve(graph, weight="rent").value == 5
    graph.vs["name"] = list("abcd")
    assert mx.plan(graph, reach=10).relays == {"c"}
    with pytest.raises(mx.InputError, match="directed"):
        mx.solve(graph.as_directed())


def test_rustworkx():
    graph = rustworkx.PyGraph()
    graph.add_nodes_from([{"rent": rent} for rent in range(5)])
    graph.add_edges_from([(0, 2, 4.0), (2, 3, 5.0), (3, 4, 8.0)])
    with pytest.raises(mx.InputError, match="disconnected"):
        mx.solve(graph)
    graph.remove_node(1)
    assert mx.solve(graph, weight="rent").value == 4
    assert mx.plan(graph, reach=10, length="weight").relays == {3}
    with pytest.raises(mx.InputError, match="directed"):
        mx.solve(graph.to_directed())


@pytest.mark.parametrize(
    "kind", [list, set, deque, iter, pd.Series, lambda e: dict.fromkeys(e).keys()]
)
def test_collections_of_edges(kind):
    assert mx.solve(kind(list(GRID.edges))).value == LEAVES


@pytest.mark.parametrize("kind", [list, np.array, lambda rows: np.array(rows) + 1])
def test_the_neighbours_in_a_cubic_graph_are_no_weighted_edges(kind):
    rows = [list(near) for near in nx.petersen_graph().adj.values()]
    with pytest.warns(mx.InputWarning, match="read as the neighbours"):
        assert mx.solve(kind(rows)).value == 6


def test_pairs_that_may_be_neighbours_stay_edges():
    with pytest.warns(mx.InputWarning, match="read as edges"):
        assert mx.solve([list(near) for near in nx.cycle_graph(5).adj.values()]).value == 2
