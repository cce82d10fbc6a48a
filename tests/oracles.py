"""Brute force and test graphs. Nothing here uses the package."""

import csv
import random
from functools import cache
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import strategies as st

ROOT = Path(__file__).parents[1]
INSTANCES = ROOT.parent / "shared" / "instances"
needs_instances = pytest.mark.skipif(not INSTANCES.is_dir(), reason="no benchmark instances")


def references(folder):
    with (INSTANCES / "reference.csv").open() as table:
        return [row for row in csv.DictReader(table) if row["file"].startswith(folder)]


def leaves_of(tree):
    return {v for v, degree in tree.degree if degree == 1}


def backbones(graph, forced=()):
    """Every connected dominating set without these vertices."""
    bit = {v: 1 << i for i, v in enumerate(graph)}
    around = {bit[v]: sum(bit[u] for u in graph[v]) for v in graph}
    banned, everything = sum(bit[v] for v in forced), (1 << len(graph)) - 1
    for chosen in range(1, everything + 1):
        if chosen & banned:
            continue
        seen, expanded = chosen & -chosen, 0
        while waiting := seen & chosen & ~expanded:
            expanded |= waiting & -waiting
            seen |= around[waiting & -waiting]
        if seen == everything:
            yield {v for v in graph if chosen & bit[v]}


def most_leaves(graph, weights=None, forced=()):
    """By trying every vertex set as the backbone. None if no set will do."""
    weights = weights or dict.fromkeys(graph, 1)
    if len(graph) <= 2:
        return sum(weights.values()) if len(graph) == 2 else 0
    values = (
        sum(weights[v] for v in graph if v not in found) for found in backbones(graph, forced)
    )
    return max(values, default=None)


def spanning_trees(graph):
    """Each as its edges and its leaves."""
    for edges in combinations(graph.edges, len(graph) - 1):
        part, degree = {v: v for v in graph}, dict.fromkeys(graph, 0)
        for u, v in edges:
            degree[u] += 1
            degree[v] += 1
            while part[u] != u:
                u = part[u]
            while part[v] != v:
                v = part[v]
            if u == v:
                break
            part[u] = v
        else:
            yield edges, {v for v in graph if degree[v] == 1}


def assert_spans(graph, result, weights=None):
    tree = result.tree
    assert set(tree) == set(graph) and nx.is_tree(tree)
    assert all(graph.has_edge(*edge) for edge in tree.edges)
    assert result.leaves == leaves_of(tree)
    assert result.backbone == set(graph) - result.leaves
    assert result.value == pytest.approx(sum(weights[v] if weights else 1 for v in result.leaves))


def random_connected(size, extra_edges, seed):
    """A random tree and some more edges, with the vertices in shuffled order."""
    rng = random.Random(seed)
    graph = nx.empty_graph(rng.sample(range(size), size))
    graph.add_edges_from((v, rng.randrange(max(0, v - 1 - seed % size), v)) for v in range(1, size))
    missing = list(nx.non_edges(graph))
    graph.add_edges_from(rng.sample(missing, min(extra_edges, len(missing))))
    return graph


def shuffled(graph, seed=0):
    rng = random.Random(seed)
    copy = nx.empty_graph(rng.sample(list(graph), len(graph)))
    copy.add_edges_from(rng.sample(list(graph.edges), len(graph.edges)))
    return copy


@cache
def small_cases():
    """Every connected graph of up to 7 vertices and random ones of up to 14, with optima."""
    graphs = [graph for graph in nx.graph_atlas_g()[1:] if nx.is_connected(graph)]
    graphs += [random_connected(8 + seed % 7, 2 + seed * 7 % 30, seed) for seed in range(60)]
    return [(graph, most_leaves(graph)) for graph in graphs]


@st.composite
def connected_graphs(draw, least=3, most=10, most_extra=20):
    size = draw(st.integers(least, most))
    return random_connected(size, draw(st.integers(0, most_extra)), draw(st.integers(0, 10**6)))


@st.composite
def weighted_graphs(draw, weights, **sizes):
    graph = draw(connected_graphs(**sizes))
    return graph, {v: draw(weights) for v in graph}
