"""One search as many tasks: on threads, on Dask, and resumed from a store."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import networkx as nx
import pytest
from clusters import two_workers
from hypothesis import given
from hypothesis import strategies as st
from oracles import most_leaves, random_connected, shuffled, weighted_graphs
from searches import from_the_worst

import mlst_exact as mx
from mlst_exact.engines.symmetry import automorphisms
from mlst_exact.kernels import _native
from mlst_exact.splitting.task import root_of

GRAPH = nx.gnp_random_graph(140, 0.15, seed=1)


@pytest.fixture(scope="module")
def optimum():
    return mx.solve(GRAPH).value


@pytest.fixture
def short_tasks(monkeypatch):
    monkeypatch.setattr("mlst_exact.splitting.splitter.OPENING_SECONDS", 0)
    monkeypatch.setattr("mlst_exact.splitting.search.SHORTEST_TASK", 0.01)
    monkeypatch.setattr("mlst_exact.splitting.search.LONGEST_TASK", 0.01)


def closed_tasks(path):
    try:
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            return database.execute("SELECT count(*) FROM tasks WHERE nodes IS NULL").fetchone()[0]
    except sqlite3.Error:
        return 0


def in_pieces(search, relaxation, pick):
    """Each node is searched by itself for a moment, in any order."""
    instance, instructions = search.instance, _native.instruction_sets()[0]
    nodes, group, count = [root_of(instance)], automorphisms(instance, search.budget), 0
    polls = 1
    while nodes and not search.best.closed:
        node, count = nodes.pop(pick % len(nodes) if polls == 1 else -1), count + 1
        left = _native.cover_search(
            search.best,
            search.budget.counted(polls),
            instance.total_weight + 1,
            1,
            1 << 28,
            instructions,
            relaxation,
            None,
            automorphisms=group,
            subproblems=[node],
        ).open
        nodes, polls = nodes + left, 2 * polls if left == [node] else 1
    return count


RELAXATIONS = [_native.Relaxation.ROWS, _native.Relaxation.FOREST]


@given(
    weighted_graphs(st.sampled_from([0, 1, 1, 1, 2, 2**55]), least=8, most=13),
    st.sampled_from(RELAXATIONS),
    st.integers(-1, 9),
)
def test_pieces_agree_with_brute_force(problem, relaxation, pick):
    in_pieces(search := from_the_worst(*problem), relaxation, pick)
    assert search.best.value == most_leaves(*problem)


@pytest.mark.parametrize("relaxation", RELAXATIONS)
def test_pieces_lose_no_optimum_of_larger_graphs(relaxation):
    pieces = 0
    for seed in range(10):
        graph = (
            random_connected(50, 60 + 10 * seed, 49 + 50 * seed) if seed else nx.desargues_graph()
        )
        weights = {v: 1 + v * seed % 7 for v in graph}
        pieces += in_pieces(search := from_the_worst(graph, weights), relaxation, seed)
        assert search.best.value == mx.solve(graph, weight=weights).value
    assert pieces > 30


def test_a_stopped_search_resumes_and_a_finished_one_repeats_nothing(
    tmp_path, short_tasks, optimum
):
    store = tmp_path / "search.db"
    with pytest.raises(ZeroDivisionError):
        mx.solve(GRAPH, store=store, threads=1, on_progress=lambda best: 1 / 0)
    while (result := mx.solve(GRAPH, store=store, time_limit=0.2)).status != "optimal":
        assert result.value <= optimum <= result.bound
    again = mx.solve(GRAPH, store=store)
    assert result.value == again.value == again.bound == optimum
    assert closed_tasks(store) > 5 and "tasks" not in again.stats


def test_a_killed_command_resumes(tmp_path, short_tasks, optimum):
    nx.write_edgelist(GRAPH, graph := tmp_path / "graph.txt", data=False)
    script = (
        "from mlst_exact.splitting import search, splitter; from mlst_exact.cli.main import main;"
        "splitter.OPENING_SECONDS = 0; search.SHORTEST_TASK = search.LONGEST_TASK = 0.005; main()"
    )
    arguments = ["solve", graph, "--threads", "1", "--store", store := tmp_path / "search.db"]
    with subprocess.Popen([sys.executable, "-c", script, *arguments]) as process:
        while closed_tasks(store) < 3 and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    result = mx.solve(mx.read_graph(graph), store=store)
    assert (result.status, result.value) == ("optimal", optimum)
    assert result.stats.get("tasks", 0) <= closed_tasks(store) - 3


def test_a_store_refuses_another_problem(tmp_path, write):
    ring, store = nx.cycle_graph(6), tmp_path / "search.db"
    mx.solve(ring, store=store)
    mx.batch({"ring": ring}, ["bfs"], store=tmp_path / "batch.db")
    for graph, arguments, reason in [
        (nx.cycle_graph(7), {}, "another graph"),
        (ring, {"force_leaves": [0]}, "other weights or forced leaves"),
        (ring, {"weight": dict.fromkeys(ring, 2)}, "other weights or forced leaves"),
        (ring, {"store": tmp_path / "batch.db"}, "not the store of a search"),
        (ring, {"store": (notes := write("my notes " * 99))}, "not a database"),
        (ring, {"store": tmp_path / "no/folder.db"}, "cannot open"),
        (ring, {"objective": "min-leaves"}, "needs max-leaves"),
        (ring, {"method": "tree-dp"}, "auto or cover-search"),
        (ring, {"proof": tmp_path / "proof"}, "writes no proof"),
        (ring, {"scheduler": 5}, "address of a Dask scheduler"),
    ]:
        with pytest.raises(mx.InputError, match=reason):
            mx.solve(graph, **{"store": store} | arguments)
    assert notes.read_text() == "my notes " * 99
    with closing(sqlite3.connect(store)) as database:
        database.execute("PRAGMA user_version = 2")
    with pytest.raises(mx.InputError, match="format version 2"):
        mx.solve(ring, store=store)


def test_a_block_for_other_engines_is_solved_here(tmp_path, short_tasks):
    with pytest.warns(UserWarning, match="neither split nor stored"):
        assert mx.solve(nx.grid_2d_graph(3, 60), store=tmp_path / "search.db").value == 120


def test_dask_loses_nothing_with_a_worker_and_says_so_without_a_scheduler(
    tmp_path, short_tasks, optimum
):
    with two_workers(tmp_path) as (cluster, client), ThreadPoolExecutor() as pool:
        victim, store = next(iter(client.run(os.getpid).values())), tmp_path / "search.db"
        solve = pool.submit(mx.solve, GRAPH, store=store, scheduler=cluster.scheduler_address)
        while closed_tasks(store) < 3 and not solve.done():
            time.sleep(0.005)
        os.kill(victim, signal.SIGKILL)
        assert (solve.result().status, solve.result().value) == ("optimal", optimum)

        hard, store = random_connected(300, 4000, 299), tmp_path / "hard.db"
        solve = pool.submit(mx.solve, hard, store=store, scheduler=client)
        while closed_tasks(store) < 3 and not solve.done():
            time.sleep(0.005)
        client.close()
        assert (solve.result().status, solve.result().reason) == (
            "feasible",
            "the scheduler was lost",
        )


def test_a_store_in_another_vertex_order_says_that_it_starts_afresh(tmp_path, short_tasks, optimum):
    mx.solve(GRAPH, store=(store := tmp_path / "search.db"))
    with pytest.warns(UserWarning, match="another order .* starts afresh"):
        assert mx.solve(shuffled(GRAPH), store=store).value == optimum
    with warnings.catch_warnings(action="error"):
        assert "tasks" not in mx.solve(GRAPH, store=store).stats


@pytest.mark.parametrize("is_new", [True, False])
def test_a_locked_store_costs_no_answer(tmp_path, short_tasks, is_new):
    hard, store = random_connected(300, 4000, 299), tmp_path / "search.db"
    if not is_new:
        mx.solve(hard, store=store, time_limit=0.2)
    with closing(sqlite3.connect(store, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM sqlite_master").fetchall()
        result = mx.solve(hard, store=store, time_limit=0.5)
    assert result.status == "feasible" and "database is locked" in result.reason
    mx.verify(hard, result)
    assert mx.solve(hard, store=store, time_limit=0.2).reason is None


def test_a_cluster_without_a_usable_worker_is_not_waited_for(tmp_path, short_tasks, optimum):
    with two_workers(tmp_path) as (cluster, client):
        client.run(exec, "import mlst_exact.splitting.task as t; t.__version__ = 'old'")
        assert "has mlst-exact old" in mx.solve(GRAPH, scheduler=client).reason
        cluster.scale(0)
        while client.nthreads():
            time.sleep(0.02)
        with pytest.warns(UserWarning, match="no worker that takes tasks"):
            result = mx.solve(GRAPH, scheduler=client)
        assert (result.status, result.value) == ("optimal", optimum)
        with warnings.catch_warnings(action="error"), pytest.raises(UserWarning, match="waits"):
            mx.batch([GRAPH], store=tmp_path / "runs.db", scheduler=client)
