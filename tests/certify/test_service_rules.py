"""The rules of a proof where only some vertices are served: forged uses, and soundness."""

import random
from copy import deepcopy
from itertools import combinations

import networkx as nx
import pytest
from certify.forging import ample_work, assert_last_is_refused, feed, graph_of

import mlst_exact as mx
from mlst_exact.certify.forest import CoverWithForest
from mlst_exact.certify.proof import Checker
from mlst_exact.certify.proof_format import Kind
from mlst_exact.certify.steiner import Steiner

PATH, RING, ONE = nx.path_graph(6), nx.cycle_graph(6), 2**20
SQUARE = nx.cycle_graph(4)
FREE_1 = [1, 0, 1, 1, 1, 1]


def reducer(graph, served, costs=None, forced=()):
    return Checker(graph_of(graph, costs, forced, served), ample_work())


@pytest.mark.parametrize(
    ("setting", "records", "reason"),
    [
        ((PATH, [0, 3]), [(Kind.NEEDED, [3])], "needed is not"),
        ((PATH, [0, 3]), [(Kind.NEEDED, [1, 4])], "needed is not"),
        ((PATH, [0, 3]), [(Kind.SPLIT, [])], "may not be needed"),
        ((PATH, [0, 3], [1, 0, 0, 0, 0, 1]), [(Kind.SPLIT, [])], "may not be needed"),
        ((PATH, [0, 5]), [(Kind.PRUNE, [4, 5])], "is served"),
        ((PATH, [0, 3]), [(Kind.PRUNE, [3, 4])], "two ways in"),
        ((PATH, [0, 3]), [(Kind.PRUNE, [0, 5])], "two ways in"),
        ((PATH, [4]), [(Kind.PRUNE, [4, 5])], "whole backbone"),
        ((SQUARE, [0]), [(Kind.DOMINATED, [0, 2])], "does not serve"),
        ((RING, [0, 1, 2, 4, 5]), [(Kind.CHAIN, [0, 1, 2, 3])], "not served"),
        ((RING, [3], FREE_1), [(Kind.UNLINK, [0, 2])], "may be needed"),
    ],
)
def test_a_forged_reduction_is_refused(setting, records, reason):
    assert_last_is_refused(reducer(*setting), records, reason)


@pytest.mark.parametrize(
    ("setting", "records", "paid"),
    [
        ((PATH, [0, 3]), [(Kind.PRUNE, [3, 4, 5]), (Kind.NEEDED, [2, 1]), (Kind.SPLIT, [])], 2),
        ((PATH, [1], FREE_1), [(Kind.PRUNE, [1, 0])], 0),
        ((PATH, [0]), [(Kind.PRUNE, [4, 5])], 0),
        ((SQUARE, [0, 2]), [(Kind.DOMINATED, [0, 2])], 0),
        ((SQUARE, [1]), [(Kind.DOMINATED, [0, 2])], 0),
        ((nx.complete_graph(3), [0]), [(Kind.DOMINATED, [0, 2])], 0),
        ((PATH, [0, 5], FREE_1), [(Kind.MERGE, [1, 0]), (Kind.NEEDED, [2, 3, 4])], 3),
    ],
)
def test_a_true_reduction_is_taken(setting, records, paid):
    assert feed(reducer(*setting), records).reductions.paid == paid


@pytest.mark.parametrize(
    ("served", "costs", "records", "reason"),
    [
        ([0, 3], None, [(Kind.BOUND, [1, 0, 1, 1])], "before it is defined"),
        ([0, 2], None, [(Kind.CUT, [9, 4, 5]), (Kind.BOUND, [1, 0, 9, 1])], "may lie beside"),
        ([0, 2], None, [(Kind.CUT, [9, 0, 1]), (Kind.EMPTY, [9])], "may lie beside"),
        ([0, 1], None, [(Kind.CUT, [9, 0]), (Kind.EMPTY, [9])], "may lie beside"),
        ([0, 1], None, [(Kind.CUT, [9, 3, 4]), (Kind.FEW, [])], "do meet every row"),
        ([0, 3], FREE_1, [(Kind.FEW, [])], "any number of picks"),
        ([0, 1], None, [(Kind.FOREST, [1, 0, 0, 0, 1, 0, 0, 1])], "an edge it may lack"),
    ],
)
def test_a_forged_cover_step_is_refused(served, costs, records, reason):
    checker = CoverWithForest(graph_of(RING, costs, (), served), 1, ample_work())
    assert_last_is_refused(checker, records, reason)


