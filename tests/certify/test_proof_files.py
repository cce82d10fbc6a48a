"""Each check of a proof's header, framing and claim, on a file that breaks it by the least amount."""

import struct
from dataclasses import replace

import networkx as nx
import pytest
from certify.forging import header_of, store

import mlst_exact as mx
from mlst_exact.certify.proof import check_proof
from mlst_exact.certify.proof_format import MOST_WORDS, Kind
from mlst_exact.formats.objects import as_network
from mlst_exact.problem.statement import Statement

END, CUT, BOUND, BLOCK = Kind.END, Kind.CUT, Kind.BOUND, Kind.BLOCK
PATH = nx.path_graph(3)
# Row 0 of the path is {1}, so no backbone costs nothing, and no tree has three leaves.
PATH_PROOF = [(BOUND, [1, 0, 0, 1]), (END, [])]
IN_FORMAT_2 = [(BLOCK, [1, 0, 1, 2]), (Kind.COVER, []), *PATH_PROOF]


@pytest.fixture
def check(tmp_path):
    def run(records=PATH_PROOF, header=(), graph=PATH, cost=1, tail=b"", version=1, **problem):
        statement = Statement.of(as_network(graph), **problem)
        path = store(
            tmp_path / "proof", header_of(statement, version) | dict(header), records, tail
        )
        return check_proof(path, statement, cost)

    return run


def test_a_whole_proof(check):
    assert check() == 1
    assert check([(END, [])], graph=nx.path_graph(2), cost=0) == 0
    assert check([(BOUND, [1, 0, 1, 1]), (END, [])], {"vertices": ["1", "0", "2"]}) == 1
    weight = dict.fromkeys(PATH, 5)
    assert check(IN_FORMAT_2, {"weights": [1] * 3}, version=2, cost=9, weight=weight) == 5
    assert check([(END, [])], version=2) == 0


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ({"cost": 2}, "fails at record 1"),
        ({"cost": 3, "weight": dict.fromkeys(PATH, 2)}, "fails at record 1"),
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
        ({"weight": {0: 2**62 - 1, 1: 1, 2: 0}}, "too large"),
        ({"objective": "min-leaves"}, "cover only"),
        ({"weight": {0: -1, 1: 1, 2: 1}}, "cover only"),
        ({"weight": {0: 1.5, 1: 1, 2: 1}}, "cover only"),
    ],
)
def test_a_forged_proof_is_refused(check, arguments, reason):
    with pytest.raises(mx.VerificationError, match=reason):
        check(**arguments)


@pytest.mark.parametrize(
    ("records", "tail", "reason"),
    [
        ([IN_FORMAT_2[0], (END, [])], b"", "still open"),
        ([*IN_FORMAT_2[:2], (END, [])], b"", "still open"),
        ([], struct.pack("<BBI", END, 3, 0), "malformed"),
        ([], struct.pack("<BBI", END, 2, MOST_WORDS + 1), "malformed"),
        ([], struct.pack("<BBIB", END, 2, 1, 0), "cut off"),
        ([], struct.pack("<BBIQ", BLOCK, 8, 1, 2**63), "too large"),
    ],
)
def test_forged_framing_is_refused(check, records, tail, reason):
    with pytest.raises(mx.VerificationError, match=reason):
        check(records, tail=tail, version=2)


@pytest.mark.parametrize("version", [0, 5])
def test_another_version_is_named(check, version):
    with pytest.raises(mx.InputError, match=f"version {version}"):
        check(version=version)


def test_a_missing_proof_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="no such file"):
        check_proof(tmp_path / "none", Statement.of(as_network(PATH)), 1)


def test_a_small_file_that_unpacks_to_much_work_is_refused(check):
    with pytest.raises(mx.VerificationError, match=r"needs over [\d,]+ steps"):
        check([(CUT, [9] + [0] * 60000)] * 20 + PATH_PROOF)


RING = nx.cycle_graph(6)
# A backbone of the ring has four vertices. This shows three.
THREE = [(BLOCK, [3, *RING]), (Kind.COVER, []), (Kind.FEW, []), (END, [])]


def test_a_result_may_claim_what_its_proof_shows_and_no_more(tmp_path):
    result = mx.solve(RING, method="bfs")
    path = store(tmp_path / "proof", header_of(result._statement), THREE)
    for bound in (3, 4):
        said = mx.verify(RING, replace(result, status="feasible", bound=bound), path)
        assert "more than 3. The checked gap is 33.33%, or 25.00% in relays" in said
    for status in ("optimal", "feasible"):
        with pytest.raises(mx.VerificationError, match="the bound 2; the proof has 3"):
            mx.verify(RING, replace(result, status=status, bound=2), path)
