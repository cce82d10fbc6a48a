"""Streams of graphs, and the short path for small ones."""

import gzip
import json
import signal
import subprocess
import sys
from itertools import islice

import networkx as nx
import pytest
from hypothesis import given, settings
from oracles import assert_spans, connected_graphs, most_leaves, small_cases, spanning_trees

import mlst_exact as mx

EACH = [sys.executable, "-m", "mlst_exact", "solve", "-", "--each"]


def codes(graphs):
    return b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs)


def test_the_short_path_agrees_with_brute_force():
    for graph, optimum in small_cases():
        result = mx.solve(graph)
        assert (result.status, result.value, result.bound) == ("optimal", optimum, optimum)
        assert len(graph) < 3 or result.stats["bound_by"] == "enumeration"
        assert_spans(graph, result)


@given(connected_graphs(most=8, most_extra=5))
def test_fewest_leaves_of_small_graphs(graph):
    result = mx.solve(graph, "min-leaves")
    assert result.value == min(len(leaves) for _, leaves in spanning_trees(graph))
    assert_spans(graph, result)


@settings(max_examples=25)
@given(connected_graphs(least=15, most=17, most_extra=40))
def test_both_sides_of_the_short_paths_limit(graph):
    for objective in ("max-leaves", "min-leaves"):
        long = mx.solve(graph, objective, options={"preprocess": False})
        assert mx.solve(graph, objective).value == long.value


def test_results_keep_the_order_of_the_input(cli, write):
    graphs = [nx.convert_node_labels_to_integers(g) for g, _ in small_cases()]
    graphs.insert(5, nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7)))
    done = cli("solve", write(gzip.compress(codes(graphs)), "all.gz"), "--each", "--json")
    lines = done.stdout.splitlines()
    values = [optimum for _, optimum in small_cases()]
    assert [json.loads(line)["value"] for line in lines] == [*values[:5], 29, *values[5:]]
    assert done.returncode == 0 and not done.stderr
    for graph, line in list(zip(graphs, lines, strict=True))[::9]:
        stored = mx.read_result(write(line, "one.json"))
        mx.verify(graph, stored)
        assert stored.stats.get("preprocess") == mx.solve(graph).stats.get("preprocess")


def test_a_bad_graph_has_its_line_and_costs_no_other(cli):
    text = (
        codes([nx.path_graph(4)]) + b"C\x1bx\n" + codes([nx.empty_graph(3), nx.wheel_graph(5)])
    ).decode()
    done = cli("solve", "-", "--each", "--format", "graph6", input=text)
    rows = [line.split("\t") for line in done.stdout.splitlines()]
    assert [row[2:4] for row in rows] == [["optimal", "2"], *[["error", "-"]] * 2, ["optimal", "4"]]
    assert done.returncode == 2 and "graph 2: standard input, line 2" in done.stderr
    assert "graph 3: the graph is disconnected" in done.stderr and "\x1b" not in done.stdout


def test_an_open_pipe_gets_its_answers_and_takes_ctrl_c():
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(EACH, **pipes) as process:
        for size in (5, 6):
            process.stdin.write(codes([nx.wheel_graph(size)]))
            process.stdin.flush()
            assert process.stdout.readline().split()[3] == b"%d" % (size - 1)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130 and process.stderr.read() == b"interrupted\n"


def test_an_empty_stream_is_noted(quick_cli, write):
    run = quick_cli("solve", write(""), "--each")
    assert (run.exit_code, run.stdout) == (0, "") and "holds no graph" in run.stderr


def test_flags_for_one_graph_are_refused(quick_cli, write):
    path = write(codes([nx.path_graph(4)]), "one.g6")
    for flag in (["-o", "a.json"], ["--proof", "p.gz"], ["--pick", "1"], ["--plot", "a.svg"]):
        run = quick_cli("solve", path, "--each", *flag)
        assert run.exit_code == 2 and "is for one graph" in run.stderr


GRAPHS = [nx.petersen_graph(), nx.path_graph(70), nx.wheel_graph(5)]
TEXT = codes(GRAPHS).decode()


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        ">>graph6<<" + TEXT.rstrip(),
        "# three graphs\n\n" + TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-8-sig"),
        b"".join(map(nx.to_sparse6_bytes, GRAPHS)),
        "".join(f"graph {{{';'.join(f'{u}--{v}' for u, v in g.edges)}}}\n" for g in GRAPHS),
    ],
)
def test_read_graphs(content, write):
    for graph, wanted in zip(mx.read_graphs(write(content)), GRAPHS, strict=True):
        assert set(map(frozenset, graph.edges)) == set(map(frozenset, wanted.edges))


def test_one_graph_no_graph_and_a_damaged_stream(write):
    [graph] = mx.read_graphs(write("a b\nb c\n"))
    assert most_leaves(graph) == 2 and not list(mx.read_graphs(write("")))
    many = codes(nx.gnp_random_graph(30, 0.5, seed) for seed in range(60)) * 30
    cut_off = mx.read_graphs(write(gzip.compress(many)[:-100], "cut.g6.gz"))
    assert len(list(islice(cut_off, 5))) == 5
    with pytest.raises(mx.InputError, match="damaged or cut off"):
        list(cut_off)
    with pytest.raises(FileNotFoundError):
        mx.read_graphs("nowhere.g6")
