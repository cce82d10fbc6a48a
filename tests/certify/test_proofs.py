import gzip
import json
import subprocess
import sys

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import (
    INSTANCES,
    ROOT,
    most_leaves,
    needs_instances,
    random_connected,
    small_cases,
    weighted_graphs,
)

import mlst_exact as mx
from mlst_exact.certify.proof import check_proof
from mlst_exact.certify.proof_format import Kind, encode, read_proof

GRAPH = nx.lollipop_graph(3, 2)
GRAPH.add_edges_from(
    (u + 4, v + 4) for u, v in nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6)).edges
)


def store(path, header, records):
    body = b"".join(encode(*record) for record in records)
    path.write_bytes(gzip.compress(json.dumps(header).encode() + b"\n" + body))


@pytest.fixture
def proved(tmp_path):
    path = tmp_path / "proof"
    result = mx.solve(GRAPH, proof=path)
    header, *records = read_proof(path)
    assert "no spanning tree" in mx.verify(GRAPH, result, path)
    return result, path, header, records


def test_every_small_graph_is_proved(tmp_path):
    for graph, optimum in small_cases()[::3]:
        result = mx.solve(graph, proof=tmp_path / "proof", warm_start="lu-ravi")
        assert result.value == optimum and "proof" in mx.verify(graph, result, tmp_path / "proof")


@settings(max_examples=150)
@given(
    weighted_graphs(st.sampled_from([0, 2, 4, 6, 10**9]), most=13),
    st.sets(st.integers(0, 2), max_size=1),
    st.booleans(),
)
def test_weights_and_forced_leaves_are_proved(tmp_path, problem, forced, preprocess):
    graph, weights = problem
    result = mx.solve(
        graph,
        weight=weights,
        force_leaves=forced,
        proof=tmp_path / "p",
        options={"preprocess": preprocess},
    )
    assert result.value == most_leaves(graph, weights, forced)
    mx.verify(graph, result, None if result.value is None else tmp_path / "p")


def replaced(records, kind, change):
    at = next(
        i
        for i, (found, words) in enumerate(records)
        if found == kind and (kind != Kind.BOUND or len(words) > 8)
    )
    return [*records[:at], *change(records[at][1]), *records[at + 1 :]]


@pytest.mark.parametrize(
    ("mutate", "reason"),
    [
        (lambda r: replaced(r, Kind.BRANCH, lambda words: []), "fails at record"),
        (lambda r: [*r[:-2], r[-1]], "still open"),
        (lambda r: r[:-1], "cut off"),
        (lambda r: [*r, r[0]], "after its end"),
        (
            lambda r: replaced(r, Kind.BOUND, lambda w: [(Kind.BOUND, (*w[:3], 60000, *w[4:]))]),
            "does not pass",
        ),
        (
            lambda r: replaced(r, Kind.CUT, lambda w: [(Kind.CUT, (w[0], *range(1, len(GRAPH))))]),
            "no cut",
        ),
        (lambda r: [(Kind.DOMINATED, (20, 21)), *r], "lacks a neighbour"),
        (lambda r: [(Kind.FORCE, (20, 21)), *r], "rival"),
        (lambda r: [(Kind.FEW, ()), r[-1]], "too many picks"),
    ],
)
def test_damaged_proofs_are_rejected(proved, mutate, reason):
    result, path, header, records = proved
    store(path, header, mutate(records))
    with pytest.raises(mx.VerificationError, match=reason):
        mx.verify(GRAPH, result, path)


def test_a_sound_proof_covers_nothing_else(proved):
    result, path, _, _ = proved
    other = nx.restricted_view(GRAPH, [], [(10, 11)]).copy()
    for graph, claim, reason in [
        (other, result, "result is for another graph"),
        (other, mx.solve(other), "proof is for another graph"),
        (GRAPH, mx.solve(GRAPH, weight={v: 1 + (v == 3) for v in GRAPH}), "other weights"),
        (GRAPH, mx.solve(GRAPH, force_leaves=[33]), "other forced leaves"),
        (GRAPH, mx.solve(GRAPH, method="bfs"), "fails at record"),
    ]:
        with pytest.raises(mx.VerificationError, match=reason):
            mx.verify(graph, claim, path)
    path.write_bytes(path.read_bytes()[:-6])
    with pytest.raises(mx.VerificationError, match="cut off"):
        mx.verify(GRAPH, result, path)


