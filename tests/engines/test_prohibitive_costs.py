"""Prices beside costs that mean "never here", against brute force in exact arithmetic.

MLST_EXAMPLES=1000 makes this a long hunt.
"""

import os
import random
import warnings
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import backbones, random_connected, spanning_trees
from planning.definitions import least_cost

import mlst_exact as mx
from mlst_exact.portfolio import figures

EXAMPLES = int(os.environ.get("MLST_EXAMPLES", 25))
seeds = st.integers(0, 10**9)


def drawn(seed, least=5, most=9, extra=12):
    """A graph, its costs, and those as they were written."""
    rng = random.Random(seed)
    graph = random_connected(rng.randint(least, most), rng.randint(1, extra), seed)
    usual = float(f"1e{rng.choice([12, 15, 17, 30, 100, 300])}")
    never = rng.choice(
        [
            lambda: usual,
            lambda: int(usual),
            lambda: float(f"{rng.randint(1, 9)}e{rng.randint(12, 299)}"),
            lambda: usual * rng.uniform(0.1, 1),
            lambda: 10 ** rng.uniform(12, 300),
        ]
    )
    share = rng.choice([0.15, 0.3, 0.6])
    costs = {v: never() if rng.random() < share else rng.randint(0, 999) / 100 for v in graph}
    costs[rng.choice(list(graph))] = 1.25
    return graph, costs, {v: Fraction(repr(cost)) for v, cost in costs.items()}


def check(answer, cost, optimum):
    """An optimum is exact. It is proved whenever it need pay no prohibitive cost."""
    assert cost == optimum if answer.status == "optimal" else answer.reason
    assert answer.status == "optimal" or optimum > 1000


def at_most(figure, exact):
    return Fraction(repr(figure)) <= exact or figure == pytest.approx(float(exact), rel=1e-15)


@pytest.mark.parametrize("method", ["auto", "cover-search", "directed", "separator"])
@settings(max_examples=EXAMPLES)
@given(seeds)
def test_solve(method, seed):
    graph, costs, exact = drawn(seed)
    optimum = min(sum(map(exact.get, relays)) for relays in backbones(graph))
    start = set(graph) if seed % 3 == 0 else None
    result = mx.solve(graph, weight=costs, method=method, warm_start=start)
    check(result, sum(map(exact.get, result.backbone)), optimum)
    assert at_most(-result.bound, optimum - sum(exact.values()))
    told = str(result).split("weigh at least ")[1].split()[0]
    assert Fraction(told) <= optimum * (1 + Fraction(1, 10**11))
    mx.verify(graph, result)


@settings(max_examples=EXAMPLES)
@given(seeds)
def test_fewest_leaves(seed):
    graph, costs, exact = drawn(seed, 4, 7, 5)
    optimum = min(sum(map(exact.get, leaves)) for _, leaves in spanning_trees(graph))
    result = mx.solve(graph, "min-leaves", costs)
    check(result, sum(map(exact.get, result.leaves)), optimum)
    assert at_most(result.bound, optimum)


WISHES = [{}, {"connectivity": 2}, {"coverage": 2}, {"max_hops": 3}, {"force_relays": [0]}]


@pytest.mark.parametrize("on_scip", [False, True])
@pytest.mark.parametrize("wishes", [*WISHES, {"force_leaves": [0]}], ids=str)
@settings(max_examples=EXAMPLES)
@given(seed=seeds)
def test_plan(wishes, on_scip, seed):
    graph, costs, exact = drawn(seed, 5, 8, 16)
    optimum = least_cost(graph, exact, **wishes)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(figures, "MOST_COLUMNS", -1 if on_scip else figures.MOST_COLUMNS)
        plan = mx.plan(graph, costs, threads=1, **wishes)
    if optimum is None:
        assert plan.status == "infeasible"
        return
    check(plan, sum(map(exact.get, plan.relays)), optimum)
    assert at_most(plan.bound, optimum)
    mx.verify(graph, plan)


@settings(max_examples=2 * EXAMPLES)
@given(seeds)
def test_optimal_backbones(seed):
    graph, costs, exact = drawn(seed)
    priced = {frozenset(relays): sum(map(exact.get, relays)) for relays in backbones(graph)}
    optimum = min(priced.values())
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = set(map(frozenset, mx.optimal_backbones(graph, costs)))
    if caught:
        assert not found and optimum > 1000 and "differ too much" in str(caught[0].message)
    else:
        assert found == {relays for relays, cost in priced.items() if cost == optimum}


def test_a_prohibitive_cost_that_must_be_paid_hides_no_price():
    ring = nx.cycle_graph("abcdef")
    ring.add_edge("a", "tail")
    costs = {"a": 1e300, "b": 1.5, "c": 1.5, "d": 1.5, "e": 1.51, "f": 9.5, "tail": 1e17}
    plan = mx.plan(ring, costs)
    assert (plan.status, plan.relays) == ("optimal", set("abcd"))


def test_a_cheapest_tree_avoids_a_prohibitive_edge():
    graph = nx.complete_graph(5)
    nx.set_edge_attributes(graph, {(u, v): (v - u) / 100 for u, v in graph.edges}, "weight")
    graph[0][4]["weight"] = 1e300
    result = mx.cheapest_tree(graph, exactly=4)
    assert (result.status, result.value) == ("optimal", pytest.approx(0.06))


def test_an_answer_with_no_loss_is_not_given_up_for_one_with_a_great_loss():
    for seed in range(30):
        graph = random_connected(6, 3, seed)
        costs = dict.fromkeys(graph, 0.0) | {seed % 6: 1.0, (seed + 1 + seed // 6) % 6: 2.13e-186}
        optimum = min(sum(map(costs.get, leaves)) for _, leaves in spanning_trees(graph))
        result = mx.solve(
            graph, "min-leaves", costs, warm_start=nx.bfs_tree(graph, 0).to_undirected()
        )
        assert (result.status, result.value) == ("optimal", optimum)
