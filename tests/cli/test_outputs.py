"""No output costs an input, another output or a better answer."""

import gzip
import json
import os
import shutil
import subprocess
import sys
import warnings
from importlib import import_module
from itertools import combinations_with_replacement
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from oracles import ROOT

import mlst_exact as mx
from mlst_exact.cli.main import COMMANDS

LINKS = "from,to,weight\na,b,10\nb,c,10\nc,d,10\nd,e,10\n"
GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7))
# For each command, the flags that name a file to read, and those to write with a fitting ending.
ANSWER = {"--output": ".json", "--tree": ".csv", "--plot": ".svg"}
SETS = ["--force-leaves", "--force-relays", "--serve", "--candidates", "--gateways", "--existing"]
PATHS = {
    "solve": (
        ["--weights", "--warm-start", SETS[0]],
        {**ANSWER, "--proof": ".gz", "--store": ".db"},
    ),
    "plan": (
        ["--cost", "--worth", "--sites", "--demands", *SETS],
        {"--output": ".csv", "-o": ".json", "--proof": ".gz", "--plot": ".svg"},
    ),
    "audit": (
        ["--relays", "--cost", "--worth", "--sites", "--demands", *SETS],
        {"--output": ".csv", "-o": ".json", "--plot": ".svg"},
    ),
    "cheapest": ([], ANSWER),
    "export": (["--weights", SETS[0]], {"--output": ".lp"}),
    "batch": ([], {"--store": ".db", "--csv": ".csv", "--plot": ".svg", "--table": ".md"}),
}
WITHOUT_A_PAIR = {"generate": {"--output"}, "verify": {"--proof", "--weights", "--sites"}}
WITHOUT_A_PAIR |= {"optima": {"--weights", SETS[0]}, "bound": {"--weights", SETS[0]}}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_table_has_every_path_flag(name):
    flags = {
        option.opts[0]
        for option in import_module(f"mlst_exact.cli.{name}").command.params
        if any(word in (option.metavar or "") for word in ("FILE", "RESULT", "MODEL"))
    }
    read, written = PATHS.get(name, (WITHOUT_A_PAIR.get(name, ()), ()))
    assert flags == {*read, *written} - {"-o"}


@pytest.mark.parametrize("link", [os.symlink, os.link, None], ids=["soft", "hard", "dangling"])
@pytest.mark.parametrize("name", PATHS)
def test_every_pair_of_path_flags(quick_cli, write, name, link):
    read, written = PATHS[name]
    write(LINKS, "net.csv")
    for number, (one, other) in enumerate(combinations_with_replacement(["", *read, *written], 2)):
        if one == other or other not in written or (one not in written and not link):
            continue
        first, second = f"first{number}{written.get(one, '.csv')}", f"other{number}{written[other]}"
        if link:
            write(LINKS, first)
        (link or os.symlink)(first, second)
        needed = {"batch": {"--store": "runs.db"}, "audit": {"--relays": "b"}}.get(name, {})
        flags = needed | {one: "@" * (one in (*SETS, "--relays")) + first, other: second}
        words = [flags.pop("", "net.csv"), *(word for pair in flags.items() for word in pair)]
        before, run = sorted(os.listdir()), quick_cli(name, *words)
        is_resumed = (one, other) == ("--warm-start", "--output")
        said = ("not a result file",) if is_resumed else ("would overwrite", "are one file")
        assert run.exit_code == 2 and any(words in run.stderr for words in said), (one, other)
        assert sorted(os.listdir()) == before and (not link or Path(first).read_text() == LINKS)


def shell(line, folder):
    (folder / "net.csv").write_text(LINKS)
    line = line.replace("mlst-exact", f"{sys.executable} -m mlst_exact")
    return subprocess.run(line, shell=True, cwd=folder, capture_output=True, text=True)


def test_standard_streams(tmp_path):
    shell("echo earlier > log; mlst-exact solve net.csv -o /dev/stdout >> log", tmp_path)
    earlier, record, status, *_ = (tmp_path / "log").read_text().splitlines()
    assert (earlier, json.loads(record)["value"], status[:6]) == ("earlier", 2, "status")
    assert shell("mlst-exact plan - -o net.csv < net.csv", tmp_path).returncode == 2
    assert (tmp_path / "net.csv").read_text() == LINKS
    run = shell("mlst-exact solve net.csv -o a.json --plot a.svg > /dev/full", tmp_path)
    assert "No space left" in run.stderr and "Traceback" not in run.stderr
    assert (tmp_path / "a.json").exists() and (tmp_path / "a.svg").exists()


def test_a_replaced_file_keeps_its_permissions(write):
    (path := write("", "result.json")).chmod(0o640)
    mx.write_result(mx.solve(GRID), path)
    assert path.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    "words",
    [
        "solve net.csv -o a.csv",
        "solve net.csv --proof a.png",
        "plan net.csv -o a.PDF",
        "plan net.csv -o a.png",
        "batch net.csv --store a.db --csv a.xlsx",
        "generate grid --rows 2 --columns 2 -o a.graphml",
    ],
)
def test_an_ending_of_another_format_is_refused(quick_cli, write, words):
    write(LINKS, "net.csv")
    assert "is not written as" in quick_cli(*words.split()).stderr and os.listdir() == ["net.csv"]


