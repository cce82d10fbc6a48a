import networkx as nx
import pytest
from hypothesis import given
from oracles import connected_graphs

import mlst_exact as mx


def edge_set(graph):
    return set(map(frozenset, graph.edges))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("3 2\n1 2\n2 3\n", [(1, 2), (2, 3)]),
        ("3 2\n10 9001\n9001 7\n", [(10, 9001), (9001, 7)]),
        ("1 2\n2 3\n3 4\n", [(1, 2), (2, 3), (3, 4)]),
        ("2 1\n1 2\n", [(1, 2)]),
        ("0 1\n", [(0, 1)]),
        ("# sites\n\na b\nb 007\n", [("a", "b"), ("b", "007")]),
    ],
)
def test_reads(write, text, edges):
    assert edge_set(mx.read_graph(write(text))) == edge_set(nx.Graph(edges))


def test_one_vertex(write):
    assert list(mx.read_graph(write("1 0\n"))) == [1]


def test_a_cut_off_file_is_not_read_in_silence(write):
    with pytest.raises(mx.InputError, match=r"line 1.*promises 9 edges, but 4"):
        mx.read_graph(write("5 9\n1 2\n2 3\n3 4\n4 5\n"))


def test_half_an_edge_names_its_line(write):
    with pytest.raises(mx.InputError, match="line 3"):
        mx.read_graph(write("1 2\n2 3\n4\n"))


@given(connected_graphs(most=70))
def test_graph6_agrees_with_networkx(tmp_path, graph):
    path = tmp_path / "graph.g6"
    nx.write_graph6(graph, path)
    assert edge_set(mx.read_graph(path)) == edge_set(nx.read_graph6(path))
