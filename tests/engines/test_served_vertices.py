"""Each engine and reduction on instances that serve only some vertices."""

import os
import random
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import mlst_exact as mx
from mlst_exact.engines.cover_search import cover_search
from mlst_exact.engines.reinforced_steiner import reinforced_steiner
from mlst_exact.engines.restricted import solve_restricted
from mlst_exact.engines.tree_dp import tree_dp
from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.heuristics.local_search import improve
from mlst_exact.heuristics.quick_bounds import tighten_quickly
from mlst_exact.heuristics.windows import AnnealedWindows, Windows
from mlst_exact.kernels import _native
from mlst_exact.portfolio import methods
from mlst_exact.portfolio.members.cover import Cover
from mlst_exact.portfolio.members.lp import Branching, LpRoot
from mlst_exact.preprocess.blocks import Split
from mlst_exact.preprocess.reduction import SERVICE_RULES, Reduction
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search

ROUNDS = int(os.environ.get("MLST_EXAMPLES", 6))


def drawn(rng, least, most):
    """The vertices that may relay are connected, and dominate the served ones."""
    while True:
        size = rng.randint(least, most)
        graph = rng.choice(
            [
                lambda n: nx.gnm_random_graph(n, rng.randint(n, 2 * n), seed=rng),
                lambda n: nx.random_geometric_graph(n, (2.2 / n) ** 0.5, seed=rng),
                lambda n: nx.compose(
                    nx.random_labeled_tree(n, seed=rng), nx.gnm_random_graph(n, n // 5, seed=rng)
                ),
                lambda n: nx.cycle_graph(n),
            ]
        )(size)
        if size < 2 or not nx.is_connected(graph):
            continue
        share, choices = (
            rng.choice([0, 0.15, 0.3, 0.6, 0.9]),
            rng.choice([[1], [0, 1, 1, 1], [0, 1, 2, 7], range(1, 30)]),
        )
        served = np.array([rng.random() < share for _ in graph])
        served[rng.sample(range(size), rng.randint(1, 2))] = True
        forced = np.array([rng.random() < rng.choice([0, 0.2]) for _ in graph])
        weights = np.array([rng.choice(choices) for _ in graph])
        graph = _native.Graph(size, np.array(graph.edges, dtype=np.int32))
        instance = Instance(graph, weights, forced, served=served)
        if instance.is_backbone(~forced):
            return instance


def backbones(instance):
    graph, served = nx.Graph(instance.edges.tolist()), set(np.flatnonzero(instance.served))
    allowed = np.flatnonzero(~instance.forced_leaves).tolist()
    for own in (own for count in range(len(allowed)) for own in combinations(allowed, count + 1)):
        if served <= {*own, *(u for v in own for u in graph[v])} and nx.is_connected(
            graph.subgraph(own)
        ):
            yield set(own)


@cache
def small():
    rng = random.Random(0)
    instances = [drawn(rng, 2, 10) for _ in range(30 * ROUNDS)]
    return [(own, min(own.weights[list(b)].sum() for b in backbones(own))) for own in instances]


def search_on(instance):
    """It starts from the worst backbone, which leaves the engine all the work."""
    search = Search(instance, _native.Incumbent(instance.native), _native.Budget(60), 2)
    search.offer(~instance.forced_leaves)
    return search


def cost(search):
    return search.instance.total_weight - search.best.value


def by_forest(search):
    for work in (None, 0):
        own = search_on(search.instance)
        arguments = (
            2**60,
            1,
            1 << 28,
            _native.instruction_sets()[0],
            _native.Relaxation.FOREST,
            None,
        )
        _native.cover_search(own.best, own.budget, *arguments, work_before_batches=work)
        assert search.best.value == own.best.value or not search.best.closed
        search.offer(own.solution()), search.best.tighten(own.best.bound)


def by_branching(search):
    lp = _native.SteinerSearch(search.best, 1 << 28, search.budget)
    while not search.best.closed:
        assert lp.advance(search.budget)


def by_subsets(search):
    if search.instance.served.sum() > 10:
        return tree_dp(search)
    return _native.subset_dp(search.best, search.budget)


ENGINES = [tree_dp, by_subsets, cover_search, by_forest, reinforced_steiner, by_branching]


@pytest.mark.parametrize("engine", ENGINES)
def test_each_engine_agrees_with_brute_force(engine):
    for instance, least in small():
        engine(search := search_on(instance))
        assert search.best.closed and cost(search) == least


def test_the_engines_agree_on_larger_graphs():
    rng = random.Random(1)
    for instance in (drawn(rng, 20, 40) for _ in range(5 * ROUNDS)):
        found = set()
        for engine in ENGINES:
            engine(search := search_on(instance))
            found.add((search.best.closed, cost(search)))
        assert found == {(True, cost(search))}


@pytest.mark.parametrize("rules", [*zip(SERVICE_RULES), SERVICE_RULES])
def test_reductions_keep_the_optimum(rules):
    rng, changed = random.Random(2), 0
    for instance in [
        *(own for own, _ in small()),
        *(drawn(rng, 12, 30) for _ in range(10 * ROUNDS)),
    ]:
        if len(rules) == 1 and (instance.forced_leaves & ~instance.served).any():
            continue  # a rule alone may count on those being gone
        tree_dp(whole := search_on(instance))
        reduction = Reduction(instance)
        reduction.reduce(whole.budget, rules)
        split = Split(reduction.core, at_cut_vertices=True)
        for block in (blocks := list(map(search_on, split.blocks))):
            tree_dp(block)
        assert (
            reduction.offset + split.offset + sum(own.best.value for own in blocks)
            == whole.best.value
        )
        lifted = reduction.lift(split.join([own.solution() for own in blocks]))
        assert instance.is_backbone(lifted) and instance.value_of(lifted) == whole.best.value
        lowered = reduction.lower(whole.solution())
        assert reduction.core.is_backbone(lowered)
        assert reduction.core.value_of(lowered) + reduction.offset == whole.best.value
        changed += reduction.core is not instance
    assert changed


def test_confines_hold_for_every_backbone():
    rng = random.Random(3)
    for instance, _ in small():
        allowed = ~instance.forced_leaves & np.array(
            [rng.random() < 0.85 for _ in instance.weights]
        )
        held = allowed & np.array([rng.random() < 0.15 for _ in instance.weights])
        inside, within = (set(np.flatnonzero(own)) for own in (held, allowed))
        fitting = [own for own in backbones(instance) if inside <= own <= within]
        confines = instance.native.confine(allowed, held)
        if held.any():
            assert (confines is None) == (not fitting)
        if fitting:
            needed, usable = (set(np.flatnonzero(own)) for own in confines)
            assert needed <= set.intersection(*fitting) and set.union(*fitting) <= usable
            assert not inside or needed == set.intersection(*fitting)
        solve_restricted(search := search_on(instance), held, allowed, 100)
        least = min((instance.weights[list(own)].sum() for own in fitting), default=cost(search))
        assert not search.best.closed or cost(search) <= least


def by_paths(search):
    _native.PathSearch(search.best, 0).run(3000, 0.3, search.budget)


def by_windows(search):
    Windows(search).settle(search, 20)


def by_annealed_windows(search):
    AnnealedWindows(search).step(search)


@pytest.mark.parametrize(
    "heuristic",
    [first_tree, lambda own: improve(own, 100), by_paths, by_windows, by_annealed_windows],
)
def test_heuristics_offer_backbones_and_mostly_the_best(heuristic):
    hits = 0
    for instance, least in small():
        tighten_quickly(search := search_on(instance))
        heuristic(search)
        assert search.least_cost <= least <= cost(search) and instance.is_backbone(
            search.solution()
        )
        hits += cost(search) == least
    assert hits >= 0.75 * len(small())


@pytest.mark.parametrize("provers", [(Cover,), (LpRoot, Branching)])
def test_each_engine_writes_proofs(provers, monkeypatch, tmp_path):
    monkeypatch.setattr(methods, "IMPROVERS", ())
    monkeypatch.setattr(methods, "PROVERS", provers)
    rng, authors = random.Random(4), set()
    for number in range(12 * ROUNDS):
        instance, proof = drawn(rng, 15, 50), tmp_path / f"{number}.gz"
        graph = nx.Graph(instance.edges.tolist())
        serve, leaves = (
            np.flatnonzero(own).tolist() for own in (instance.served, instance.forced_leaves)
        )
        plan = mx.plan(
            graph,
            dict(enumerate(instance.weights.tolist())),
            serve=serve,
            force_leaves=leaves,
            proof=proof,
        )
        mx.verify(graph, plan, proof, optimal=True)
        tree_dp(search := search_on(instance))
        assert plan.cost == cost(search) or not plan.relays
        authors.add(plan.stats.get("bound_by"))
    assert provers[0].name in authors
