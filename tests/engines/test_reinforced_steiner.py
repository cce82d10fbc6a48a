"""The compiled LP: its bound, its fixings and its branching."""

import random

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import INSTANCES, backbones, needs_instances, shuffled, weighted_graphs
from searches import from_the_worst

import mlst_exact as mx
from mlst_exact.engines.restricted import solve_restricted
from mlst_exact.kernels._native import SteinerSearch
from mlst_exact.models.reinforced_steiner import ReinforcedSteiner

WEIGHTS = st.sampled_from([st.just(1), st.integers(0, 3), st.integers(1, 100)])
problems = st.tuples(
    WEIGHTS.flatmap(lambda kind: weighted_graphs(kind, least=5, most=11)),
    st.sets(st.integers(0, 4), max_size=2),
)


def as_mask(graph, vertices):
    return np.isin(np.arange(len(graph)), list(vertices))


@settings(max_examples=200)
@given(problems, st.integers(0, 5), st.booleans())
def test_bound_and_fixings_keep_every_better_backbone(problem, rank, drops_arcs):
    """With arc dominance, they keep one of the cheapest."""
    (graph, weights), forced = problem
    free = {v for v in graph if weights[v] == 0} - forced
    costs = sorted(
        (
            (sum(weights[v] for v in found), found)
            for found in backbones(graph, forced)
            if free <= found
        ),
        key=lambda pair: pair[0],
    )
    if not costs:
        return
    search = from_the_worst(graph, weights, forced)
    search.best.offer_backbone(as_mask(graph, costs[min(rank, len(costs) - 1)][1]))
    lp, total = (
        SteinerSearch(search.best, 1 << 30, search.budget if drops_arcs else None),
        sum(weights.values()),
    )
    while not lp.status().root_is_done and lp.advance(search.budget):
        needed, allowed = lp.fix_by_reduced_costs()
        assert search.best.bound >= total - costs[0][0]
        better = [
            as_mask(graph, found)
            for cost, found in costs
            if total - cost > search.best.value and (cost == costs[0][0] or not drops_arcs)
        ]
        are_kept = [(needed <= chosen).all() and (chosen <= allowed).all() for chosen in better]
        assert not better or (any if drops_arcs else all)(are_kept)


@given(problems, st.integers(0, 99))
def test_the_dp_finds_the_best_backbone_within_fixings(problem, seed):
    (graph, weights), forced = problem
    rng = random.Random(seed)
    every = list(backbones(graph, forced))
    if not every:
        return
    best = min(every, key=lambda found: sum(weights[v] for v in found))
    needed = {v for v in best if rng.random() < 0.4}
    allowed = best | {v for v in set(graph) - forced if rng.random() < 0.6}
    search = from_the_worst(graph, weights, forced)
    solve_restricted(search, as_mask(graph, needed), as_mask(graph, allowed), 100)
    assert search.best.closed and search.best.value == sum(weights[v] for v in set(graph) - best)


