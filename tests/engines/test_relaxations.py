"""Both bounds of the cover search, and its dropping of replaceable vertices."""

import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import most_leaves, random_connected, small_cases, weighted_graphs
from searches import clustered, search_for

import mlst_exact as mx
from mlst_exact.kernels import _native
from mlst_exact.kernels._native import Relaxation

BOTH = [Relaxation.ROWS, Relaxation.FOREST]


def test_the_forest_agrees_with_brute_force():
    for graph, optimum in small_cases():
        if len(graph) > 2:
            best, _ = search_for(graph, Relaxation.FOREST, optimum)
            assert best.value == best.bound == optimum


@given(weighted_graphs(st.sampled_from([0, 1, 2, 3, 10, 10**9]), least=6, most=12), st.data())
def test_weights_and_forced_leaves_agree_with_brute_force(case, data):
    graph, weights = case
    forced = data.draw(st.sets(st.sampled_from(sorted(graph)), max_size=2))
    optimum = most_leaves(graph, weights, forced)
    if optimum is not None:
        for relaxation in BOTH:
            best, _ = search_for(graph, relaxation, optimum, weights, forced)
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
        best, _ = search_for(graph, relaxation, proved.value, weights, forced, threads=1 + seed % 2)
        assert best.value == best.bound == proved.value


def test_without_batches_every_instruction_set_takes_the_same_steps():
    graph = clustered(90, 1, shortcuts=60)
    optimum = search_for(graph, Relaxation.ROWS, 0, threads=2)[0].value
    runs = [
        search_for(graph, Relaxation.FOREST, optimum, instructions=name, work_before_batches=None)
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
        assert search_for(graph, Relaxation.UNDECIDED, result.value + 1)[1].relaxation == wanted


@pytest.mark.parametrize("instructions", _native.instruction_sets())
@pytest.mark.parametrize("choices", [[1], [10, 11, 12]], ids=str)
def test_an_endgame_of_four_picks_agrees_with_the_forest_which_has_none(instructions, choices):
    for seed in range(8):
        graph = random_connected(70, 430 + 15 * seed, seed)
        rng = random.Random(seed)
        weights = {v: rng.choice(choices) for v in graph}
        proved, _ = search_for(graph, Relaxation.FOREST, 0, weights)
        assert proved.closed and proved.backbone().sum() >= 5
        best, _ = search_for(
            graph, Relaxation.ROWS, proved.value, weights, instructions=instructions
        )
        assert best.value == best.bound == proved.value
