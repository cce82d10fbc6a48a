"""Runs the examples in the README, the docs and the docstrings."""

import doctest
import re
import shlex
import shutil

import matplotlib
import pytest
from oracles import ROOT

import mlst_exact as mx

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch, cli):
    matplotlib.use("agg")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(), {}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "python":
            exec(code, names)
        for line in re.findall("^mlst-exact (.*)", code, re.MULTILINE) if language == "sh" else ():
            done = cli(*shlex.split(line, comments=True))
            assert done.returncode == 0, (line, done.stderr)
    for target in re.findall(r"\]\(([^)#]+)", text):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(
    "name",
    ["solve", "min_connected_dominating_set", "verify", "lp_bound", "cheapest_tree", "generate"],
)
def test_docstring_examples(name):
    [test] = doctest.DocTestFinder().find(getattr(mx, name))
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed
