"""Each check of the cover search's rules, on records that break it by the least amount."""

import random
from itertools import combinations

import networkx as nx
import pytest
from certify.forging import ample_work, assert_last_is_refused, feed, graph_of

import mlst_exact as mx
from mlst_exact.certify.forest import CoverWithForest
from mlst_exact.certify.format_1 import FirstCover
from mlst_exact.certify.picks import can_hit
from mlst_exact.certify.proof_format import Kind
from mlst_exact.certify.work import Allowance

CUT, DOMINATED, FORCE, DROP, BRANCH, BOUND, EMPTY, FEW, REPLACED, FOREST = list(Kind)[1:11]
RING = nx.cycle_graph(6)
PATH = nx.path_graph(3)


def checker(graph=RING, budget=3, costs=None, forced=(), rules=FirstCover):
    return rules(graph_of(graph, costs, forced), budget, ample_work())


def forest(count=0, rows=(), degrees=(), splits=(), dropped=(), factor=1):
    lists = rows, degrees, splits
    return FOREST, [
        factor,
        0,
        count,
        *(len(x) // 2 for x in lists),
        *rows,
        *degrees,
        *splits,
        *dropped,
    ]


FAN = {"graph": nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])}
REFUSED = [
    ({}, [(CUT, [9])], "names no vertices"),
    ({}, [(CUT, [9, 6])], "names no vertices"),
    ({}, [(CUT, [9, 0, 3])], "no cut"),
    ({}, [(CUT, [])], "malformed"),
    ({}, [(99, [])], "malformed"),
    ({}, [(EMPTY, [6])], "before it is defined"),
    ({}, [(EMPTY, [0])], "called empty"),
    ({"forced": [5]}, [(BRANCH, [1]), (EMPTY, [0])], "a chosen vertex meets"),
    ({"costs": [1, 0, 1, 1, 1, 1]}, [(BOUND, [1, 0, 0, 9])], "a chosen vertex meets"),
    ({"forced": [1]}, [(BRANCH, [1])], "not free"),
    ({"forced": [1, 5]}, [(FORCE, [1, 0])], "not free"),
    ({}, [(FORCE, [1, 0])], "rival"),
    (FAN | {"forced": [0]}, [(DOMINATED, [0, 1])], "not free"),
    (FAN | {"forced": [1]}, [(DOMINATED, [0, 1])], "excluded"),
    (FAN, [(DOMINATED, [0, 0])], "excluded"),
    (FAN, [(DOMINATED, [2, 1])], "lacks a neighbour"),
    (FAN | {"costs": [1, 2, 1, 1]}, [(DOMINATED, [0, 1])], "costs more"),
    ({}, [(BOUND, [0, 0])], "malformed"),
    ({}, [(BOUND, [1, 65])], "malformed"),
    ({}, [(BOUND, [1, 0, 0])], "malformed"),
    ({}, [(BOUND, [1, 0, 0, 1, 0, 1])], "twice"),
    ({"budget": 2}, [(BOUND, [1, 0, 0, 1, 1, 1])], "does not pass"),
    ({"budget": 2}, [(BOUND, [1, 0, 0, 3])], "does not pass"),
    ({}, [(DROP, [1, 0, 0])], "names no vertices"),
    ({"budget": 0}, [(DROP, [1, 0, 2, 3])], "too few"),
    ({"budget": 0, "forced": [3]}, [(DROP, [1, 0, 1, 3])], "not free"),
    ({"budget": 1}, [(DROP, [1, 0, 1, 3])], "within the budget"),
    ({"budget": 4}, [(FEW, [])], "too many picks"),
    ({"graph": PATH, "budget": 1}, [(FEW, [])], "do meet"),
    ({"graph": PATH, "budget": 0, "costs": [1, 0, 1]}, [(FEW, [])], "do meet"),
    ({"graph": nx.path_graph(4), "budget": 2}, [(FEW, [])], "do meet"),
    ({"graph": nx.path_graph(5), "budget": 3}, [(FEW, [])], "do meet"),
    ({}, [(CUT, [2**16, 0])], "too high"),
    (FAN, [(REPLACED, [0, 1])], "malformed"),
]


@pytest.mark.parametrize(("setting", "records", "reason"), REFUSED)
def test_a_forged_step_is_refused(setting, records, reason):
    assert_last_is_refused(checker(**setting), records, reason)


@pytest.mark.parametrize(
    ("setting", "records"),
    [
        ({"budget": 1}, [(BOUND, [1, 0, 0, 1, 1, 1])]),
        ({"budget": 1}, [(BOUND, [2, 1, 0, 1, 1, 1])]),
        ({"budget": 3}, [(FEW, [])]),
        ({"budget": 0}, [(DROP, [1, 0, 2, 1, 5]), (EMPTY, [0])]),
        ({"budget": 0, "forced": [5]}, [(FORCE, [1, 0]), (BOUND, [1, 0])]),
        ({"budget": 0}, [(BRANCH, [1]), (FEW, []), (BRANCH, [5]), (FEW, []), (EMPTY, [0])]),
        (FAN | {"budget": 0}, [(DOMINATED, [0, 1]), (CUT, [4, 0, 1]), (BOUND, [1, 0, 4, 1])]),
    ],
)
def test_sound_steps_close_the_case(setting, records):
    assert not feed(checker(**setting), records).open


