"""Run one solver on one graph in this process, and print a JSON record.

The clock covers model building and solving, but neither imports nor reading the file.
"""

import importlib
import json
import os
import random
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
        method="auto" if job["solver"] == "release" else job["solver"],
        time_limit=job["time_limit"],
        threads=job["threads"],
    )
    seconds = time.perf_counter() - started
    proved = result.status == "optimal"
    record = {"proved": proved, "value": result.value, "bound": result.bound, "seconds": seconds}
    moments = job.get("moments", ())
    trace = result.stats["trace"]
    record["at"] = [[row[1:] for row in trace if row[0] <= moment][-1] for moment in moments]
    return record


def prepared(graph: nx.Graph, job: dict[str, Any]) -> nx.Graph:
    """A file's order often follows its geometry, and no solver should profit from that."""
    rng = random.Random(0)
    copy = nx.Graph()
    copy.add_nodes_from(rng.sample(list(graph.nodes(data=True)), len(graph)))
    copy.add_edges_from(rng.sample(list(graph.edges), graph.number_of_edges()))
    if job["weight"] == "random":
        nx.set_node_attributes(copy, {v: rng.randint(1, 100) for v in copy}, "random")
    return copy


def main() -> None:
    job = json.loads(sys.argv[1])
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: job["threads"]])
    graph = prepared(mx.read_graph(job["graph"]), job)
    record = (run_peer if job["solver"] in PEERS else run_ours)(graph, job)
    weights = graph.nodes(data=job["weight"], default=1) if job["weight"] else [(0, len(graph))]
    record["total"] = sum(weight for _, weight in weights)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    record["peak_mb"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(json.dumps(record))


if __name__ == "__main__":
    main()
