"""Demands, stretch and survival: tables of commands, regenerator graphs, or drawn backbones."""

import argparse
import csv
import gzip
import json
import re
import resource
import shlex
import statistics
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from route_peers import highs_blocks, highs_routes
from scipy.spatial import Delaunay

import mlst_exact as mx

Case = tuple[str, nx.Graph, dict[str, Any], int | None]  # with its optimum, if that is known


def listed(table: Path) -> Iterator[Case]:
    """A row without `flags` asks to survive relays."""
    for row in csv.DictReader(table.open()):
        words = shlex.split(row.get("flags", "--survive relays"))
        given = {
            flag[2:].replace("-", "_"): text
            for flag, text in zip(words[::2], words[1::2], strict=True)
        }
        given |= {name: float(given[name]) for name in ("reach", "max_stretch") if name in given}
        if "demands" in given:
            given["demands"] = list(mx.read_graph(table.parent / given["demands"]).edges)
        graph = mx.read_graph(table.parent / row["file"])
        yield f"{row['file']} {row.get('flags', '')}", graph, given, int(row["relays"] or 0) or None


def regenerators(folder: Path) -> Iterator[Case]:
    for path in sorted(folder.glob("*.json.gz")):
        data = json.loads(gzip.decompress(path.read_bytes()))
        cost = dict(zip(data["candidates"], data["weights"], strict=True))
        given = {"candidates": data["candidates"], "demands": data["pairs"], "cost": cost}
        yield path.name, nx.Graph(data["edges"]), given, None


def drawn() -> Iterator[Case]:
    """A least spanning tree of points 100 km apart, with half as many short links more."""
    for size in (1000, 2000):
        rng = np.random.default_rng(size)
        points, near = rng.random((size, 2)) * 100 * size**0.5, nx.Graph()
        for a, b, c in Delaunay(points).simplices.tolist():
            for u, v in ((a, b), (b, c), (a, c)):
                near.add_edge(u, v, length=float(np.hypot(*(points[u] - points[v]))))
        graph = nx.minimum_spanning_tree(near, weight="length")
        others = [edge for edge in near.edges(data=True) if not graph.has_edge(*edge[:2])]
        others.sort(key=lambda edge: edge[2]["length"] * (0.5 + rng.random()))
        graph.add_edges_from(others[: size // 2])
        pairs = rng.integers(size, size=(size, 2)).tolist()
        for given in ({"demands": pairs}, {"max_stretch": 1.3}, {"survive": "both"}):
            yield f"{size} sites, {next(iter(given))}", graph, given | {"reach": 600}, None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="?", type=Path, help="a table or a folder; else drawn")
    parser.add_argument("--time-limit", type=float, default=30.0)
    parser.add_argument("--match", default="", help="only the cases that this pattern finds")
    parser.add_argument("--proof", action="store_true", help="write a proof, and check it")
    parser.add_argument("--peer", action="store_true", help="also run a loop on HiGHS")
    parser.add_argument("--members", action="store_true", help="show who did what")
    arguments, ratios = parser.parse_args(), []
    warnings.simplefilter("ignore", mx.InputWarning)
    path, limit = arguments.cases, arguments.time_limit
    for name, graph, given, known in (
        (regenerators if path.is_dir() else listed)(path) if path else drawn()
    ):
        if not re.search(arguments.match, name):
            continue
        with tempfile.TemporaryDirectory() as folder:
            proof, started = (
                Path(folder, "proof.gz") if arguments.proof else None,
                time.perf_counter(),
            )
            plan = mx.plan(graph, **given, time_limit=limit, threads=2, proof=proof)
            seconds = time.perf_counter() - started
            line = f"{name}: cost {plan.cost}, bound {plan.bound}, {seconds:.2f} s"
            assert known is None or plan.bound <= known <= plan.cost, line
            if proof:
                mx.verify(graph, plan, proof)
                line += f"; {proof.stat().st_size >> 10} kB checked in {time.perf_counter() - started - seconds:.1f} s"
        if arguments.peer:
            started = time.perf_counter()
            found = (
                highs_routes(graph, limit, **given)
                if "reach" in given
                else highs_blocks(graph, limit)
            )
            theirs = time.perf_counter() - started
            ratios += [theirs / seconds] * (theirs > 1)
            line += f"; HiGHS {found or 'open'} in {theirs:.2f} s"
        if arguments.members:
            members = plan.stats["members"].items()
            line += "\n    " + " ".join(
                f"{k} {x['seconds']:.1f}s/{x['trees']}/{x['bounds']}" for k, x in members
            )
        print(line, flush=True)
    if ratios:
        print(
            f"{statistics.geometric_mean(ratios):.1f} times as fast on the {len(ratios)} that take HiGHS over 1 s"
        )
    print(f"within {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB")


if __name__ == "__main__":
    main()
