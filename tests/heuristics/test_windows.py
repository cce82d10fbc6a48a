import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import most_leaves, weighted_graphs
from searches import from_the_worst

import mlst_exact as mx
from mlst_exact.kernels._native import WindowSearch


@given(
    st.sampled_from([st.just(1), st.integers(0, 5), st.integers(1, 2**55)]).flatmap(
        lambda kind: weighted_graphs(kind, least=4, most=11)
    ),
    st.sets(st.integers(0, 3), max_size=2),
)
def test_windows_as_large_as_the_graph_find_the_optimum(problem, forced):
    graph, weights = problem
    if (optimum := most_leaves(graph, weights, forced)) is not None:
        search = from_the_worst(graph, weights, forced)
        WindowSearch(search.best).run(3, 1e9, 0, search.budget)
        assert search.best.value == optimum


@pytest.mark.parametrize("is_guided", [False, True])
@pytest.mark.parametrize("choices", [[1], [0, 1, 2, 7]], ids=str)
def test_small_windows_on_two_threads_reach_the_optimum_of_a_long_strip(choices, is_guided):
    """Every tree that they offer is checked, so a clash between the threads would raise."""
    rng = random.Random(0)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(3, 60))
    weights, forced = {v: rng.choice(choices) for v in graph}, [7, 95, 140]
    optimum = mx.solve(graph, weight=weights, force_leaves=forced, method="tree-dp").value
    search = from_the_worst(graph, weights, forced)
    search.best.tighten(optimum)
    windows = WindowSearch(search.best)
    if is_guided:
        windows.guide(np.array([rng.random() for _ in graph], dtype=np.float32))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda seed: windows.run(2000, 2000, seed, search.budget), range(2)))
    assert search.best.value == optimum


def test_an_untimed_local_search_repeats_itself():
    graph = mx.generate("type1", n=400, density=5, seed=1)
    first, second = (mx.solve(graph, method="local-search", threads=2) for _ in range(2))
    assert first.backbone == second.backbone


@given(
    st.sampled_from([st.just(1), st.integers(0, 5), st.integers(1, 2**55)]).flatmap(
        lambda kind: weighted_graphs(kind, least=3, most=11)
    ),
    st.sets(st.integers(0, 2), max_size=2),
)
def test_annealed_windows_offer_only_backbones(problem, forced):
    graph, weights = problem
    if (optimum := most_leaves(graph, weights, forced)) is not None:
        search = from_the_worst(graph, weights, forced)
        before = search.best.value
        WindowSearch(search.best).anneal(5, 2000, 0, search.budget)
        assert before <= search.best.value <= optimum
        assert search.best.value > before or optimum == before or len(set(weights.values())) > 1


@pytest.mark.parametrize("is_guided", [False, True])
def test_annealed_windows_on_two_threads_reach_the_optimum_of_a_wide_graph(is_guided):
    graph = nx.convert_node_labels_to_integers(mx.generate("unit-disk", n=200, degree=24, seed=2))
    optimum, search = mx.solve(graph, force_leaves=[3]).value, from_the_worst(graph, forced=[3])
    search.best.tighten(optimum)
    windows = WindowSearch(search.best)
    if is_guided:
        windows.guide(np.random.default_rng(0).random(len(graph), dtype=np.float32))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda seed: windows.anneal(3000, 2000, seed, search.budget), range(2)))
    assert search.best.value == optimum
