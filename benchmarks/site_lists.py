"""Gaps in relays on real site lists, and on freshly drawn uniform and clustered points."""

import argparse
import csv
import math
import re
import resource
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from run_one import prepared
from scipy.spatial import KDTree

import mlst_exact as mx

EARTH_KM = 6371.0088


def within(points: np.ndarray, radius: float) -> nx.Graph:
    """The largest component."""
    graph = nx.Graph(KDTree(points).query_pairs(radius, output_type="ndarray").tolist())
    return prepared(graph.subgraph(max(nx.connected_components(graph), key=len)), {"weight": None})


def listed(table: Path) -> Iterator[tuple[str, np.ndarray, float]]:
    for row in csv.DictReader(table.open()):
        sites = csv.DictReader((table.parent / row["file"]).open(encoding="utf-8"))
        own = [(site["lon"], site["lat"]) for site in sites if row["kind"] in ("", site["kind"])]
        lon, lat = np.radians(np.array(own, dtype=float)).T
        points = np.column_stack(
            [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
        )
        chord = 2 * math.sin(float(row["km"]) / EARTH_KM / 2)
        yield f"{Path(row['file']).stem}-{row['kind'] or 'all'}-{row['km']}", points, chord


def drawn(seed: int) -> Iterator[tuple[str, np.ndarray, float]]:
    """Of the clustered points, 70% lie in towns of about 100."""
    for size in (500, 2000, 10_000):
        rng = np.random.default_rng([seed, size])
        uniform, towns = rng.random((size, 2)), rng.random((size // 140, 2))
        clustered = towns[rng.integers(len(towns), size=size)]
        clustered += rng.normal(0, 0.2 / math.sqrt(len(towns)), (size, 2))
        clustered[: size * 3 // 10] = rng.random((size * 3 // 10, 2))
        for kind, points in (("uniform", uniform), ("clustered", clustered)):
            distances = KDTree(points).query(points, min(size, 400))[0][:, 1:]
            for degree in (10, 25, 60):
                radius = np.partition(distances.ravel(), size * degree)[size * degree]
                yield f"{kind}-{size}-{degree}", points, radius


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, help="without it, points are drawn")
    parser.add_argument("--time-limit", type=float, default=20.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--match", default="", help="only the cases that this pattern finds")
    parser.add_argument("--proof", action="store_true", help="write a proof, and check it")
    arguments, gaps = parser.parse_args(), []
    for name, points, radius in (
        listed(arguments.table) if arguments.table else drawn(arguments.seed)
    ):
        if not re.search(arguments.match, name):
            continue
        graph = within(points, radius)
        with tempfile.TemporaryDirectory() as folder:
            proof = Path(folder, "proof.gz") if arguments.proof else None
            plan = mx.plan(graph, time_limit=arguments.time_limit, threads=2, proof=proof)
            line = (
                f"{name} ({len(graph)} sites): {plan.cost}, bound {plan.bound}, gap {plan.gap:.1%}"
            )
            line += f", {plan.seconds:.1f} s"
            if proof:
                started = time.perf_counter()
                mx.verify(graph, plan, proof)
                line += f"; {proof.stat().st_size >> 10} kB checked in {time.perf_counter() - started:.0f} s"
        gaps.append(plan.gap)
        print(line, flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"mean gap {statistics.mean(gaps):.2%}, within {peak} MB")


if __name__ == "__main__":
    main()
