"""Files that commit 27f4b31 wrote open whole. They are never written again."""

import json
import shutil
import sqlite3
import warnings
from contextlib import closing

import networkx as nx
import pytest
from oracles import ROOT

import mlst_exact as mx

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6))
pytestmark = pytest.mark.filterwarnings("ignore::mlst_exact.InputWarning")


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(ROOT / "tests/stored/written_by_27f4b31", tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    "name", ["reach", "radius", "spares", "infeasible", "cover", "steiner", "side_constraints"]
)
def test_every_field_of_an_answer_survives(folder, name):
    mx.write_result(mx.read_result(folder / f"{name}.json"), folder / "again.json")
    before, after = (json.loads((folder / f"{stem}.json").read_text()) for stem in (name, "again"))
    for field, value in before.items():
        is_set = field in ("leaves", "backbone", "relays")
        assert sorted(after[field]) == sorted(value) if is_set else after[field] == value


@pytest.mark.parametrize(
    ("network", "arguments", "said"),
    [
        ("links.csv", ["reach.json", "--proof", "reach.gz"], "no plan is cheaper"),
        ("sites.csv", ["radius.json", "--proof", "radius.gz"], "no plan is cheaper"),
        ("links.csv", ["spares.json", "--weights", "prices.csv"], "cost 5.25"),
        ("links.csv", ["infeasible.json"], "infeasible as claimed"),
    ],
)
def test_plans_are_verified(folder, cli, network, arguments, said):
    run = cli("verify", network, *arguments)
    assert run.returncode == 0 and said in run.stdout


@pytest.mark.parametrize("name", ["cover", "steiner"])
def test_proofs_of_format_2_hold(folder, name):
    result = mx.read_result(folder / f"{name}.json")
    assert "no spanning tree is better" in mx.verify(GRID, result, folder / f"{name}.gz")


def test_a_result_under_side_constraints_is_known_as_one(folder):
    result = mx.read_result(folder / "side_constraints.json")
    assert "not checked" in mx.verify(nx.wheel_graph(5), result)


def test_a_half_done_search_resumes(folder):
    def ask(query):
        with closing(sqlite3.connect(folder / "search.db")) as database:
            return database.execute(query).fetchone()[0]

    graph = mx.read_graph(folder / "search.g6")
    assert 0 < ask("SELECT count(nodes) FROM tasks") < ask("SELECT count(*) FROM tasks")
    with warnings.catch_warnings(action="error"):
        result = mx.solve(graph, store=folder / "search.db")
    assert (result.status, result.value) == ("optimal", mx.solve(graph).value)
    assert ask("SELECT count(*) FROM blocks") == 1
    assert ask("SELECT count(*) FROM tasks WHERE parent IS NULL") == 1


def test_a_batch_resumes(folder):
    stored = mx.read_batch(folder / "batch.db")
    assert len(stored) == 4 and set(stored["versions.mlst-exact"]) == {"0.1.0"}
    runs = mx.batch(folder / "links.csv", ["auto", "bfs"], [0, 1, 2], store=folder / "batch.db")
    assert len(mx.read_batch(folder / "batch.db")) == len(runs) == 6
    assert sorted(runs[runs["seed"] < 2]["seconds"]) == sorted(stored["seconds"])


def test_optima_keep_their_fields(folder, cli):
    before = json.loads((folder / "optima.json").read_text())
    now = json.loads(cli("optima", "links.csv", "--json").stdout)
    assert sorted(now.pop("optima")) == sorted(before.pop("optima"))
    assert before.items() <= now.items()
