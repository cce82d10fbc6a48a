"""Whatever the checker accepts is true by brute force, with weights at the ends of their range."""

import random
from copy import deepcopy

import networkx as nx
import numpy as np
from certify.forging import ample_work, feed, graph_of, store
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import backbones, weighted_graphs

import mlst_exact as mx
from mlst_exact.certify.forest import CoverWithForest
from mlst_exact.certify.proof import Checker, check_proof
from mlst_exact.certify.proof_format import Kind, read_proof
from mlst_exact.certify.steiner import Steiner

# Eleven of the largest total just under 2^60.
EXTREME = [0, 1, 1, 2, 10**9, 10**9 + 1, 2**60 // 11 - 1, 2**60 // 11]
PROBLEMS = st.sampled_from([[1], [0, 1, 2, 3], EXTREME, EXTREME[-2:]]).flatmap(
    lambda weights: weighted_graphs(st.sampled_from(weights), least=4, most=11, most_extra=9)
)
FORCED = st.sets(st.integers(0, 3), max_size=1)
SEEDS = st.integers(0, 10**6).map(random.Random)


def least_cost(graph, costs, forced):
    return min((sum(costs[v] for v in found) for found in backbones(graph, forced)), default=None)


def posed(problem, forced):
    graph, weights = problem
    assume((optimum := least_cost(graph, weights, forced)) is not None)
    return graph, graph_of(graph, [weights[v] for v in range(len(graph))], forced), optimum


def tried(state, record, part):
    """A refused step may have changed this part of the checker, which is then put back."""
    before = deepcopy(getattr(state, part))
    try:
        feed(state, [record])
    except mx.VerificationError:
        setattr(state, part, before)


def changed(records, rng):
    at = rng.randrange(len(records))
    kind, words = records[at]
    place = rng.randrange(len(words) + 1)
    old = words[place] if place < len(words) else 0
    word = rng.choice([rng.randrange(12), old + 1, max(old - 1, 0), 2 * old, 2**16, 2**32, 2**62])
    invented = rng.choice(list(Kind)), rng.choices(range(11), k=rng.randrange(5))
    edited = kind, [*words[:place], min(word, 2**63 - 1), *words[place + 1 :]]
    new = rng.choice(
        [[edited], [edited], [invented], [invented, records[at]], [records[at]] * 2, []]
    )
    return [*records[:at], *new, *records[at + 1 :]] or [invented]


@settings(max_examples=120)
@given(
    PROBLEMS, FORCED, st.sampled_from(["cover-search", "reinforced-steiner"]), st.booleans(), SEEDS
)
def test_no_change_to_a_proof_gets_a_false_bound_accepted(
    tmp_path, problem, forced, method, preprocess, rng
):
    graph, _, optimum = posed(problem, forced)
    path, options = tmp_path / "proof", {"preprocess": preprocess}
    result = mx.solve(
        graph, "max-leaves", problem[1], forced, method, options=options, threads=1, proof=path
    )
    assert check_proof(path, result._statement, 0) == optimum
    header, *honest = read_proof(path)
    for _ in range(12):
        # Each block claims one more than is true, and the changes might let that pass.
        records = [(kind, words.tolist()) for kind, words in honest]
        for kind, words in records:
            if kind == Kind.BLOCK:
                words[0] += rng.random() < 0.7
        for _ in range(rng.randrange(4)):
            records = changed(records, rng)
        try:
            shown = check_proof(store(path, header, records), result._statement, 0)
        except mx.VerificationError:
            continue
        assert shown <= optimum


@given(PROBLEMS, FORCED, SEEDS)
def test_no_reductions_pay_too_much(problem, forced, rng):
    graph, own, optimum = posed(problem, forced)
    state = Checker(own, ample_work())
    lengths = {Kind.NEEDED: 1, Kind.DOMINATED: 2, Kind.DELETE: 1, Kind.UNLINK: 2, Kind.MERGE: 2}
    for kind in rng.choices([*lengths, Kind.CHAIN], [4, 4, 1, 6, 0.3, 12], k=80):
        walk = [rng.randrange(len(graph))]
        while len(walk) < lengths.get(kind, rng.randrange(4, 7)):
            around = [v for v in graph[walk[-1]] if v not in walk]
            walk.append(rng.choice(around if around and rng.random() < 0.9 else list(graph)))
        tried(state, (kind, walk), "reductions")
    own = state.reductions.graph
    feed(state, [(Kind.SPLIT, [])])
    left, barred = nx.Graph(own.neighbours), own.neighbours.keys() - own.allowed
    blocks = state.reductions.open_blocks
    rest = sum(least_cost(left.subgraph(block), own.costs, barred & block) for block in blocks)
    assert state.reductions.paid + rest <= optimum


@given(PROBLEMS, FORCED, SEEDS)
def test_no_replacements_lose_the_optimum(problem, forced, rng):
    graph, own, optimum = posed(problem, forced)
    state, found = CoverWithForest(own, optimum, ample_work()), list(backbones(graph, forced))

    def best(chosen, usable):
        masks = {sum(1 << v for v in b): sum(own.costs[v] for v in b) for b in found}
        return min(
            (c for m, c in masks.items() if m & chosen == chosen and m & usable == m), default=None
        )

    for _ in range(3):
        for _ in range(40):
            tried(state, (Kind.REPLACED, rng.sample(range(len(graph)), 2)), "open")
        case = state.open[-1]
        assert best(case.chosen, case.chosen | case.free) == best(case.chosen, -1)
        tried(state, (Kind.BRANCH, [rng.randrange(len(graph))]), "open")


@given(PROBLEMS, FORCED, SEEDS)
def test_each_backbone_carries_the_forest_loads(problem, forced, rng):
    graph, own, optimum = posed(problem, forced)
    state, size = CoverWithForest(own, optimum, ample_work()), len(graph)
    for name in range(size + rng.randrange(3))[-3:]:
        tried(state, (Kind.CUT, [name, *rng.sample(range(size), 2)]), "rows")
    for vertex in rng.sample(range(size), rng.randrange(3)):
        tried(state, (Kind.BRANCH, [vertex]), "open")
    case = state.open[-1]
    chosen = {v for v in graph if case.chosen >> v & 1}
    wanted = [found - chosen for found in backbones(graph, forced) if found >= chosen]
    far = [v for v in graph if not chosen & {v, *graph[v]} and len(graph[v]) < size - 1]
    rows = [name for name, (row, _) in state.rows.items() if not row & case.chosen]
    for _ in range(20):
        lists = [
            np.array([[x, rng.choice([1, 2, 2**16])] for x in names if rng.random() < share], int)
            for names in (rows, far, range(len(graph.edges)))
            for share in [rng.choice([0, 0.2, 1])]
        ]
        count = rng.choice([0, 1, 2**16])
        constant, loads = state.forest_loads(case, count, *(x.reshape(-1, 2).T for x in lists))
        assert all(sum(loads[v] for v in found) >= constant for found in wanted)


@given(PROBLEMS, FORCED, SEEDS)
def test_no_prices_lose_a_tree_within_the_budget(problem, forced, rng):
    graph, own, _ = posed(problem, forced)
    size, relays = len(graph), set(filter(own.is_relay, graph))
    backbone = rng.choice(list(backbones(graph, forced))) | relays
    cost, anchor = sum(own.costs[v] for v in backbone), rng.randrange(size)
    shift = max(rng.choice(own.costs).bit_length() - 1, 0)
    state = Steiner(own, cost, ample_work(), anchor, shift)
    start = rng.choice(sorted(backbone & state.group(anchor)))
    tree = {(size, start), *nx.dfs_edges(graph.subgraph(backbone), start)}
    arcs = [
        arc for arc, ends in enumerate(zip(state.tails, state.heads, strict=True)) if ends in tree
    ]
    for _ in range(20):
        kind = rng.choice([Kind.GROUP_CUT, Kind.VERTEX_CUT])
        feed(state, [(kind, rng.sample(range(size), rng.randrange(1, 5)))])
        count, share = 2 + 2 * len(graph.edges) + len(state.cut_arcs), rng.choice([0.05, 0.3])
        prices = [
            rng.choice([1, 2**19, 2**20, 2**32]) * (rng.random() < share) for _ in range(count)
        ]
        vertex, case = rng.randrange(size), state.open[-1]
        constant, arc_costs = state.priced_arcs(case, np.array(prices))
        assert constant + arc_costs[arcs].sum() <= state.scaled(state.left(case))
        feed(state, [(Kind.PRICES, prices), (Kind.CONNECT, [])])
        if len(state.open) < 4 and rng.random() < 0.2:
            feed(state, [(Kind.BRANCH, [vertex, vertex in backbone])])
        case = state.open[-1]
        assert not case.is_refuted and case.usable[arcs].all()
        assert set(case.needed.nonzero()[0]) <= backbone


@settings(max_examples=150)
@given(PROBLEMS, FORCED, SEEDS)
def test_no_replacements_of_arcs_lose_the_optimum(problem, forced, rng):
    graph, own, optimum = posed(problem, forced)
    size, relays = len(graph), set(filter(own.is_relay, graph))
    state = Steiner(own, optimum, ample_work(), rng.randrange(size), 0)
    for tail in rng.choices(range(size), k=150):
        head, other = rng.choice(list(graph[tail])), rng.choice([tail, *graph[tail]])
        tried(state, (Kind.ARCS, [tail, head, other]), "replaced")
    feed(state, [(Kind.GROUP_CUT, [0])])
    usable = state.open[0].usable
    arcs = nx.DiGraph(zip(state.tails[usable].tolist(), state.heads[usable].tolist(), strict=True))
    cheapest = (
        found
        for found in backbones(graph, forced)
        if relays <= found and sum(own.costs[v] for v in found) == optimum
    )
    assert any(
        nx.descendants(arcs.subgraph(found), start) | {start} == found
        for found in cheapest
        for start in found & set(arcs[size])
    )
