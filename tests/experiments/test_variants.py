"""A paper's experiment: variants, LP bounds, tables and profiles."""

from functools import partial
from importlib import import_module
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from clusters import two_workers
from matplotlib.figure import Figure
from oracles import ROOT

import mlst_exact as mx

GRAPHS = {"grid": nx.grid_2d_graph(4, 5), "path & more_1%|": nx.path_graph(20)}


def curves(runs, **arguments):
    ax = mx.plot_profile(runs, Figure().subplots(), **arguments)
    return {line.get_label(): list(line.get_ydata()) for line in ax.lines}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    def deep(graph, seed):
        return nx.dfs_tree(graph, list(graph)[seed])

    methods = {
        "paper": ("directed", {"cuts": "y+z,facets"}),
        "ours": "directed",
        "from deep": {"method": "directed", "warm_start": deep},
        "deep": deep,
        "lp": ("lp:directed", {"cuts": "none"}),
        "p1": "lp:p1",
    }
    return mx.batch(GRAPHS, methods, [0, 1], store=tmp_path_factory.mktemp("runs") / "runs.db")


def test_each_variant_has_its_rows(runs):
    counts = {"paper": 4, "ours": 4, "from deep": 4, "deep": 4, "lp": 2, "p1": 2}
    assert runs.variant.value_counts().to_dict() == counts and (runs.cpu_seconds > 0).all()
    grid = runs[runs.graph == "grid"].groupby("variant").first()
    assert list(grid.value[["paper", "ours", "from deep"]]) == [11] * 3 and grid.value["deep"] < 5
    assert pd.isna(grid["stats.cuts.neighbourhoods"]["paper"]) and grid.status["lp"] == "bound"
    assert grid.bound["lp"] == pytest.approx(grid.bound["p1"]) and grid.bound["lp"] > 12


def test_tables(runs):
    lines = mx.summary_table(runs).splitlines()
    cells = {row[0]: row for row in ([c.strip() for c in line.split("|")[1:-1]] for line in lines)}
    deep, paper = (dict(zip(cells["variant"], cells[n], strict=True)) for n in ("deep", "paper"))
    assert (paper["proved"], paper["best found"], paper["value off best (%)"]) == ("4", "4", "0.00")
    assert (deep["best found"], deep["nodes"]) == ("2", "-") and "errors" not in deep
    assert r"path \& more\_1%\|" in mx.summary_table(runs, by="graph")
    latex = mx.summary_table(runs, "latex", by="graph")
    assert r"path \& more\_1\%\textbar{} & 20 & 19 & 2 &" in latex
    assert (
        len({line.replace(r"\&", "").count("&") for line in latex.splitlines() if "&" in line}) == 1
    )


def test_profiles(runs):
    by_nodes = curves(runs, measure="stats.nodes")
    assert by_nodes["ours"][-1] == by_nodes["paper"][-1] == 1 and "lp" not in by_nodes
    without_counts = runs.assign(**{"stats.nodes": runs["stats.nodes"].replace(0, None)})
    assert curves(without_counts, measure="stats.nodes") == by_nodes
    by_value = curves(runs, measure="value")
    assert by_value["ours"][0] == 1 and (by_value["deep"][0], by_value["deep"][-1]) == (0.5, 1)
    assert curves(runs[runs.variant == "deep"])["deep"][-1] == 1


def test_runs_of_one_method_are_never_merged(tmp_path):
    store, graphs = tmp_path / "runs.db", [nx.petersen_graph()]
    runs = mx.batch(
        graphs, ["directed", "steiner", "lp:fujie"], store=store, options={"cuts": "facets"}
    )
    assert list(runs["options.cuts"]) == [["facets"], [], ["facets"]]
    mx.batch(graphs, {"directed": {"cuts": "none"}}, store=store)
    assert set(curves(mx.read_batch(store))) == {
        "directed cuts=facets",
        "directed cuts=none",
        "steiner",
    }


def test_a_changed_function_is_run_again(tmp_path):
    def rooted(graph, root):
        return nx.bfs_tree(graph, root)

    for root in (0, 0, 1):
        runs = mx.batch([nx.wheel_graph(7)], partial(rooted, root=root), store=tmp_path / "runs.db")
    assert list(runs.value) == [5] and list(mx.read_batch(tmp_path / "runs.db").value) == [6, 5]


def test_a_function_reaches_workers_that_lack_its_file(tmp_path, write, monkeypatch):
    code = "import networkx as nx\ndef helper(g): return nx.bfs_tree(g, 0)\ndef mine(g): return helper(g)"
    path = write(code, "own_heuristic.py")
    monkeypatch.syspath_prepend(tmp_path)
    mine = import_module("own_heuristic").mine
    path.unlink()
    methods = [mine, {"method": "auto", "warm_start": mine}, lambda graph: 1 / 0]
    with two_workers(tmp_path) as (_, client):
        runs = mx.batch([nx.wheel_graph(7)], methods, store=tmp_path / "runs.db", scheduler=client)
    assert list(runs.value[:2]) == [6, 6] and "raised ZeroDivisionError" in runs.error[2]


@pytest.mark.parametrize(
    ("methods", "cause"),
    [
        ([("directed", {"cut": "none"})], "unknown option 'cut'"),
        ({"a": {"method": "auto", "seed": 1}}, "unknown key of a variant 'seed'"),
        (["lp:nothing"], "unknown formulation"),
        ([("lp:fujie", {"root": 1})], "unknown option 'root'"),
        ([7], "a batch runs a method"),
    ],
)
def test_bad_variants_are_refused_before_any_run(methods, cause, tmp_path):
    with pytest.raises(mx.InputError, match=cause):
        mx.batch(GRAPHS, methods, store=tmp_path / "runs.db")
    assert not (tmp_path / "runs.db").exists()


def test_the_command(quick_cli):
    variants = ["--variant", "plain=fujie cuts=none warm_start=bfs", "--methods", "lp:steiner"]
    outputs = ["--table", "t.tex", "--table-by", "graph", "--plot", "p.svg", "--measure", "value"]
    run = quick_cli(
        "batch", ROOT / "examples/valley.txt", "--store", "runs.db", *variants, *outputs
    )
    assert run.exit_code == 0 and "plain: 1 optimal" in run.stdout
    assert "lp:steiner: bound" in Path("t.tex").read_text()