def mesh(seed, size):
    rng = random.Random(seed)
    if seed % 2:
        return nx.random_regular_graph(3 + seed % 4 // 2, size, seed=seed)
    graph = mx.generate(
        "incomplete-grid", rows=6, columns=size // 5, missing=6, seed=rng.randrange(99)
    )
    return nx.convert_node_labels_to_integers(graph)


@pytest.mark.parametrize(
    "choices", [[1], [0, *range(20, 40)], range(1, 101)], ids=["1", "0", "100"]
)
def test_branching_agrees_with_the_tree_dp(choices):
    nodes = 0
    for seed in range(12):
        graph, rng = mesh(seed, 36), random.Random(seed)
        weights = {v: rng.choice(choices) for v in graph}
        forced = rng.sample(sorted(set(graph) - set(nx.articulation_points(graph))), seed % 2)
        search = from_the_worst(graph, weights, forced)
        # With no memory to spare, it dives.
        lp = SteinerSearch(search.best, (seed % 3) << 30, search.budget)
        optimum = mx.solve(graph, weight=weights, force_leaves=forced, method="tree-dp").value
        while not search.best.closed:
            assert lp.advance(search.budget) and search.best.bound >= optimum
        assert search.best.value == optimum
        nodes += lp.status().nodes
    assert nodes > 12


def wide(seed):
    """Most of its arcs and groups are out of play at first."""
    if seed % 3 == 0:
        return nx.gnp_random_graph(45, 0.35, seed=seed)
    return nx.convert_node_labels_to_integers(mx.generate("unit-disk", n=110, degree=24, seed=seed))


@pytest.mark.parametrize("drops_arcs", [False, True])
@pytest.mark.parametrize(
    "choices", [[1], [0, *range(1, 60)], [10**6, 10**6 + 9, 3 * 10**6]], ids=len
)
def test_priced_arcs_and_groups_agree_with_the_cover_search(choices, drops_arcs):
    for seed in range(6):
        graph, rng = wide(seed), random.Random(seed)
        weights, forced = {v: rng.choice(choices) for v in graph}, rng.sample(list(graph), seed)
        known = mx.solve(graph, weight=weights, force_leaves=forced, method="cover-search")
        search = from_the_worst(graph, weights, forced)
        lp = SteinerSearch(search.best, 1 << 30, search.budget if drops_arcs else None)
        while not search.best.closed:
            assert lp.advance(search.budget) and search.best.bound >= known.value
        assert search.best.value == known.value


def test_the_root_of_a_dense_graph_is_near_its_optimum():
    graph = nx.convert_node_labels_to_integers(mx.generate("unit-disk", n=900, degree=70, seed=1))
    lp = SteinerSearch((search := from_the_worst(graph)).best, 1 << 30, search.budget)
    relays = len(mx.solve(graph, method="local-search").backbone)
    while lp.status().root_cost < 0.88 * relays:
        assert lp.advance(search.budget) and not lp.status().root_is_done
    assert lp.status().root_cost <= relays


@pytest.mark.parametrize("seed", range(4))
def test_the_compiled_root_is_the_lp_of_the_formulation(seed, monkeypatch):
    graph = mesh(seed, 40)
    weights = {v: 0 if v % 17 == 0 else 1000 + v for v in graph}
    started = mx.lp_bound(graph, "reinforced-steiner", weight=weights)
    monkeypatch.delattr(ReinforcedSteiner, "likely_rows")
    bound = mx.lp_bound(graph, "reinforced-steiner", weight=weights)
    assert started.value == pytest.approx(bound.value, abs=0.5)
    search = from_the_worst(graph, weights)
    lp = SteinerSearch(search.best, 0)
    lp.solve_root(search.budget)
    cost = lp.status().root_cost
    assert sum(weights.values()) - bound.value == pytest.approx(cost, rel=0.01)
    assert bound.value <= mx.lp_bound(graph, "steiner", weight=weights).value + 1e-3


def test_two_threads_prove_a_grid():
    graph = shuffled(nx.grid_2d_graph(8, 8))
    result = mx.solve(graph, method="reinforced-steiner", threads=2)
    assert (result.status, result.value) == ("optimal", 38) and result.stats["root_bound"] >= 38


@needs_instances
@pytest.mark.parametrize("method", ["auto", "reinforced-steiner"])
@pytest.mark.parametrize(("name", "relays"), [("case2383wp_k", 1174), ("case3012wp_k", 1608)])
def test_power_networks_are_proved(method, name, relays):
    result = mx.solve(shuffled(mx.read_graph(INSTANCES / f"networks/{name}.txt")), method=method)
    assert (result.status, len(result.backbone)) == ("optimal", relays)


def test_hubs_that_cost_something_agree_with_the_tree_dp():
    for seed in range(4):
        rng, graph = random.Random(seed), nx.cycle_graph(300)
        graph.add_edges_from((hub, v) for hub in (0, 7) for v in rng.sample(range(8, 300), 220))
        weights = {v: rng.randint(1, 9) for v in graph} | {0: 400, 7: 500}
        optimum = mx.solve(graph, weight=weights, method="tree-dp").value
        search = from_the_worst(graph, weights)
        lp = SteinerSearch(search.best, 1 << 30, search.budget)
        lp.solve_root(search.budget)
        assert optimum <= search.best.bound < optimum + 0.05 * (sum(weights.values()) - optimum)
