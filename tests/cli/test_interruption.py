import json
import signal
import subprocess
import sys
import time

import networkx as nx
import pytest

import mlst_exact as mx

ENGINES = [
    "auto",
    "cover-search",
    "tree-dp",
    "fujie-dfs",
    "fujie-pq",
    "directed",
    "fujie",
    "steiner",
    "fernandes-gouveia",
    "separator",
]
HARD = nx.convert_node_labels_to_integers(nx.grid_2d_graph(16, 16))


def started(tmp_path, method):
    """Returns once the run has stored its first tree."""
    nx.write_edgelist(HARD, tmp_path / "hard.txt", data=False)
    command = [
        "solve",
        "hard.txt",
        "--method",
        method,
        "--json",
        "--output",
        "best.json",
        "--time-limit",
        "100",
        *["--set", "patience=1000000"] * (method == "genetic"),
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "mlst_exact", *command], cwd=tmp_path, stdout=subprocess.PIPE
    )
    while not (tmp_path / "best.json").exists():
        assert process.poll() is None
        time.sleep(0.02)
    time.sleep(0.6)
    return process


@pytest.mark.parametrize("method", [*ENGINES, "local-search", "genetic"])
def test_a_signal_gives_the_best_tree(tmp_path, method):
    process = started(tmp_path, method)
    process.send_signal(signal.SIGINT if len(method) % 2 else signal.SIGTERM)
    record = json.loads(process.communicate(timeout=30)[0])
    assert process.returncode == 130 and record["status"] == "feasible"
    assert record["value"] <= 161 <= record["bound"]
    mx.verify(HARD, mx.read_result(tmp_path / "best.json"))


@pytest.mark.parametrize("method", ["auto", "cover-search", "tree-dp", "fujie-dfs", "directed"])
def test_a_killed_run_resumes(tmp_path, cli, method):
    process = started(tmp_path, method)
    process.kill()
    process.communicate()
    stored = mx.read_result(tmp_path / "best.json")
    mx.verify(HARD, stored)
    resumed = cli("solve", "hard.txt", "--warm-start", "best.json", "--time-limit", 0, "--json")
    assert json.loads(resumed.stdout)["value"] >= stored.value


def test_keyboard_interrupt_reaches_python_with_the_result():
    script = """
import os, signal, threading, networkx as nx, mlst_exact as mx
graph, solve = nx.gnp_random_graph(500, 0.05, seed=1), mx.solve
threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    solve(graph)
except KeyboardInterrupt as interrupt:
    print(interrupt.result.status, nx.is_tree(interrupt.result.tree))
"""
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60)
        == "feasible True\n"
    )
