"""When the machine runs out of something, a solve ends with its best answer and the reason."""

import json
import subprocess
import sys
import threading

import networkx as nx
import pytest

import mlst_exact as mx
from mlst_exact.methods import METHODS

EXACT = [name for name, method in METHODS.items() if method.exact]
GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(60, 60))
# The cap is set once the program is loaded, whose own size differs between machines.
CAPPED = """
import os, resource, sys
from mlst_exact.cli import main, plan, solve
import mlst_exact.models.scip_backend
limit, room = getattr(resource, sys.argv.pop(1)), int(sys.argv.pop(1))
if limit == resource.RLIMIT_AS:
    room += int(open("/proc/self/statm").read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
resource.setrlimit(limit, (room, room))
main.main()
"""


def capped(folder, limit, room, *words):
    nx.write_edgelist(GRID, folder / "grid.txt", data=False)
    command = [sys.executable, "-c", CAPPED, limit, str(room), *words, "grid.txt", "--json"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=100)
    assert "Traceback" not in run.stderr, run.stderr
    (folder / "shown.json").write_text(run.stdout)
    mx.verify(GRID, mx.read_result(folder / "shown.json"))
    return run, json.loads(run.stdout)


@pytest.mark.parametrize("method", [*EXACT, None])
def test_under_a_cap_on_memory(tmp_path, method):
    words = ["solve", "--method", method] if method else ["plan", "--coverage", "2"]
    run, answer = capped(tmp_path, "RLIMIT_AS", 40 << 20, *words, "--time-limit", "0.5")
    assert (run.returncode, answer["status"]) == (0, "feasible")
    assert answer["reason"] or method.startswith("fujie-")  # whose memory is small


@pytest.mark.parametrize("method", EXACT)
def test_under_a_cap_on_file_size(tmp_path, method):
    kept = {"auto": "--proof", "reinforced-steiner": "--proof", "cover-search": "--store"}
    more = [kept[method], "kept"] if method in kept else []
    words = "solve", "--method", method, "-o", "best.json", "--time-limit", "0.1", *more
    run, answer = capped(tmp_path, "RLIMIT_FSIZE", 2000, *words)
    assert run.returncode == 2 and "cannot write best.json: File too large" in run.stderr
    assert "--proof" not in more or "no proof was written" in run.stderr
    assert "--store" not in more or "store of a search" in answer["reason"]
    assert not list(tmp_path.glob("*best.json"))


@pytest.mark.parametrize("allowed", [0, 1, 2])
def test_without_threads(monkeypatch, allowed):
    start, left = threading.Thread.start, iter(range(allowed))

    def scarce(thread):
        if next(left, None) is None:
            raise RuntimeError("can't start new thread")
        start(thread)

    monkeypatch.setattr(threading.Thread, "start", scarce)
    for answer in (mx.solve(GRID, time_limit=30), mx.plan(GRID, coverage=2, time_limit=30)):
        assert answer.status == "feasible" and "no further thread" in answer.reason
        mx.verify(GRID, answer)


def test_a_bug_is_not_taken_for_a_shortage(monkeypatch):
    monkeypatch.setattr("mlst_exact.portfolio.methods.Board", lambda *given: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        mx.solve(GRID)
