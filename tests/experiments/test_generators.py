import math
from itertools import combinations

import networkx as nx
import pytest

import mlst_exact as mx


@pytest.mark.parametrize(
    ("family", "parameters", "size", "edges"),
    [
        ("random", {"n": 30, "p": 0.1}, 30, None),
        ("regular", {"n": 20, "degree": 3}, 20, 30),
        ("incomplete-grid", {"rows": 10, "columns": 20, "missing": 80}, 200, 290),
        ("incomplete-grid", {"rows": 10, "columns": 10, "missing": 81}, 100, 99),
        ("type1", {"n": 200, "density": 2}, 200, 244),
        ("unit-disk", {"n": 300, "degree": 6}, 300, None),
    ],
)
def test_seeded_and_connected(family, parameters, size, edges):
    graph, again, other = (mx.generate(family, seed=seed, **parameters) for seed in (1, 1, 2))
    assert (
        nx.is_connected(graph) and len(graph) == size and edges in (None, graph.number_of_edges())
    )
    assert set(graph.edges) == set(again.edges) != set(other.edges)


def test_unit_disk_joins_exactly_the_close_pairs():
    graph = mx.generate("unit-disk", n=150)
    at = nx.get_node_attributes(graph, "pos")
    assert all(
        graph.has_edge(u, v) == (math.dist(at[u], at[v]) <= 1) for u, v in combinations(graph, 2)
    )


def test_command_and_refusals(cli, tmp_path):
    assert cli("generate", "grid", "--rows", 3, "--columns", 4, "-o", "grid.txt").returncode == 0
    assert nx.is_isomorphic(mx.read_graph(tmp_path / "grid.txt"), nx.grid_2d_graph(3, 4))
    assert "needs: p" in cli("generate", "random", "--n", 5).stderr
    with pytest.raises(mx.InputError, match="no draw was connected"):
        mx.generate("random", n=50, p=0.001)