def test_an_ending_of_no_format_is_taken(tmp_path):
    mx.write_result(result := mx.solve(GRID), tmp_path / "run.out")
    assert mx.read_result(tmp_path / "run.out").value == result.value
    with pytest.raises(mx.InputError, match=r"use \.json"):
        mx.write_result(result, tmp_path / "run.xlsx")


@pytest.mark.parametrize("words", ["plan -o old.csv", "solve --tree old.csv"])
def test_files_of_an_earlier_run_are_named(quick_cli, write, words):
    write(LINKS, "net.csv")
    files = [write("old", name) for name in ("old.csv", "old.svg", "old.gz")]
    more = "net.csv", "--plot", "old.svg", "--proof", "old.gz", "--force-leaves", "c"
    run = quick_cli(*words.split(), *more)
    assert run.exit_code == 1 and all(
        f"{file.name} was left as it was" in run.stderr for file in files
    )


def test_one_failed_output_costs_no_other(quick_cli, write):
    write(LINKS, "net.csv")
    os.symlink("/dev/full", "full.csv")
    run = quick_cli("plan", "net.csv", "-o", "/dev/full", "-o", "full.csv", "-o", "sites.csv")
    assert run.exit_code == 2 and run.stderr.count("No space left") == 2
    assert "optimal" in run.stdout and Path("sites.csv").read_text().startswith("site,")
    run = quick_cli("solve", "net.csv", "--proof", "/dev/full", "-o", "a.json")
    assert run.exit_code == 0 and "no proof was written" in run.stderr
    assert mx.read_result("a.json").value == 2


@pytest.mark.parametrize("command", ["solve", "plan"])
def test_a_stopped_rerun_keeps_the_better_answer_and_proof(quick_cli, command):
    nx.write_edgelist(GRID, "grid.txt", data=False)
    words = command, "grid.txt", "-o", "best.json", "--proof", "proof.gz"
    assert not quick_cli(*words).stderr
    for _ in range(2):
        run = quick_cli(*words, "--time-limit", 0)
        assert mx.read_result("best.json").status == "feasible"
        kept = "best.better.json", "--proof", "proof.better.gz", "--optimal"
        assert quick_cli("verify", "grid.txt", *kept).exit_code == 0
        assert len(os.listdir()) == 5
        assert _ or ("kept as best.better.json" in run.stderr and "proof.better.gz" in run.stderr)
    assert not quick_cli(*words).stderr and len(os.listdir()) == 5


def test_a_rerun_that_catches_up_leaves_no_copy(quick_cli):
    nx.write_edgelist(nx.convert_node_labels_to_integers(nx.grid_2d_graph(11, 11)), "g", data=False)
    for _ in range(2):
        assert not quick_cli("solve", "g", "-o", "best.json", "--threads", 1).stderr
    assert sorted(os.listdir()) == ["best.json", "g"]


def test_only_the_same_problem_is_kept_and_no_file_beside_it_is_lost(tmp_path, write):
    path, notes = tmp_path / "best.json", write("my notes", "best.better.json")
    mx.write_result(mx.solve(GRID), path)
    with pytest.warns(UserWarning, match=r"kept as .*best\.better2\.json"):
        mx.write_result(mx.solve(GRID, time_limit=0), path)
    mx.write_result(mx.solve(GRID), path)
    with warnings.catch_warnings(action="error"):
        mx.write_result(mx.solve(GRID, force_leaves=[0], time_limit=0), path)
    assert notes.read_text() == "my notes"


def test_a_proof_that_does_not_say_what_it_claims_is_kept(tmp_path):
    earlier = ROOT / "tests/stored/written_by_27f4b31/cover.gz"
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 6))
    path = shutil.copy(earlier, tmp_path)
    assert b"claims" not in gzip.decompress(earlier.read_bytes())
    with pytest.warns(UserWarning, match="may show more"):
        mx.solve(graph, weight={v: 1 + v % 3 for v in graph}, proof=path, time_limit=0)
    assert (tmp_path / "cover.better.gz").read_bytes() == earlier.read_bytes()


def test_control_characters_stay_text(quick_cli, write):
    bad = "\x1b[2Jb\x07\u202e"
    nodes = [{"id": name, bad: 1} for name in ("a", bad, "c")]
    links = [{"source": "a", "target": bad}, {"source": bad, "target": "c"}]
    write(json.dumps({"nodes": nodes, "links": links}), "g.json")
    for words in ("solve --plot a.svg", "plan --plot b.svg", "optima", "info", "plan --cost x"):
        said = quick_cli(*words.split(), "g.json").output
        assert r"\x1b[2Jb\x07\u202e" in said and said.replace("\n", "").isprintable()
    assert ElementTree.parse("a.svg") and ElementTree.parse("b.svg")


@pytest.mark.parametrize("command", ["solve", "plan"])
def test_verify_reads_the_file_as_the_answer_did(quick_cli, write, command):
    write("from,to,x,y\na,b,p,q\nb,c,q,r\nc,d,q,s\n", "net.csv")
    quick_cli(command, "net.csv", "--columns", "x,y", "-o", "a.json")
    run = quick_cli("verify", "net.csv", "a.json")
    assert run.exit_code == 0 and "read with --columns x,y" in run.stderr
    assert quick_cli("verify", "net.csv", "a.json", "--columns", "from,to").exit_code == 1
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate("pqrs")), "town")
    nx.write_graphml(graph, "g.graphml")
    quick_cli(command, "g.graphml", "--labels", "town", "-o", "b.json")
    assert quick_cli("verify", "g.graphml", "b.json").exit_code == 0
