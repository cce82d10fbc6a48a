"""Runs the examples in the README, the docs and the docstrings, as a user would type them.

The commands that compile the package are too slow for this suite. `.ci/full` runs them.
"""

import doctest
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import matplotlib
import pytest
from oracles import ROOT

import mlst_exact as mx

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# What the pages leave to the reader.
FILLED_IN = {
    "GRAPHS=folder": "GRAPHS=examples",
    "GRAPHS": "examples",
    "GRAPH": "roads.txt",
    "K": "3",
    "PYTHON": sys.executable,
}


def inline_commands(*programs):
    texts = (re.sub(r"(?ms)^```.*?^```", "", page.read_text()) for page in PAGES)
    spans = {span for text in texts for span in re.findall("`([^`]+)`", text)}
    return sorted(span for span in spans if span.startswith(programs))


def filled_in(command):
    return " ".join(FILLED_IN.get(word, word) for word in command.split(" "))


def type_in(command):
    done = subprocess.run(command, shell=True, capture_output=True, text=True, timeout=200)
    assert done.returncode == 0, (command, done.stderr)
    return done.stdout


@pytest.fixture(autouse=True)
def clone(tmp_path, monkeypatch):
    for folder in ("examples", "benchmarks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "roads.txt").write_text("a b 1\nb c 1\nc d 1\na c 5\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page):
    matplotlib.use("agg")
    text, names = page.read_text(), {}
    for language, code in BLOCK.findall(text):
        assert language in ("python", "sh", "console")
        if language == "python":
            exec(code, names)
        elif language == "sh":
            for line in code.splitlines():
                if not line.startswith("make "):
                    type_in(line)
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize("command", inline_commands("mlst-exact ", "python "))
def test_commands_within_sentences(command):
    if re.search(
        r"INSTANCES|BINARY|TABLES|handin|responsiveness|reading|small_graphs|site_lists"
        r"|habits.py stop|cluster.py measure",
        command,
    ):
        # These need files that are not in the repository, or minutes of an idle machine.
        command = f"{command} --help"
    assert type_in(filled_in(command))


def test_ci_runs_the_commands_that_compile():
    blocks = (code for page in PAGES for _, code in BLOCK.findall(page.read_text()))
    lines = [line.split("#")[0].strip() for code in blocks for line in code.splitlines()]
    commands = inline_commands("make ", "pip ") + [c for c in lines if c.startswith("make ")]
    script = "".join(path.read_text() for path in (ROOT / ".ci").iterdir())
    assert commands and [c for c in commands if filled_in(c) not in script] == []


@contextmanager
def in_background(command, log):
    with open(log, "w") as output:
        process = subprocess.Popen(
            shlex.split(command), stdout=output, stderr=output, start_new_session=True
        )
    try:
        yield
    finally:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_the_cluster_commands(monkeypatch):
    [code] = [
        c for page in PAGES for kind, c in BLOCK.findall(page.read_text()) if kind == "console"
    ]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    code = re.sub("HEAD|NODE", "127.0.0.1", code).replace("8786", port)
    *servers, batch = (line.split("$ ")[1] for line in code.splitlines())
    shutil.copytree("examples", "graphs")
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", os.getcwd())
    with ExitStack() as stack:
        for number, command in enumerate(servers):
            stack.enter_context(in_background(command, f"server{number}.log"))
        assert "optimal" in type_in(batch)
    assert set(mx.read_batch("runs.db").status) == {"optimal"}


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs/python.rst").read_text()
    assert sorted(re.findall(r"\.\. auto\w+:: (\w+)[(\n]", text)) == sorted(mx.__all__)
    assert all(getattr(mx, name).__doc__ for name in mx.__all__)


@pytest.mark.parametrize("name", [n for n in mx.__all__ if ">>>" in (getattr(mx, n).__doc__ or "")])
def test_docstring_examples(name):
    [test] = doctest.DocTestFinder().find(getattr(mx, name))
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed
