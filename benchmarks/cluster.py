"""One split search on local Dask workers: its speed-up, a killed worker, and a killed client.

`simulate` replays the recorded tasks of a store on more cores than there are.
"""

import argparse
import heapq
import json
import os
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import Any

import mlst_exact as mx
from mlst_exact.splitting import search

# From a task's end until the tasks that it leaves can start.
LATENCY_SECONDS = 0.02


def recorded(store: Path) -> list[tuple[int, int | None, float]]:
    with closing(sqlite3.connect(store)) as database:
        return database.execute(
            "SELECT id, parent, seconds FROM tasks WHERE nodes IS NULL"
        ).fetchall()


def simulated_seconds(tasks: list[tuple[int, int | None, float]], cores: int) -> float:
    children = defaultdict(list)
    for number, parent, seconds in tasks:
        children[parent].append((number, seconds))
    waiting, running, now = children[None], list[tuple[float, int]](), 0.0
    while waiting or running:
        while waiting and len(running) < cores:
            number, seconds = waiting.pop()
            heapq.heappush(running, (now + seconds + LATENCY_SECONDS, number))
        now, number = heapq.heappop(running)
        waiting += children[number]
    return now


def simulate(graph: Path, folder: Path) -> None:
    """Tasks are kept as short as they are while workers wait."""
    search.LONGEST_TASK = search.SHORTEST_TASK
    mx.solve(mx.read_graph(graph), method="cover-search", store=folder / "simulated.db")
    if not (tasks := recorded(folder / "simulated.db")):
        print("it was over before it was split")
        return
    alone = simulated_seconds(tasks, 1)
    print(f"{len(tasks)} tasks, {alone:.0f} s on one core")
    for cores in (2, 64, 1024):
        print(f"{cores} cores: {alone / simulated_seconds(tasks, cores):.1f} times as fast")


def measure(graph: Path, folder: Path) -> None:
    from distributed import Client, LocalCluster

    def start(name: str) -> subprocess.Popen[bytes]:
        where = ["--scheduler", cluster.scheduler_address, "--store", str(folder / name)]
        command = [sys.executable, "-m", "mlst_exact", "solve", str(graph), "--json", *where]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)

    def finish(title: str, process: subprocess.Popen[bytes]) -> Any:
        record = json.loads(process.communicate()[0])
        work = record["stats"].get("task_seconds", 0)
        print(
            f"{title}: {record['status']} {record['value']}, {record['seconds']:.1f} s, {work:.1f} s of tasks"
        )
        return record

    quiet = {
        "dashboard_address": "127.0.0.1:0",
        "worker_dashboard_address": None,
        "local_directory": folder,
    }
    with (
        LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", **quiet) as cluster,
        Client(cluster) as client,
    ):
        finish("one worker", start("one.db"))
        cluster.scale(2)
        client.wait_for_workers(2)
        half = finish("two workers", start("two.db"))["seconds"] / 2
        process = start("killed.db")
        time.sleep(half)
        process.kill()
        process.communicate()
        print(
            f"client killed after {sum(row[2] for row in recorded(folder / 'killed.db')):.1f} s of tasks"
        )
        process = start("killed.db")
        time.sleep(half / 2)
        os.kill(next(iter(client.run(os.getpid).values())), signal.SIGKILL)
        finish("resumed, with a worker killed", process)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["measure", "simulate"])
    parser.add_argument("graph", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        (measure if arguments.what == "measure" else simulate)(arguments.graph, Path(folder))


if __name__ == "__main__":
    main()
