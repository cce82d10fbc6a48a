import os
import shutil
import sys
from pathlib import Path

import nbformat
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from nbclient import NotebookClient
from oracles import ROOT

import mlst_exact as mx


def test_the_tree_is_drawn_at_the_given_positions():
    graph = mx.generate("grid", rows=3, columns=4)
    result, ax = mx.solve(graph), Figure().subplots()
    assert mx.plot_tree(graph, result, ax) is ax
    backbone = next(drawn for drawn in ax.collections if drawn.get_label().startswith("backbone"))
    assert set(map(tuple, np.array(backbone.get_offsets()))) == {
        graph.nodes[v]["pos"] for v in result.backbone
    }


@pytest.mark.parametrize(("name", "start"), [("tree.png", b"\x89PNG"), ("tree.svg", b"<?xml")])
def test_plot_flag(cli, tmp_path, name, start):
    assert cli("solve", ROOT / "examples/valley.txt", "--plot", name).returncode == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_labels_are_escaped_in_jupyter():
    shown = mx.solve(nx.path_graph(["a", "<script>", "b"]))._repr_html_()
    assert "&lt;script&gt;" in shown and "<script>" not in shown


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_notebook_runs_and_draws(path, tmp_path, monkeypatch):
    monkeypatch.setenv("MLST_QUICK", "1")
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    notebook = NotebookClient(nbformat.read(path, 4), timeout=120).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
