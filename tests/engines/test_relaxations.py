"""Both bounds of the cover search, and its dropping of replaceable vertices."""

import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import most_leaves, random_connected, small_cases, weighted_graphs
from searches import from_the_worst

import mlst_exact as mx
from mlst_exact.kernels import _native
from mlst_exact.kernels._native import Relaxation

BOTH = [Relaxation.ROWS, Relaxation.FOREST]


def search(
    graph,
    relaxation,
    least_value,
    weights=None,
    forced=(),
    threads=1,
    instructions=None,
):
    """Looks for trees worth `least_value` or more, from the worst backbone there is.

    With the optimum as that value the search has no slack, so a bound that is a little too
    high, or one vertex wrongly dropped, loses the optimum.
    """
    best = from_the_worst(graph, weights, forced).best
    outcome = _native.cover_search(
        best,
        _native.Budget(60),
        (sum(weights.values()) if weights else len(graph)) - least_value + 1,
        threads,
        1 << 30,
        instructions or _native.instruction_sets()[0],
        relaxation,
        None,
    )
    return best, outcome


def clustered(size, seed, shortcuts=0):
    """The largest component of a unit-disk graph, with some edges between random vertices."""
    rng = random.Random(seed)
    graph = nx.random_geometric_graph(size, (rng.uniform(2.2, 3.2) / size) ** 0.5, seed=seed)
    graph.add_edges_from(rng.sample(range(size), 2) for _ in range(shortcuts))
    largest = graph.subgraph(max(nx.connected_components(graph), key=len))
    return nx.convert_node_labels_to_integers(largest)


def test_the_forest_agrees_with_brute_force():
    for graph, optimum in small_cases():
        if len(graph) > 2:
            best, _ = search(graph, Relaxation.FOREST, optimum)
            assert best.value == best.bound == optimum


@given(weighted_graphs(st.sampled_from([0, 1, 2, 3, 10, 10**9]), least=6, most=12), st.data())
def test_weights_and_forced_leaves_agree_with_brute_force(case, data):
    graph, weights = case
    forced = data.draw(st.sets(st.sampled_from(sorted(graph)), max_size=2))
    optimum = most_leaves(graph, weights, forced)
    if optimum is not None:
        for relaxation in BOTH:
            best, _ = search(graph, relaxation, optimum, weights, forced)
            assert best.value == best.bound == optimum


@pytest.mark.parametrize("relaxation", BOTH)
@pytest.mark.parametrize("choices", [[1], [2, 3, 4], [0, 1, 1, 1, 5]], ids=str)
def test_deep_searches_agree_with_the_tree_dp(relaxation, choices):
    for seed in range(24):
        rng = random.Random(seed)
        graph = clustered(45, seed, seed % 8) if seed % 3 else random_connected(32, 16, seed)
        weights = {v: rng.choice(choices) for v in graph}
        forced = rng.sample(sorted(set(graph) - set(nx.articulation_points(graph))), seed % 2)
        proved = mx.solve(graph, weight=weights, force_leaves=forced, method="tree-dp")
        assert proved.status == "optimal"
        best, _ = search(graph, relaxation, proved.value, weights, forced, threads=1 + seed % 2)
        assert best.value == best.bound == proved.value


def test_every_instruction_set_takes_the_same_steps_past_one_word():
    graph = clustered(90, 1, shortcuts=60)
    optimum = search(graph, Relaxation.ROWS, 0, threads=2)[0].value
    runs = [
        search(graph, Relaxation.FOREST, optimum, instructions=name)
        for name in _native.instruction_sets()
    ]
    assert {(best.value, outcome.nodes) for best, outcome in runs} == {(optimum, runs[0][1].nodes)}


def test_the_forest_is_chosen_where_neighbourhoods_overlap():
    for graph, wanted in (
        (nx.connected_watts_strogatz_graph(100, 8, 0.2, seed=1), Relaxation.FOREST),
        (nx.gnp_random_graph(120, 0.15, seed=1), Relaxation.ROWS),
        (nx.gnp_random_graph(160, 0.3, seed=1), Relaxation.ROWS),
    ):
        result = mx.solve(graph, method="cover-search")
        assert result.status == "optimal"
        assert search(graph, Relaxation.UNDECIDED, result.value + 1)[1].relaxation == wanted
