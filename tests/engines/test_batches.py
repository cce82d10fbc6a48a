"""The cover search in batches of sixteen nodes, beside searches that share none of that code."""

import random

import networkx as nx
import pytest
from oracles import most_leaves, random_connected
from searches import clustered, from_the_worst, search_for

import mlst_exact as mx
from mlst_exact.kernels import _native
from mlst_exact.kernels._native import Relaxation
from mlst_exact.splitting.task import root_of

WITH_BATCHES = _native.instruction_sets()
pytestmark = pytest.mark.parametrize("relaxation", [Relaxation.ROWS, Relaxation.FOREST])
# Weights past 4,096 are rounded, and 4,097 is the one that scales to the highest cost.
WEIGHTS = [[1], [2, 3, 4], [0, 1, 1, 1, 5], [3000, 4096, 4097], [10**15, 10**15 + 1, 2 * 10**15]]


def weighted(graph, choices, seed):
    rng = random.Random(seed)
    may_be_leaves = sorted(set(graph) - set(nx.articulation_points(graph)))
    return {v: rng.choice(choices) for v in graph}, rng.sample(may_be_leaves, seed % 2)


def batched_nodes_in_proving(graph, relaxation, optimum, weights=None, forced=(), **settings):
    best, outcome = search_for(
        graph, relaxation, optimum, weights, forced, work_before_batches=0, **settings
    )
    assert best.value == best.bound == optimum
    return outcome.batched_nodes


def test_batches_agree_with_brute_force(relaxation):
    batched = dict.fromkeys(WITH_BATCHES, 0)
    for seed in range(60):
        graph = nx.connected_watts_strogatz_graph(14, 2 + 2 * (seed % 2), 0.3, seed=seed)
        graph.add_edges_from(random_connected(14, 0, seed).edges if seed % 2 == 0 else ())
        weights, forced = weighted(graph, [1, 4, 5, 6, 7], seed)
        optimum = most_leaves(graph, weights, forced)
        for name in WITH_BATCHES:
            nodes = batched_nodes_in_proving(
                graph, relaxation, optimum, weights, forced, instructions=name
            )
            batched[name] += nodes > 0
    assert min(batched.values()) >= 10


@pytest.mark.parametrize("choices", WEIGHTS, ids=str)
def test_batches_on_threads_agree_with_the_tree_dp(relaxation, choices):
    batched = 0
    for seed in range(18):
        graph = random_connected(36, 22, seed) if seed % 3 else clustered(50, seed, 8)
        weights, forced = weighted(graph, choices, seed)
        proved = mx.solve(graph, weight=weights, force_leaves=forced, method="tree-dp")
        assert proved.status == "optimal"
        instructions = WITH_BATCHES[seed % len(WITH_BATCHES)]
        batched += batched_nodes_in_proving(
            graph,
            relaxation,
            proved.value,
            weights,
            forced,
            threads=1 + seed % 3,
            instructions=instructions,
        )
    assert batched > 100


@pytest.mark.parametrize("choices", [[1], [7, 8, 9]], ids=str)
def test_deep_batches_agree_with_single_nodes(relaxation, choices):
    batched = 0
    for seed in range(4):
        graph = random_connected(80, 170, seed)
        weights, forced = weighted(graph, choices, seed)
        singly = search_for(graph, Relaxation.FOREST, 0, weights, forced, work_before_batches=None)
        assert singly[0].closed and singly[1].batched_nodes == 0
        batched += batched_nodes_in_proving(
            graph, relaxation, singly[0].value, weights, forced, threads=1 + seed % 2
        )
    assert batched > 500


def test_more_parts_than_have_a_label(relaxation):
    """Each free relay sits on an edge, so it is a part of its own from the start."""
    batched = 0
    for seed in range(8):
        graph = nx.random_regular_graph(3, 44, seed=seed)
        weights = dict.fromkeys(graph, 1)
        for relay, (u, v) in enumerate(random.Random(seed).sample(sorted(graph.edges), 20), 44):
            nx.add_path(graph, [u, relay, v])
            weights[relay] = 0
        proved = mx.solve(graph, weight=weights, method="tree-dp")
        assert proved.status == "optimal"
        batched += batched_nodes_in_proving(graph, relaxation, proved.value, weights)
    assert batched > 100


def test_a_search_that_is_stopped_again_and_again_loses_no_node(relaxation):
    stops, polls = 0, 150 if relaxation == Relaxation.FOREST else 4
    for seed in range(6):
        graph = random_connected(70, 140, seed)
        optimum = mx.solve(graph).value
        search = from_the_worst(graph)
        waiting = [root_of(search.instance)]
        while waiting:
            outcome = _native.cover_search(
                search.best,
                search.budget.counted(polls),
                len(graph) - optimum + 1,
                1,
                1 << 30,
                WITH_BATCHES[0],
                relaxation,
                None,
                subproblems=waiting,
                work_before_batches=0,
            )
            waiting = outcome.open
            stops += bool(waiting and outcome.batched_nodes)
        assert search.best.value == optimum
    assert stops
