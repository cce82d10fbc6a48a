import json
import os
import pty
import re
import subprocess
import sys

import networkx as nx
import pytest
from oracles import ROOT

VALLEY = ROOT / "examples" / "valley.txt"


def test_json_output_and_resuming(cli, tmp_path):
    done = cli("solve", VALLEY, "--json", "--output", "best.json")
    record = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert record == json.loads((tmp_path / "best.json").read_text())
    assert (record["format_version"], record["status"], record["value"]) == (1, "optimal", 13)
    assert (record["vertices"], record["edges"], len(record["tree"]), len(record["leaves"])) == (
        21,
        34,
        20,
        13,
    )
    resumed = cli("solve", VALLEY, "--json", "--warm-start", "best.json", "--time-limit", 0)
    assert json.loads(resumed.stdout)["value"] == 13


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere.txt"], "no such file"),
        ([VALLEY, "--method", "magic"], "unknown method"),
        ([VALLEY, "--set", "preprocess"], "KEY=VALUE"),
        ([VALLEY, "--output", "no/folder.json"], "cannot write"),
        ([VALLEY, "--warm-start", VALLEY], "not a result file"),
    ],
)
def test_bad_input_exits_with_2(cli, arguments, cause):
    done = cli("solve", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("command", [["solve"], ["plan", "--connectivity", "2"]])
def test_only_a_terminal_gets_progress(cli, tmp_path, command):
    nx.write_edgelist(nx.random_regular_graph(5, 400, seed=1), tmp_path / "hard.txt", data=False)
    arguments = [*command, str(tmp_path / "hard.txt"), "--time-limit", "1.5"]
    assert "gap" not in cli(*arguments).stderr
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "mlst_exact", *arguments]
    process = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    )
    os.close(terminal)
    shown = b""
    with open(screen, "rb", buffering=0) as reader, pytest.raises(OSError):
        while True:
            shown += reader.read(4096) or os.read(-1, 1)
    assert process.wait() == 0 and b"bound" in shown and b"gap" in shown
    assert re.search(
        rb"best \d+ \([a-z-]+\) +bound \d+ \([a-z-]+\)", re.sub(rb"\x1b.*?m", b"", shown)
    )


def test_an_easy_graph_imports_no_solver():
    script = (
        "import sys; from mlst_exact.cli.main import commands;"
        f"commands(['solve', {str(VALLEY)!r}], standalone_mode=False);"
        "print({'pyscipopt', 'highspy', 'pyomo', 'networkx', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).endswith("set()\n")
