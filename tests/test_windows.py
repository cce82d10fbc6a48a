"""What Windows does in its own way. .ci/cross runs these under Wine."""

import json
import os
import subprocess
import sys

import networkx as nx
import pytest

import mlst_exact as mx

pytestmark = pytest.mark.skipif(os.name != "nt", reason="this is not Windows")
COMMAND = sys.executable, "-P", "-m", "mlst_exact"


@pytest.fixture
def hard(write):
    edges = nx.gnp_random_graph(500, 0.05, seed=1).edges
    return write("".join(f"{a} {b}\n" for a, b in edges), "hard.txt")


def test_names_and_paths_beyond_the_code_page(tmp_path, write):
    links = write("from,to\n東京,Łódź\nŁódź,c\n", "サイト list.csv")
    files = ["-o", tmp_path / "план.json", "--proof", tmp_path / "план.gz"]
    done = subprocess.run([*COMMAND, "plan", links, *files], capture_output=True, check=True)
    assert b"\\u0141" in done.stdout and mx.read_result(files[1]).relays == {"Łódź"}
    subprocess.run([*COMMAND, "verify", links, *files[1:], "--optimal"], check=True)


def test_a_file_that_is_open_is_refused_at_once_or_written_beside(tmp_path, write):
    import _winapi

    plan, path = mx.plan(nx.path_graph(4)), write("earlier", "plan.csv")
    handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, _winapi.OPEN_EXISTING, 0, 0)
    done = subprocess.run([*COMMAND, "plan", write("a b\n"), "-o", path], capture_output=True)
    assert done.returncode == 2 and b"open in another program" in done.stderr
    with pytest.raises(mx.InputError, match=r"written as .*plan\.new\.csv"):
        mx.write_result(plan, path)
    _winapi.CloseHandle(handle)
    assert path.read_text() == "earlier" and "relay" in (tmp_path / "plan.new.csv").read_text()
    mx.write_result(plan, path)
    assert "relay" in path.read_text()


def test_an_interrupt_keeps_the_best_answer(tmp_path, hard):
    """With `raise_signal`, since Wine has no console for Ctrl-C here."""
    path = tmp_path / "best.json"
    script = f"""
import os, signal, threading, time
from mlst_exact.cli.main import main
def interrupt():
    while not os.path.exists({str(path)!r}):
        time.sleep(0.1)
    signal.raise_signal(signal.SIGINT)
threading.Thread(target=interrupt, daemon=True).start()
main()
"""
    done = subprocess.run(
        [sys.executable, "-P", "-c", script, "solve", hard, "-o", path], timeout=60
    )
    assert done.returncode == 130 and json.loads(path.read_text())["status"] == "feasible"


def test_a_stream_of_graphs_on_workers():
    lines = b"".join(
        nx.to_graph6_bytes(nx.cycle_graph(size), header=False) for size in range(4, 30)
    )
    done = subprocess.run(
        [*COMMAND, "solve", "-", "--each", "--json"], input=lines, capture_output=True
    )
    assert [json.loads(line)["value"] for line in done.stdout.splitlines()] == [2] * 26
