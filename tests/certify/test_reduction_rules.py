"""Each check of the reductions, on records that break it by the least amount."""

import networkx as nx
import pytest
from certify.forging import ample_work, assert_last_is_refused, feed, graph_of
from oracles import backbones, random_connected

from mlst_exact.certify.proof import Checker
from mlst_exact.certify.proof_format import Kind

DOMINATED = Kind.DOMINATED
NEEDED, CHAIN, MERGE, DELETE, UNLINK, SPLIT, BLOCK, COVER = list(Kind)[11:19]
FAN = {"graph": nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])}
BOW = {"graph": nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)])}
RING = nx.cycle_graph(6)
NOTHING = [(COVER, []), (Kind.BOUND, [1, 0])]  # shows a least cost of 0


def checker(graph=RING, costs=None, forced=()):
    return Checker(graph_of(graph, costs, forced), ample_work())


@pytest.mark.parametrize(
    ("setting", "records", "reason"),
    [
        ({}, [(Kind.FEW, [])], "malformed"),
        ({}, [(NEEDED, [0])], "needed is not"),
        (FAN, [(NEEDED, [2, 3])], "needed is not"),
        (FAN, [(DOMINATED, [4, 1])], "no vertex"),
        (FAN, [(DOMINATED, [0, 0])], "excluded"),
        (FAN, [(DOMINATED, [0, 1]), (DOMINATED, [1, 0])], "excluded"),
        (FAN, [(DOMINATED, [2, 1])], "lacks a neighbour"),
        (FAN | {"costs": [1, 2, 1, 1]}, [(DOMINATED, [0, 1])], "costs more"),
        ({}, [(CHAIN, [0, 1, 2])], "malformed"),
        (FAN, [(CHAIN, [0, 1, 2, 3])], "a fork"),
        ({}, [(CHAIN, [0, 1, 2, 4])], "broken"),
        ({}, [(CHAIN, [0, 1, 2, 1])], "cannot relay"),
        ({"forced": [0]}, [(CHAIN, [0, 1, 2, 3])], "cannot relay"),
        ({}, [(MERGE, [0, 1])], "no relay"),
        ({"costs": [0] * 6}, [(MERGE, [0, 0])], "no relay"),
        ({"costs": [0] * 6, "forced": [0]}, [(MERGE, [0, 1])], "no relay"),
        ({"costs": [0] * 6}, [(MERGE, [0, 1, 1])], "no vertex"),
        ({}, [(DELETE, [0])], "no forced leaf"),
        ({"forced": [0]}, [(DELETE, [0, 0])], "no vertex"),
        (FAN, [(UNLINK, [0, 1])], "may be needed"),
        (FAN | {"forced": [0]}, [(UNLINK, [0, 1])], "may be needed"),
        (FAN | {"forced": [1]}, [(UNLINK, [0, 1])], "may be needed"),
        (FAN | {"costs": [0, 1, 1, 1]}, [(UNLINK, [0, 1])], "may be needed"),
        (FAN, [(SPLIT, []), (NEEDED, [])], "after its split"),
        ({}, [(BLOCK, [0, *RING]), *NOTHING, (SPLIT, [])], "after its split"),
        ({}, [(BLOCK, [0])], "malformed"),
        ({}, [(Kind.CLOSE, [0, *RING])], "malformed"),
        ({}, [(BLOCK, [0, *RING, 0])], "a vertex twice"),
        (BOW, [(BLOCK, [0, 0, 1, 2])], "is none"),
        (BOW, [(SPLIT, []), (BLOCK, [0, 0, 1])], "is none"),
        (
            BOW,
            [(SPLIT, []), (BLOCK, [0, 0, 1, 2]), *NOTHING, (BLOCK, [0, 2, 1, 0])],
            "counted twice",
        ),
        ({}, [(BLOCK, [0, *RING]), (Kind.FEW, [])], "no search"),
        ({}, [(BLOCK, [1, *RING]), *NOTHING], "does not pass"),
    ],
)
def test_a_forged_step_is_refused(setting, records, reason):
    assert_last_is_refused(checker(**setting), records, reason)


@pytest.mark.parametrize(
    ("setting", "records", "paid"),
    [
        (FAN | {"costs": [1, 1, 7, 1]}, [(NEEDED, [2, 2])], 7),
        ({"forced": [0, 1]}, [(NEEDED, [2, 3, 4, 5])], 4),
        ({"costs": [1, 2, 4, 8, 16, 1]}, [(CHAIN, [0, 1, 2, 3, 4, 5])], 6),
        ({"costs": [9, 9, 1, 2, 4, 8]}, [(CHAIN, [0, 1, 2, 3, 4, 5])], 7),
        (BOW | {"costs": [1, 1, 5, 1, 1]}, [(SPLIT, [])], 5),
        ({}, [(BLOCK, [4, *RING]), (COVER, []), (Kind.FEW, [])], 4),
    ],
)
def test_sound_steps_pay(setting, records, paid):
    assert feed(checker(**setting), records).reductions.paid == paid


def test_the_graph_shrinks():
    steps = [(NEEDED, [2]), (UNLINK, [0, 1]), (DOMINATED, [0, 2]), (DELETE, [0]), (MERGE, [2, 3])]
    graph = feed(checker(**BOW), steps).reductions.graph
    assert graph.neighbours == {1: {2}, 2: {1, 4}, 4: {2}} and graph.allowed == {1, 2, 4}


@pytest.mark.parametrize(
    ("record", "steps"), [((NEEDED, []), 100 + 12), ((DOMINATED, [0, 1]), 108 + 2)]
)
def test_each_record_is_charged(record, steps):
    assert feed(checker(**FAN), [record]).work.steps == steps


def test_blocks_and_needed_vertices_against_their_definitions():
    for seed in range(40):
        graph = random_connected(7, seed % 6, seed)
        own, forced = graph_of(graph), set(range(seed % 3))
        blocks = sorted(map(sorted, own.blocks(own.allowed)))
        assert blocks == sorted(map(sorted, nx.biconnected_components(graph)))
        found = list(backbones(graph, forced))
        confines = own.confines(own.allowed - forced, set())
        assert (confines and confines[0]) == (set.intersection(*found) if found else None)