@settings(max_examples=250)
@given(weighted_graphs(st.integers(0, 3), least=5, most=11), st.data())
def test_no_mutation_proves_a_value_below_the_optimum(tmp_path, problem, data):
    graph, weights = problem
    result = mx.solve(
        graph, weight=weights, proof=(path := tmp_path / "proof"), warm_start="greedy-cds"
    )
    header, *records = read_proof(path)
    words = st.integers(0, len(graph) + 1) | st.sampled_from([4096, 65535])
    for _ in range(data.draw(st.integers(0, 4))):
        at = data.draw(st.integers(0, len(records) - 1))
        kind, old = records[at]
        cut = data.draw(st.integers(0, len(old)))
        edited = (kind, (*old[:cut], data.draw(words), *old[cut + 1 :]))
        invented = (data.draw(st.sampled_from(Kind)), data.draw(st.lists(words, max_size=4)))
        records[at : at + 1] = (
            data.draw(st.sampled_from([[edited], [invented], [invented, records[at]], []]))
            or [invented][len(records) - 1 :]
        )
    store(path, header, records)
    with pytest.raises(mx.VerificationError):
        check_proof(path, result._statement, most_leaves(graph, weights) - 1)


@pytest.mark.parametrize(
    "problem",
    [
        {"objective": "min-leaves"},
        {"weight": dict.fromkeys(GRAPH, 0.5)},
        {"weight": dict.fromkeys(GRAPH, -1)},
        {"method": "directed"},
    ],
)
def test_what_proofs_do_not_cover_is_refused(tmp_path, problem):
    with pytest.raises(mx.InputError, match="proof"):
        mx.solve(GRAPH, proof=tmp_path / "proof", **problem)
    assert not list(tmp_path.iterdir())


def test_an_unfinished_proof_replaces_nothing(write, tmp_path):
    path = write("earlier", "proof")
    with pytest.warns(UserWarning, match="no proof"):
        mx.solve(random_connected(300, 1500, 299), proof=path, time_limit=0.3)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "earlier"


def test_command_line(cli, tmp_path):
    valley = ROOT / "examples/valley.txt"
    assert cli("solve", valley, "--proof", "proof.gz", "--output", "best.json").returncode == 0
    assert "Only the tree was checked" in cli("verify", valley, "best.json").stdout
    assert "no spanning tree" in cli("verify", valley, "best.json", "--proof", "proof.gz").stdout
    assert cli("verify", valley, "best.json", "--objective", "min-leaves").returncode == 1
    record = json.loads((tmp_path / "best.json").read_text())
    for change in (
        {"value": 14, "bound": 14},
        {"bound": 15},
        {"tree": record["tree"][1:]},
        {"status": "infeasible"},
        {"edges": 3},
    ):
        (tmp_path / "wrong.json").write_text(json.dumps(record | change))
        done = cli("verify", valley, "wrong.json")
        assert done.returncode == 1 and "not verified" in done.stderr, change


def test_the_checker_loads_no_engine():
    script = "import sys, mlst_exact; mlst_exact.verify; print(*sorted(sys.modules))"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {name.split(".")[1] for name in loaded if name.startswith("mlst_exact.")} == {
        "certify",
        "formats",
        "problem",
    }


@needs_instances
@pytest.mark.parametrize(
    "name", ["lucena/v70_d5.dat", "lucena/v100_d20.dat", "ieee/ieee_57_bus.txt"]
)
def test_real_graphs(tmp_path, name):
    graph = mx.read_graph(INSTANCES / name)
    assert "no spanning tree" in mx.verify(
        graph, mx.solve(graph, proof=tmp_path / "p"), tmp_path / "p"
    )
