"""No false claim on any weights of the documented range, against brute force in exact arithmetic.

MLST_EXAMPLES=1000 makes this a long hunt.
"""

import os
import random
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import most_leaves, random_connected, spanning_trees

import mlst_exact as mx
from mlst_exact.methods import METHODS, Scope
from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.catalogue import FORMULATIONS

EXAMPLES = int(os.environ.get("MLST_EXAMPLES", 25))
# Long enough to give the engines' own claims on these graphs, and short enough for the suite.
BRIEF = {
    "weighted-annealing": {"cooling": 0.5},
    "genetic-tabu": {"patience": 2, "population": 3},
    "local-search": {"patience": 8},
}


def draw_weights(rng, size):
    """Integers total under 2^60, and reals under what a float holds."""
    top = 2**60 // size - 10
    big = min(top, rng.choice([top, 10 ** rng.randint(3, 17), 2 ** rng.randint(10, 56)]))
    scale = rng.choice([5e-324, 1e-300, 1e-12, 1e-8, 1.0, 1e9, 1e290])
    kinds = [
        lambda: big,
        lambda: big * 10**200,
        lambda: big + rng.randint(0, 5),
        lambda: rng.choice([big, 1, 1]),
        lambda: rng.choice([big, big + 1, 0, rng.randint(1, 9)]),
        lambda: rng.randint(0, big),
        lambda: min(top, 2 ** rng.randint(0, 57)),
        lambda: float(rng.choice([big // 2, rng.randint(1, 99)])),
        lambda: rng.randint(0, 9) * scale,
        lambda: rng.random() * scale,
        lambda: 10 ** rng.uniform(-20, 20),
        lambda: round(rng.uniform(0, 100), 2),
    ]
    kind = rng.choice(kinds)
    return [kind() for _ in range(size)]


class Case:
    def __init__(self, seed, signed):
        self.rng = rng = random.Random(seed)
        signed = signed and rng.random() < 0.4
        size = rng.randint(4, 8) if signed else rng.randint(6, 12)
        self.graph = graph = random_connected(size, rng.randint(1, 5 if signed else 16), seed)
        flips = [rng.choice([1, -1]) if signed else 1 for _ in graph]
        drawn = draw_weights(rng, size)
        weights = {v: flips[v] * drawn[v] for v in graph}
        forced = set(rng.sample(sorted(set(graph) - set(nx.articulation_points(graph))), seed % 2))
        self.sign = rng.choice([1, -1]) if signed else 1
        objective = "max-leaves" if self.sign > 0 else "min-leaves"
        self.problem = {"weight": weights, "force_leaves": forced, "objective": objective}
        self.gains = gains = {v: self.sign * Fraction(weights[v]) for v in graph}
        if signed:
            trees = (leaves for _, leaves in spanning_trees(graph) if forced <= leaves)
            self.optimum = max(sum(gains[v] for v in leaves) for leaves in trees)
        else:
            self.optimum = most_leaves(graph, gains, forced)
        is_integral = isinstance(drawn[0], int)
        # The documented tolerance, and the rounding of the figures to floats.
        loss = sum(max(gain, 0) for gain in gains.values()) - self.optimum
        rounding = abs(self.optimum) / 2**51 + size * Fraction(5e-324)
        self.slack = 0 if is_integral else loss / 10**9 + rounding

    def warm_start(self):
        """None, the worst backbone, or a tree from a solve."""
        worst = set(self.graph) - self.problem["force_leaves"]
        kind = self.rng.randrange(4)
        return mx.solve(self.graph, **self.problem) if kind == 3 else [None, worst, worst][kind]

    def check_bound(self, bound):
        assert self.sign * Fraction(bound) >= self.optimum - self.slack

    def check(self, result):
        gain = sum(self.gains[v] for v in result.leaves)
        assert abs(self.sign * Fraction(result.value) - gain) <= self.slack + abs(gain) / 2**52
        assert result.status != "optimal" or gain >= self.optimum - self.slack
        self.check_bound(result.bound)
        mx.verify(self.graph, result)


WEIGHTED = [name for name, m in METHODS.items() if m.scope in (Scope.ANY, Scope.DOMINATION)]
IN_INTEGERS = ("auto", "cover-search", "tree-dp", "fujie-dfs", "fujie-pq")
seeds = st.integers(0, 10**9)


@pytest.mark.parametrize("name", WEIGHTED)
@settings(max_examples=EXAMPLES)
@given(seeds)
def test_no_method_claims_too_much(name, seed):
    method = METHODS[name]
    # The compiled engines are quick, and are where an overflow would be.
    for turn in range(6 if name in IN_INTEGERS else 1):
        case = Case(
            seed * 7 + turn if method.forces_leaves else seed * 2, method.scope is Scope.ANY
        )
        options = BRIEF.get(name, {}) | ({"preprocess": seed % 3 == 0} if method.reduces else {})
        result = mx.solve(
            case.graph, method=name, warm_start=case.warm_start(), options=options, **case.problem
        )
        case.check(result)
        if name in IN_INTEGERS and min(case.gains.values()) >= 0:
            assert result.status == "optimal"
        assert result.status == "optimal" or result.reason or not method.exact


@pytest.mark.parametrize("name", FORMULATIONS)
@settings(max_examples=EXAMPLES)
@given(seeds)
def test_no_model_claims_too_much(name, seed):
    case = Case(seed, not issubclass(FORMULATIONS[name], BackboneFormulation))
    bound = mx.lp_bound(case.graph, name, preprocess=seed % 3 == 0, **case.problem)
    assert bound.complete
    case.check_bound(bound.value)
    case.check(mx.solve_model(mx.pyomo_model(case.graph, name, **case.problem)))


@settings(max_examples=EXAMPLES)
@given(seeds)
def test_no_cheapest_tree_claims_too_much(seed):
    rng = random.Random(seed)
    graph = random_connected(7, 5, seed)
    costs = dict(zip(graph.edges, draw_weights(rng, len(graph.edges)), strict=True))
    nx.set_edge_attributes(graph, costs, "weight")
    trees = [(len(ends), sum(Fraction(costs[e]) for e in t)) for t, ends in spanning_trees(graph)]
    leaves = rng.choice(trees)[0]
    optimum = min(cost for count, cost in trees if count == leaves)
    result = mx.cheapest_tree(graph, exactly=leaves)
    slack = 0 if isinstance(result.value, int) else optimum / 10**9
    assert Fraction(result.bound) <= optimum + slack <= Fraction(result.value) + 2 * slack


@pytest.mark.parametrize("heavy", [10**15, 10**16, 2**57])
def test_an_allowance_far_above_the_live_columns(heavy):
    graph = nx.circular_ladder_graph(6)
    for seed in range(12):
        weights = dict.fromkeys(graph, 1) | dict.fromkeys(
            random.Random(seed).sample(range(12), 4), heavy
        )
        result = mx.solve(graph, weight=weights, method="cover-search", warm_start=set(graph))
        assert (result.status, result.value) == ("optimal", most_leaves(graph, weights))


@pytest.mark.parametrize("method", ["fujie", "directed", "separator"])
def test_nearly_equal_weights_near_ten_to_the_ten(method):
    for seed in range(4):
        graph, rng = random_connected(15, 24, seed), random.Random(seed)
        weights = {v: 10**10 + rng.randint(0, 5) for v in graph}
        result = mx.solve(graph, weight=weights, method=method, warm_start=set(graph))
        assert result.value == mx.solve(graph, weight=weights, method="tree-dp").value


@pytest.mark.parametrize("others", [10**400, 0.5])
def test_weights_past_a_float_are_refused(others):
    graph, weights = nx.cycle_graph(3), {0: 10**400, 1: 2 * 10**400, 2: others}
    for function in (mx.solve, mx.lp_bound, mx.pyomo_model):
        with pytest.raises(mx.InputError, match="too large"):
            function(graph, weight=weights)