# In halves, the six rows of the ring and its count show that a backbone has four vertices.
RING_FOREST = {"count": 2, "rows": [x for v in RING for x in (v, 1)], "factor": 1}
# A path 0 - 1 - 2 - 3 - 4 with 5 beside 0 and 3.
LOOP = {"graph": nx.Graph([(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (5, 3)])}


@pytest.mark.parametrize(
    ("setting", "records", "reason"),
    [
        (FAN, [(DOMINATED, [0, 1])], "malformed"),
        (FAN | {"forced": [0]}, [(REPLACED, [0, 1])], "not free"),
        (FAN | {"forced": [1]}, [(REPLACED, [0, 1])], "is barred"),
        (FAN, [(REPLACED, [0, 0])], "is barred"),
        (FAN, [(REPLACED, [0, 4])], "is barred"),
        (FAN, [(REPLACED, [0, 1]), (REPLACED, [1, 0])], "is barred"),
        (FAN | {"costs": [1, 2, 1, 1]}, [(REPLACED, [0, 1])], "costs more"),
        (FAN | {"forced": [3]}, [(REPLACED, [2, 1])], "lacks a neighbour"),
        # The neighbour 2 is dominated, but may relay.
        (LOOP | {"costs": [1, 1, 1, 0, 1, 1]}, [(REPLACED, [1, 0])], "lacks a neighbour"),
        # The keeper has all neighbours of a vertex that nothing else would dominate.
        ({"graph": nx.cycle_graph(4)}, [(REPLACED, [0, 2])], "lacks a neighbour"),
        ({}, [(FOREST, [1, 0, 0, 0, 0])], "malformed"),
        ({}, [(FOREST, [1, 0, 0, 1, 0, 0, 0])], "malformed"),
        ({}, [forest(2**16 + 1)], "too high"),
        ({}, [forest(splits=[0, 2**16 + 1])], "too high"),
        ({}, [forest(degrees=[6, 1])], "no vertex"),
        ({}, [forest(splits=[6, 1])], "no edge"),
        ({}, [forest(rows=[6, 1])], "before it is defined"),
        ({}, [(BRANCH, [1]), forest(rows=[0, 1])], "a chosen vertex meets"),
        ({}, [(BRANCH, [1]), forest(degrees=[0, 1])], "an edge it may lack"),
        (FAN, [forest(degrees=[2, 1])], "an edge it may lack"),
        ({"budget": 4}, [forest(**RING_FOREST)], "does not pass"),
        ({"budget": 4}, [forest(**RING_FOREST, dropped=[0])], "within the budget"),
    ],
)
def test_a_forged_step_of_format_2_is_refused(setting, records, reason):
    assert_last_is_refused(checker(**setting, rules=CoverWithForest), records, reason)


def test_the_forest_bound_passes_the_rows():
    assert not feed(checker(rules=CoverWithForest), [forest(**RING_FOREST)]).open


def test_a_keeper_reaches_through_a_chosen_component():
    state = checker(**LOOP, costs=[0, 1, 1, 0, 1, 0], rules=CoverWithForest)
    assert feed(state, [(REPLACED, [2, 1])]).open[0].barred == 0b100


def test_a_block_is_limited_by_the_numbers_of_its_rows(monkeypatch):
    monkeypatch.setattr("mlst_exact.certify.cover.MOST_ROWS", 6)
    with pytest.raises(mx.VerificationError, match="too large"):
        checker()


def test_enumeration_agrees_with_brute_force():
    rng = random.Random(0)
    for _ in range(300):
        rows = [rng.getrandbits(8) & rng.getrandbits(8) for _ in range(rng.randrange(7))]
        picks, allowed = rng.randrange(4), rng.getrandbits(8) | rng.getrandbits(8)
        sets = (sum(c) for c in combinations([1 << v for v in range(8)], picks))
        expected = any(all(row & chosen & allowed for row in rows) for chosen in sets)
        assert can_hit(rows, allowed, picks, Allowance(10**6)) == expected


@pytest.mark.parametrize(
    ("records", "steps"),
    [
        ([(BRANCH, [0]), (BRANCH, [1])], 1),
        ([(CUT, [7, 0])], 8),
        ([(BOUND, [1, 0, 0, 1, 1, 1, 2, 0])], 6 + 24),
        ([(FEW, [])], 24),
        ([forest(rows=[0, 1])], 12 + 12 + 5 + 24),
    ],
)
def test_each_record_is_charged(records, steps):
    state = checker(budget=0, rules=CoverWithForest)
    before = state.work.steps
    assert feed(state, records).work.steps - before == steps


def test_enumeration_is_charged_to_the_last_step():
    rows = [0b1, 0b10, 0b100]
    assert not can_hit(rows, 0b111, 2, Allowance(5))
    with pytest.raises(mx.VerificationError, match="needs over 4 steps"):
        can_hit(rows, 0b111, 2, Allowance(4))
