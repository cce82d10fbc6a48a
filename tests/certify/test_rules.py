"""Each check of the proof checker, on a proof that breaks it by the least amount.

`make mutants` runs this file once for each weakened check, so it must stay quick.
"""

import gzip
import json
import random
from itertools import combinations

import networkx as nx
import pytest

import mlst_exact as mx
from mlst_exact.certify.proof import Checker, can_hit, check_proof
from mlst_exact.certify.proof_format import Kind, encode
from mlst_exact.certify.work import Work
from mlst_exact.formats.objects import as_network
from mlst_exact.problem.statement import Statement

END, CUT, DOMINATED, FORCE, DROP, BRANCH, BOUND, EMPTY, FEW = Kind
RING = nx.cycle_graph(6)
PATH = nx.path_graph(3)
# Row 0 of the path is {1}, so no backbone costs nothing, and no tree has three leaves.
PATH_PROOF = [(BOUND, [1, 0, 0, 1]), (END, [])]


def checker(graph=RING, budget=3, costs=None, forced=(), size=1000):
    neighbours = [sum(1 << u for u in graph[v]) for v in range(len(graph))]
    return Checker(neighbours, costs or [1] * len(graph), set(forced), budget, size)


FAN = {"graph": nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)])}
REFUSED = [
    ({}, [(CUT, [9])], "names no vertices"),
    ({}, [(CUT, [9, 6])], "names no vertices"),
    ({}, [(CUT, [9, 0, 3])], "no cut"),
    ({}, [(CUT, [])], "malformed"),
    ({}, [(9, [])], "malformed"),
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
    ({"budget": -1}, [(FEW, []), (FEW, [])], "after its last case"),
]


@pytest.mark.parametrize(("setting", "records", "reason"), REFUSED)
def test_a_forged_step_is_refused(setting, records, reason):
    state = checker(**setting)
    for record in records[:-1]:
        state.apply(*record)
    with pytest.raises(mx.VerificationError, match=reason):
        state.apply(*records[-1])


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
    state = checker(**setting)
    for record in records:
        state.apply(*record)
    assert not state.open


def test_enumeration_agrees_with_brute_force():
    rng = random.Random(0)
    for _ in range(300):
        rows = [rng.getrandbits(8) & rng.getrandbits(8) for _ in range(rng.randrange(7))]
        picks, allowed = rng.randrange(4), rng.getrandbits(8) | rng.getrandbits(8)
        sets = (sum(c) for c in combinations([1 << v for v in range(8)], picks))
        expected = any(all(row & chosen & allowed for row in rows) for chosen in sets)
        assert can_hit(rows, allowed, picks, Work(10**6)) == expected


@pytest.mark.parametrize(
    ("record", "steps", "enumerated"),
    [
        ((BRANCH, [0]), 104, 0),
        ((CUT, [7, 0]), 108 + 8, 0),
        ((BOUND, [1, 0, 0, 1, 1, 1, 2, 0]), 132 + 6 + 24, 0),
        ((FEW, []), 100 + 24, 0),
    ],
)
def test_each_record_is_charged(record, steps, enumerated):
    state = checker(budget=0)
    before = state.work.steps
    state.apply(*record)
    assert (state.work.steps - before, state.enumeration.steps) == (steps, enumerated)


def test_enumeration_is_charged_to_the_last_step():
    rows = [0b1, 0b10, 0b100]
    assert not can_hit(rows, 0b111, 2, Work(5))
    with pytest.raises(mx.VerificationError, match="needs over 4 steps"):
        can_hit(rows, 0b111, 2, Work(4))


@pytest.fixture
def check(tmp_path):
    def run(records=PATH_PROOF, header=(), graph=PATH, value=2, tail=b"", **problem):
        statement = Statement.of(as_network(graph), **problem)
        honest = {
            "format": "mlst-exact proof",
            "format_version": 1,
            "fingerprint": statement.network.fingerprint,
            "vertices": list(map(str, graph)),
            "weights": statement.weights or [1] * len(graph),
            "forced_leaves": list(statement.forced_leaves),
        }
        body = b"".join(encode(*record) for record in records) + tail
        path = tmp_path / "proof"
        path.write_bytes(gzip.compress(json.dumps(honest | dict(header)).encode() + b"\n" + body))
        check_proof(path, statement, value)
        return True

    return run


def test_a_whole_proof(check):
    assert check()
    assert check([(END, [])], graph=nx.path_graph(2))
    assert check([(BOUND, [1, 0, 1, 1]), (END, [])], {"vertices": ["1", "0", "2"]})


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"value": 1}, "fails at record 1"),
        ({"value": 3, "weight": dict.fromkeys(PATH, 2)}, "fails at record 1"),
        ({"records": PATH_PROOF[1:]}, "still open"),
        ({"records": PATH_PROOF[:1]}, "cut off"),
        ({"tail": b"\1"}, "cut off"),
        ({"records": [*PATH_PROOF, (END, [])]}, "after its end"),
        ({"records": [PATH_PROOF[0], (END, [0])]}, "after its end"),
        ({"header": {"format": "a"}}, "no proof"),
        ({"header": {"format": "z"}}, "no proof"),
        ({"header": {"fingerprint": ""}}, "another graph"),
        ({"header": {"fingerprint": "z"}}, "another graph"),
        ({"header": {"vertices": "012"}}, "cannot name"),
        ({"header": {"vertices": ["0", "1"]}, "graph": nx.path_graph([0, 1, "1"])}, "cannot name"),
        ({"header": {"vertices": ["0", "1", "1"]}}, "another graph"),
        ({"header": {"vertices": ["0", "2", "2"]}}, "another graph"),
        ({"header": {"weights": [1, 1, 0]}}, "other weights"),
        ({"header": {"weights": [1, 1, 2]}}, "other weights"),
        ({"header": {"forced_leaves": [0]}}, "other forced leaves"),
        ({"header": {"forced_leaves": []}, "force_leaves": [0]}, "other forced leaves"),
        ({"objective": "min-leaves"}, "cover only"),
        ({"weight": {0: -1, 1: 1, 2: 1}}, "cover only"),
        ({"weight": {0: 1.5, 1: 1, 2: 1}}, "cover only"),
    ],
)
def test_a_forged_proof_is_refused(check, arguments, reason):
    with pytest.raises(mx.VerificationError, match=reason):
        check(**arguments)


@pytest.mark.parametrize("version", [0, 99])
def test_another_version_is_named(check, version):
    with pytest.raises(mx.InputError, match=f"version {version}"):
        check(header={"format_version": version})


def test_a_missing_proof_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="no such file"):
        check_proof(tmp_path / "none", Statement.of(as_network(PATH)), 2)


def test_a_small_file_that_unpacks_to_much_work_is_refused(check):
    with pytest.raises(mx.VerificationError, match=r"needs over [\d,]+ steps"):
        check([(CUT, [9] + [0] * 60000)] * 20 + PATH_PROOF)
