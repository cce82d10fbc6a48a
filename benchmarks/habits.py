"""What stopping, watching, repeating and listing cost on each graph."""

import argparse
import statistics
import subprocess
import sys
import time
import warnings
from itertools import islice
from pathlib import Path
from typing import Any

from compare import graph_files

import mlst_exact as mx
from mlst_exact.methods import METHODS

BUSY = [sys.executable, "-c", "while True: pass"]


def repeat(graph: Any) -> str:
    """Twenty runs on one and two threads, the last four of them beside a busy process."""
    trees, ratios = set(), []
    for threads in (1, 2):
        plain, repeated = [], []
        for _ in range(8):
            plain.append(mx.solve(graph, threads=threads).seconds)
            repeated.append((result := mx.solve(graph, threads=threads, repeatable=True)).seconds)
            trees.add(str(result.tree and result.tree.edges))
        ratios.append(f"{statistics.median(repeated) / statistics.median(plain):.2f}")
    with subprocess.Popen(BUSY) as load:
        try:
            for threads in (1, 2, 1, 2):
                tree = mx.solve(graph, threads=threads, repeatable=True).tree
                trees.add(str(tree and tree.edges))
        finally:
            load.kill()
    return f"{len(trees)} different; {' and '.join(ratios)} times the plain time"


def watch(graph: Any) -> str:
    runs = [
        [mx.solve(graph, on_progress=idle, time_limit=5).seconds for idle in (None, lambda _: None)]
        for _ in range(7)
    ]
    plain, watched = map(statistics.median, zip(*runs, strict=True))
    return f"{plain:.2f} s, and {watched:.2f} s with an idle callback"


def stop(graph: Any) -> str:
    """From a callback's request, and from the moment in the trace at which a gap was reached."""
    delays = {}
    for name in (name for name, method in METHODS.items() if method.exact):
        asked: list[float] = []
        mx.solve(
            graph,
            method=name,
            on_progress=lambda _, asked=asked: time.sleep(1) or not asked.append(time.monotonic()),
        )
        delays[f"{name}, callback"] = time.monotonic() - asked[0]
        result = mx.solve(graph, method=name, gap=0.1, time_limit=3)
        for seconds, value, bound in reversed(result.stats["trace"]):
            if bound - value <= 0.1 * bound:
                delays[f"{name}, gap"] = result.seconds - seconds
    slowest = max(delays, key=delays.__getitem__)
    return f"at most {delays[slowest]:.2f} s ({slowest})"


def optima(graph: Any) -> str:
    started = time.perf_counter()
    count = len(list(islice(mx.optimal_backbones(graph), 1000)))
    return f"{count} optima in {time.perf_counter() - started:.2f} s"


def main() -> None:
    measures = {measure.__name__: measure for measure in (repeat, watch, stop, optima)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("graphs", nargs="+", type=Path)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    for file in graph_files(arguments.graphs):
        print(f"{file.stem}: {measures[arguments.measure](mx.read_graph(file))}", flush=True)


if __name__ == "__main__":
    main()
