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
from mlst_exact.certify.proof_format import Kind, read_proof

OPTIMAL = "no spanning tree is better"
METHODS = ["auto", "cover-search", "reinforced-steiner"]
GRAPH = nx.lollipop_graph(3, 2)
GRAPH.add_edges_from(
    (u + 4, v + 4) for u, v in nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6)).edges
)


@pytest.fixture
def proved(tmp_path):
    path = tmp_path / "proof"
    result = mx.solve(GRAPH, proof=path)
    assert OPTIMAL in mx.verify(GRAPH, result, path)
    return result, path


def test_every_small_graph_is_proved(tmp_path):
    for graph, optimum in small_cases()[::3]:
        result = mx.solve(graph, proof=tmp_path / "proof", warm_start="lu-ravi")
        assert result.value == optimum and OPTIMAL in mx.verify(graph, result, tmp_path / "proof")


@settings(max_examples=150)
@given(
    weighted_graphs(st.sampled_from([0, 2, 4, 6, 10**9]), most=13),
    st.sets(st.integers(0, 2), max_size=1),
    st.booleans(),
    st.sampled_from(METHODS),
)
def test_weights_and_forced_leaves_are_proved(tmp_path, problem, forced, preprocess, method):
    graph, weights = problem
    result = mx.solve(
        graph,
        weight=weights,
        force_leaves=forced,
        method=method,
        proof=tmp_path / "p",
        options={"preprocess": preprocess},
    )
    assert result.value == most_leaves(graph, weights, forced)
    mx.verify(graph, result, None if result.value is None else tmp_path / "p")


def kinds_in(path):
    return {Kind(kind).name for kind, _ in list(read_proof(path))[1:]}


@pytest.mark.parametrize(
    ("method", "graph", "kinds"),
    [
        ("cover-search", nx.watts_strogatz_graph(60, 4, 0.2, seed=5), "FOREST REPLACED CUT"),
        ("cover-search", nx.gnp_random_graph(100, 0.2, seed=1), "FEW BOUND DROP BRANCH"),
        ("reinforced-steiner", nx.random_regular_graph(4, 50, seed=1), "BRANCH GROUP_CUT"),
        ("reinforced-steiner", nx.random_geometric_graph(150, 0.24, seed=1), "ARCS PRICES"),
        ("auto", random_connected(400, 40, 399), "NEEDED DOMINATED MERGE DELETE UNLINK CHAIN"),
    ],
)
def test_threads_write_one_proof(tmp_path, method, graph, kinds):
    result = mx.solve(graph, method=method, threads=3, proof=(path := tmp_path / "proof"))
    assert OPTIMAL in mx.verify(graph, result, path)
    assert result.stats["proof_bytes"] == path.stat().st_size
    assert kinds_in(path) >= set(kinds.split())


def test_what_the_dp_closes_is_proved_again(tmp_path):
    graph = nx.grid_2d_graph(3, 60)
    result = mx.solve(graph, proof=(path := tmp_path / "proof"))
    assert result.stats["states"] and result.value == 120
    assert OPTIMAL in mx.verify(graph, result, path)


def test_a_block_beyond_the_cover_search_is_proved(tmp_path):
    graph = nx.random_labeled_tree(17_000, seed=0)
    result = mx.solve(graph, proof=(path := tmp_path / "proof"), options={"preprocess": False})
    assert OPTIMAL in mx.verify(graph, result, path) and "STEINER" in kinds_in(path)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("time_limit", [0, 0.4])
def test_a_stopped_solve_proves_its_bound(tmp_path, method, time_limit):
    graph, path = random_connected(300, 1500, 299), tmp_path / "proof"
    result = mx.solve(
        graph, method=method, warm_start="local-search", proof=path, time_limit=time_limit
    )
    assert f"worth more than {result.bound}. The checked gap" in mx.verify(graph, result, path)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("name", ["grid", "weighted"])
def test_proofs_of_format_1_are_read(name):
    """Release 0.1.0 wrote these files."""
    folder = ROOT / "tests/certify/format_1"
    result = mx.read_result(folder / f"{name}.json")
    assert OPTIMAL in mx.verify(GRAPH, result, folder / f"{name}.gz")


def test_a_sound_proof_covers_nothing_else(proved):
    result, path = proved
    other = nx.restricted_view(GRAPH, [], [(10, 11)]).copy()
    for graph, claim, reason in [
        (other, result, "result is for another graph"),
        (other, mx.solve(other), "proof is for another graph"),
        (GRAPH, mx.solve(GRAPH, weight={v: 1 + (v == 3) for v in GRAPH}), "other weights"),
        (GRAPH, mx.solve(GRAPH, force_leaves=[33]), "other forced leaves"),
    ]:
        with pytest.raises(mx.VerificationError, match=reason):
            mx.verify(graph, claim, path)
    path.write_bytes(path.read_bytes()[:-6])
    with pytest.raises(mx.VerificationError, match="cut off"):
        mx.verify(GRAPH, result, path)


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


def test_a_full_disk_costs_the_proof_and_nothing_else(write, tmp_path, monkeypatch):
    path = write("earlier", "proof")
    monkeypatch.setattr("tempfile.TemporaryFile", lambda **_: open("/dev/full", "wb", 0))  # noqa: SIM115
    with pytest.warns(UserWarning, match="no proof was written: cannot write .* No space"):
        assert mx.solve(GRAPH, proof=path).status == "optimal"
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
    "name",
    ["lucena/v70_d5.dat", "lucena/v100_d20.dat", "ieee/ieee_300_bus.txt", "networks/ky4.txt"],
)
def test_real_graphs(tmp_path, name):
    graph = mx.read_graph(INSTANCES / name)
    assert "no spanning tree" in mx.verify(
        graph, mx.solve(graph, proof=tmp_path / "p"), tmp_path / "p"
    )