def test_only_a_served_vertex_has_a_group():
    graph = graph_of(RING, served=[0, 3])
    with pytest.raises(mx.VerificationError, match="has no group"):
        Steiner(graph, 1, ample_work(), 1, 0)
    assert_last_is_refused(
        Steiner(graph, 1, ample_work(), 0, 0), [(Kind.GROUP_CUT, [2])], "has no group"
    )


@pytest.mark.parametrize(("budget", "is_refuted"), [(3, True), (4, False)])
def test_paths_see_what_single_arcs_do_not(budget, is_refuted):
    """With no price at all, the way from 0 to 5 costs its four inner vertices."""
    graph = graph_of(PATH, [0, 1, 1, 1, 1, 0], (), [0, 5])
    for kind in (Kind.PRICES, Kind.PATHS):
        checker = feed(Steiner(graph, budget, ample_work(), 0, 0), [(kind, [0] * 12)] * 2)
        assert checker.open[-1].is_refuted == (is_refuted and kind == Kind.PATHS)


def least_cost(graph):
    links = nx.Graph(graph.neighbours)
    served, allowed = set(links) - graph.optional, sorted(graph.allowed)
    sets = (own for count in range(len(allowed)) for own in combinations(allowed, count + 1))
    return min(
        (
            sum(graph.costs[v] for v in own)
            for own in sets
            if served <= set(own).union(*(links[v] for v in own))
            and nx.is_connected(links.subgraph(own))
        ),
        default=None,
    )


def drawn_graphs(rng, count):
    while count:
        size = rng.randint(3, 7)
        links = nx.compose(
            nx.random_labeled_tree(size, seed=rng),
            nx.gnm_random_graph(size, rng.randint(0, 3), seed=rng),
        )
        costs = rng.choices([0, 1, 1, 2, 5], k=size)
        graph = graph_of(
            links,
            costs,
            rng.sample(range(size), rng.randint(0, 1)),
            rng.sample(range(size), rng.randint(1, size - 1)),
        )
        if (least := least_cost(graph)) is not None:
            count -= 1
            yield graph, least


def after(state, record):
    """The state once the record is applied, or as it was if that is refused."""
    try:
        return feed(deepcopy(state), [record])
    except mx.VerificationError:
        return state


def test_no_accepted_reduction_raises_the_optimum():
    rng, kinds = (
        random.Random(0),
        [Kind.NEEDED, Kind.DOMINATED, Kind.PRUNE, Kind.MERGE, Kind.UNLINK, Kind.DELETE],
    )
    for graph, least in drawn_graphs(rng, 40):
        checker = Checker(graph, ample_work())
        for kind in rng.choices(kinds, k=25):
            checker = after(
                checker, (kind, rng.sample(range(len(graph.costs)), rng.choice([1, 2, 2, 3])))
            )
        rest = checker.reductions.graph
        assert checker.reductions.paid + least_cost(rest) <= least


def test_no_accepted_steiner_search_refutes_the_optimum():
    rng = random.Random(1)
    for graph, least in drawn_graphs(rng, 60):
        served = sorted(graph.neighbours.keys() - graph.optional)
        checker = Steiner(graph, least, ample_work(), rng.choice(served), 0)
        for _ in range(6):
            side = rng.sample(range(checker.size), rng.randint(0, 2))
            feed(checker, [(Kind.GROUP_CUT, [rng.choice(served), *side])])
            prices = [0] * (2 + len(checker.reverse)) + rng.choices(
                [0, ONE], k=len(checker.cut_arcs)
            )
            feed(checker, [(Kind.PATHS, prices), (Kind.CONNECT, [])])
        assert not checker.open[-1].is_refuted and checker.left(checker.open[-1]) >= 0
