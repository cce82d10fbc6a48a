import csv
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from importlib import import_module
from pathlib import Path

import networkx as nx
import pytest
from clusters import two_workers

import mlst_exact as mx

GRAPHS = {f"random {seed}": mx.generate("random", n=25, p=0.2, seed=seed) for seed in range(6)}


def stored_rows(path):
    try:
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as database:
            return database.execute("SELECT rowid, key, record FROM runs").fetchall()
    except sqlite3.OperationalError:
        return []


def test_a_killed_batch_resumes_with_each_run_once(tmp_path, cli):
    nx.write_edgelist(nx.random_regular_graph(5, 200, seed=0), tmp_path / "hard.txt", data=False)
    arguments = [
        "batch",
        "hard.txt",
        "--store",
        "runs.db",
        "--methods",
        "local-search",
        "--seeds",
        "0-11",
        "--time-limit",
        "0.3",
    ]
    process = subprocess.Popen([sys.executable, "-m", "mlst_exact", *arguments], cwd=tmp_path)
    while len(stored_rows(tmp_path / "runs.db")) < 3 and process.poll() is None:
        time.sleep(0.02)
    process.kill()
    process.wait()
    kept = len(mx.read_batch(tmp_path / "runs.db"))
    before = stored_rows(tmp_path / "runs.db")
    assert cli(*arguments, "--csv", "runs.csv", "--plot", "profile.svg").returncode == 0
    assert 3 <= kept < 12 and stored_rows(tmp_path / "runs.db")[:kept] == before
    with (tmp_path / "runs.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert [int(row["seed"]) for row in rows] == list(range(12)) and len(
        mx.read_batch(tmp_path / "runs.db")
    ) == 12
    assert all(row["fingerprint"] and row["versions.mlst-exact"] == mx.__version__ for row in rows)


def test_the_current_folder_hides_no_module(tmp_path, write):
    (tmp_path / "mlst_exact").mkdir()
    for name in ("random.py", "pickle.py", "numpy.py", "mlst_exact/__init__.py"):
        write("raise ImportError('a file of the user')", name)
    command = [Path(sys.executable).with_name("mlst-exact"), "batch", write("a b\nb c\n")]
    done = subprocess.run([*command, "--store", "runs.db"], cwd=tmp_path, capture_output=True)
    assert b"1 optimal" in done.stdout, done.stderr


def test_labels_may_be_of_the_users_own_class(tmp_path, write, monkeypatch):
    write("from collections import namedtuple\nSite = namedtuple('Site', 'number')", "own_sites.py")
    monkeypatch.syspath_prepend(tmp_path)
    graph = nx.path_graph(map(import_module("own_sites").Site, range(4)))
    assert list(mx.batch([graph], store=tmp_path / "runs.db").value) == [2]


class CrashesOnArrival:
    def __reduce__(self):
        return os._exit, (9,)


def test_failures_are_recorded_and_the_rest_go_on(tmp_path, write):
    graphs = {
        "crash": nx.path_graph([0, 1, CrashesOnArrival()]),
        "apart": nx.empty_graph(2),
        "unreadable": write("p edge 3 9\n"),
        "fine": nx.petersen_graph(),
    }
    runs = mx.batch(graphs, store=tmp_path / "runs.db", workers=1).set_index("graph")
    assert list(runs.status) == ["error", "error", "error", "optimal"] and runs.value["fine"] == 6
    assert "code 9" in runs.error["crash"] and "disconnected" in runs.error["apart"]


def test_another_file_is_never_taken_for_a_store(write):
    path = write("my notes, which are not a database\n" * 9)
    with pytest.raises(mx.InputError, match="batch store"):
        mx.batch(GRAPHS, store=path)
    assert path.read_text().startswith("my notes")


def test_dask_survives_a_killed_worker(tmp_path):
    from concurrent.futures import ThreadPoolExecutor

    arguments = (GRAPHS, ["auto", "directed"], [0, 1])
    local = mx.batch(*arguments, store=tmp_path / "local.db")
    with two_workers(tmp_path) as (cluster, client), ThreadPoolExecutor() as pool:
        victim = next(iter(client.run(os.getpid).values()))
        batch = pool.submit(
            mx.batch, *arguments, store=tmp_path / "dask.db", scheduler=cluster.scheduler_address
        )
        while not stored_rows(tmp_path / "dask.db") and not batch.done():
            time.sleep(0.01)
        os.kill(victim, signal.SIGKILL)
        assert len(stored_rows(tmp_path / "dask.db")) < 24
        remote = batch.result(timeout=100)
        by_client = mx.batch(GRAPHS, store=tmp_path / "client.db", scheduler=client)
    assert set(remote.status) == {"optimal"} and list(remote.value) == list(local.value)
    assert list(by_client.value) == list(local.value[::4])


def test_a_locked_store_costs_no_run(tmp_path, monkeypatch):
    monkeypatch.setattr("mlst_exact.stored.database.LOCK_SECONDS", 0)
    mx.batch([nx.path_graph(3)], store=(store := tmp_path / "runs.db"))
    with closing(sqlite3.connect(store, isolation_level=None)) as reader:
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM runs").fetchall()
        with pytest.warns(UserWarning, match="locked") as said:
            runs = mx.batch([nx.petersen_graph()], seeds=[0, 1], store=store, workers=1)
    assert list(runs.value) == [6, 6] and "2 finished runs are not stored" in str(said[-1].message)


def test_workers_are_refused_before_the_runs_are_built(tmp_path):
    def seeds():
        pytest.fail("the seeds were read")
        yield

    with pytest.raises(mx.InputError, match="workers"):
        mx.batch(GRAPHS, seeds=seeds(), store=tmp_path / "runs.db", workers=0)


def test_no_cell_starts_a_formula(quick_cli, write):
    write("p edge 3 9\n", "=1+1.txt")
    quick_cli("batch", "=1+1.txt", "--store", "runs.db", "--csv", "runs.csv", "--weights", "@w")
    [row] = csv.DictReader(Path("runs.csv").read_text().splitlines())
    assert row["error"].startswith("'=1+1.txt") and row["weight"] == "'@w"
    assert not any(cell.startswith(tuple("=+-@")) for cell in row.values())


def test_a_folder_may_hold_the_batchs_own_files_but_loses_no_graph(quick_cli, write):
    graph = write("a,b\nb,c\n", "net.csv")
    for _ in range(2):
        run = quick_cli("batch", ".", "--store", "runs.db", "--csv", "runs.csv")
        assert run.exit_code == 0 and run.stdout.startswith("auto: 1 optimal;")
    assert quick_cli("batch", ".", "--store", "runs.db", "--csv", "net.csv").exit_code == 2
    assert graph.read_text() == "a,b\nb,c\n"
