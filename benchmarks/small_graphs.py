"""A stream of small graphs as one command, and one small graph as a call."""

import argparse
import json
import os
import shlex
import subprocess
import sys
import time
from itertools import combinations

import networkx as nx

CALL = """
import timeit, networkx as nx, mlst_exact as mx
graphs = [g for s in range(300) if nx.is_connected(g := nx.gnp_random_graph(8, 0.45, s))]
print(min(timeit.repeat(lambda: [*map(mx.solve, graphs)], number=1, repeat=5)) / len(graphs))
"""
SAMPLED_EVERY = 250


def most_leaves(graph: nx.Graph) -> int:
    return next(
        len(graph) - size
        for size in range(1, len(graph))
        for own in combinations(graph, size)
        if nx.is_dominating_set(graph, own) and nx.is_connected(graph.subgraph(own))
    )


def stream(source: str) -> None:
    started, sample, count = time.perf_counter(), [], 0
    graphs = subprocess.Popen(shlex.split(source), stdout=subprocess.PIPE)
    command = [sys.executable, "-m", "mlst_exact", "solve", "-", "--each", "--json"]
    solver = subprocess.Popen(command, stdin=graphs.stdout, stdout=subprocess.PIPE)
    for count, line in enumerate(solver.stdout, 1):
        sample += [line] * (count % SAMPLED_EVERY == 0)
    peak, seconds = os.wait4(solver.pid, 0)[2].ru_maxrss >> 10, time.perf_counter() - started
    wrong = sum(
        most_leaves(nx.from_graph6_bytes(record["stats"]["graph_code"].encode())) != record["value"]
        for record in map(json.loads, sample)
    )
    print(f"{count} graphs in {seconds:.1f} s, {peak} MB a process; {wrong} of {len(sample)} wrong")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stream", help="a command that prints graph6, such as 'geng -c 9'")
    parser.add_argument("--release", help="the python of an installed release")
    arguments = parser.parse_args()
    for python in filter(None, (sys.executable, arguments.release)):
        seconds = float(subprocess.check_output([python, "-P", "-c", CALL]))
        print(f"{python}: {1e6 * seconds:.0f} µs for 8 vertices")
    if arguments.stream:
        stream(arguments.stream)


if __name__ == "__main__":
    main()
