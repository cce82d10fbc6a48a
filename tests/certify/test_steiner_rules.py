"""Each check of the Steiner LP's rules, on records that break it by the least amount."""

import networkx as nx
import pytest
from certify.forging import ample_work, assert_last_is_refused, feed, graph_of

import mlst_exact as mx
from mlst_exact.certify.proof_format import Kind
from mlst_exact.certify.steiner import Steiner

BRANCH = Kind.BRANCH
GROUP_CUT, VERTEX_CUT, PRICES, CONNECT, CLOSE, ARCS = list(Kind)[20:26]
RING = nx.cycle_graph(6)
ONE = 2**20


def checker(costs=None, budget=1, forced=(), anchor=0, shift=0):
    return Steiner(graph_of(RING, costs, forced), budget, ample_work(), anchor, shift)


def fan(costs=None, forced=()):
    """From 0, vertex 1 adds 5, and 2 adds 5 and 6. Vertex 3 adds 6, and 4 adds nothing."""
    graph = nx.Graph(
        [(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (2, 5), (2, 6), (3, 6), (5, 7), (6, 7)]
    )
    return Steiner(graph_of(graph, costs, forced), 9, ample_work(), 4, 0)


def prices(*cuts, root=0):
    return PRICES, [root, 0, *[0] * 12, *cuts]


# The groups around 0 and 3 have no vertex in common, so a backbone has at least two.
TWO = [(GROUP_CUT, [0]), (GROUP_CUT, [3]), prices(ONE, ONE), (CLOSE, [])]


@pytest.mark.parametrize(
    ("setting", "records", "reason"),
    [
        ({}, [(Kind.FEW, [])], "malformed"),
        ({}, [(GROUP_CUT, [])], "malformed"),
        ({}, [(GROUP_CUT, [6])], "no vertex"),
        ({}, [(GROUP_CUT, [0, 6])], "no vertex"),
        ({}, [(VERTEX_CUT, [6])], "no vertex"),
        ({}, [(BRANCH, [6, 0])], "no vertex"),
        ({}, [(BRANCH, [0, 0])] * 7, "more open branches"),
        ({}, [prices(0)], "do not match"),
        ({}, [(GROUP_CUT, [0]), prices()], "do not match"),
        # A cut is forgotten with the case that stated it.
        (
            {"budget": 0},
            [(BRANCH, [0, 1]), (GROUP_CUT, [0]), (CLOSE, []), prices(0)],
            "do not match",
        ),
        ({}, [prices(root=2**32 + 1)], "too high"),
        ({"budget": 0}, [(CLOSE, [])], "not refuted"),
        ({"budget": 2}, TWO, "not refuted"),
        ({"budget": 2}, [*TWO[:2], prices(9 * ONE, 9 * ONE), TWO[3]], "not refuted"),
        ({"budget": 4}, [(VERTEX_CUT, [3]), prices(9 * ONE), TWO[3]], "not refuted"),
        ({"budget": 4}, [prices(root=9 * ONE), TWO[3]], "not refuted"),
        ({"budget": 4}, [(BRANCH, [0, 0]), (CONNECT, []), TWO[3]], "not refuted"),
        ({}, [(BRANCH, [3, 1]), (CLOSE, [])], "not refuted"),
        ({"budget": 0}, [(BRANCH, [0, 1]), (CLOSE, []), (CLOSE, [])], "not refuted"),
    ],
)
def test_a_forged_step_is_refused(setting, records, reason):
    assert_last_is_refused(checker(**setting), records, reason)


@pytest.mark.parametrize(
    ("setting", "records"),
    [
        ({}, TWO),
        ({"costs": [2**50] * 6, "budget": 2**51 - 1, "shift": 50}, TWO),
        ({"forced": [0, 3]}, [(CONNECT, []), (CLOSE, [])]),
        ({"forced": [0, 1], "budget": 3}, [(CONNECT, []), (CLOSE, [])]),
        # Nothing is within the budget, and then no arc leads to the relay.
        ({"costs": [0, 1, 1, 0, 1, 1], "budget": 0}, [prices(), prices(), (CLOSE, [])]),
    ],
)
def test_sound_steps_close_the_case(setting, records):
    assert not feed(checker(**setting), records).open


def test_prices_fix_exactly_the_vertices_that_pass_the_budget():
    costs = [1, 2, 1, 1, 3, 2]
    state = feed(checker(costs, budget=3), [TWO[0], prices(2 * ONE)])
    assert state.entered(state.open[0]).tolist() == [True, True, True, True, False, True]
    assert not state.open[0].needed.any()
    state = feed(checker(costs, budget=1), [TWO[0], prices(2 * ONE)])
    assert state.open[0].needed.nonzero()[0].tolist() == [0]


@pytest.mark.parametrize(
    ("setting", "reason"), [({"anchor": 6}, "no vertex"), ({"shift": 65}, "malformed")]
)
def test_a_forged_start_is_refused(setting, reason):
    with pytest.raises(mx.VerificationError, match=reason):
        checker(**setting)


def test_each_record_is_charged():
    assert feed(checker(), TWO).work.steps == 9 + 6 + 18 + 7 + 18
    assert feed(fan(), [(ARCS, [0, 1, 2, 4, 0])]).work.steps == 2 + 1


@pytest.mark.parametrize(
    ("setting", "records", "reason"),
    [
        ({}, [(ARCS, [])], "malformed"),
        ({}, [(ARCS, [0, 1])], "malformed"),
        ({}, [(ARCS, [0, 7, 0])], "no edge"),
        ({}, [(ARCS, [8, 0, 8])], "no edge"),
        ({}, [(ARCS, [0, 1, 0])], "lacks a neighbour"),
        ({}, [(ARCS, [0, 2, 1])], "lacks a neighbour"),
        ({}, [(ARCS, [0, 1, 1])], "by none"),
        ({}, [(ARCS, [0, 1, 7])], "by none"),
        ({}, [(ARCS, [0, 1, 2]), (ARCS, [0, 4, 1])], "by none"),
        ({"forced": [2]}, [(ARCS, [0, 1, 2])], "by none"),
        ({"costs": [1, 1, 2, 1, 1, 1, 1, 1]}, [(ARCS, [0, 1, 2])], "costs more"),
        ({"costs": [1, 1, 1, 1, 0, 1, 1, 1]}, [(ARCS, [0, 4, 0])], "into a relay"),
        ({}, [(BRANCH, [1, 1]), (ARCS, [0, 1, 2])], "has begun"),
        ({}, [(CONNECT, []), (ARCS, [0, 1, 2])], "has begun"),
    ],
)
def test_a_forged_replacement_of_an_arc_is_refused(setting, records, reason):
    assert_last_is_refused(fan(**setting), records, reason)


def test_replaced_arcs_and_no_others_become_unusable():
    state = fan()
    before = state.open[0].usable.copy()
    feed(state, [(ARCS, [0, 1, 2, 3, 2]), (ARCS, [0, 4, 0]), (GROUP_CUT, [7])])
    lost = before & ~state.open[0].usable
    assert state.tails[lost].tolist() == [0, 0, 0] and state.heads[lost].tolist() == [1, 3, 4]
