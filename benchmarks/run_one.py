"""Run one solver on one graph in this process, and print a JSON record.

The clock covers model building and solving, but neither imports nor reading the file.
"""

import importlib
import json
import os
import resource
import sys
import time
from typing import Any

import networkx as nx
from peers import PEERS

import mlst_exact as mx


def run_peer(graph: nx.Graph, job: dict[str, Any]) -> dict[str, Any]:
    module, models = PEERS[job["solver"]]
    importlib.import_module(module)
    graph = nx.convert_node_labels_to_integers(graph)
    started = time.perf_counter()
    proved, value, bound = models[job["objective"]](graph, job["time_limit"], job["threads"])
    seconds = time.perf_counter() - started
    return {"proved": proved, "value": value, "bound": bound, "seconds": seconds}


def run_ours(graph: nx.Graph, job: dict[str, Any]) -> dict[str, Any]:
    solve = mx.solve
    started = time.perf_counter()
    result = solve(
        graph,
        objective=job["objective"],
        weight=job["weight"],
        method=job["solver"],
        time_limit=job["time_limit"],
        threads=job["threads"],
    )
    seconds = time.perf_counter() - started
    proved = result.status == "optimal"
    return {"proved": proved, "value": result.value, "bound": result.bound, "seconds": seconds}


def main() -> None:
    job = json.loads(sys.argv[1])
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: job["threads"]])
    graph = mx.read_graph(job["graph"])
    record = (run_peer if job["solver"] in PEERS else run_ours)(graph, job)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    record["peak_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(json.dumps(record))


if __name__ == "__main__":
    main()
