"""Sets our versions of the papers' heuristics beside the published values, and beside `auto`."""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean
from typing import Any

import networkx as nx

import mlst_exact as mx

# Brüggemann and Radzik, Table 1: means over its 28 grids.
SMALL_GRIDS = [(rows, columns) for rows in range(3, 10) for columns in range(rows, 10)]
TABLE_1 = {
    "bfs": 456 / 28,
    "lu-ravi": 578 / 28,
    "solis-oba": 561 / 28,
    "priority-bfs": 590 / 28,
    "max-priority-bfs": 607 / 28,
}
# Their Table 7.
LARGE_GRID_METHODS = (
    "bfs",
    "priority-bfs",
    "max-priority-bfs",
    "annealing",
    "bee-colony",
    "genetic",
)
TABLE_7 = {
    (10, 10): (20, 56, 59, 59, 59, 61),
    (10, 15): (30, 84, 89, 91, 89, 93),
    (10, 20): (40, 112, 120, 123, 120, 124),
    (10, 40): (80, 227, 242, 241, 243, 250),
    (15, 15): (30, 125, 133, 128, 133, 144),
    (15, 20): (40, 170, 181, 178, 181, 194),
    (15, 40): (80, 354, 376, 356, 376, 395),
    (20, 20): (40, 225, 237, 236, 238, 254),
    (20, 40): (80, 460, 488, 473, 488, 514),
}
# Sánchez-Oro and Duarte, Table 2, by n and then by p. Its entry for (60, 40) is a misprint.
TABLE_2 = {
    40: {10: 38.6, 20: 38, 30: 38, 40: 37.4, 50: 37, 60: 36.4, 70: 35.7, 80: 34.4, 90: 30.9},
    60: {10: 58.1, 20: 58, 30: 58, 50: 57, 60: 56, 70: 55, 80: 53.2, 90: 49.6},
    80: {10: 78.1, 20: 78, 30: 77.4, 40: 77, 50: 76.6, 60: 76, 70: 74.7, 80: 73, 90: 68.3},
    100: {10: 98, 20: 98, 30: 97.2, 40: 97, 50: 96, 60: 95.2, 70: 94.2, 80: 92.6, 90: 87.6},
    200: {10: 198, 30: 197, 50: 196, 70: 193.1, 90: 184.7},
    300: {10: 298, 30: 297, 50: 295.1, 70: 292.7, 90: 282.6},
    400: {10: 398, 30: 396.9, 50: 395, 70: 392, 90: 381.7},
    500: {10: 498, 30: 496.2, 50: 495, 70: 492, 90: 480.1},
}
# Kardam et al., Table 5: the columns "Avg" of scatter search and of the memetic algorithm.
TABLE_5 = {
    150: (50.80, 51.34),
    160: (55.38, 56.06),
    170: (58.76, 59.68),
    180: (65.04, 65.90),
    190: (70.70, 71.70),
    200: (73.06, 74.56),
    250: (97.90, 100.90),
    300: (123.76, 128.10),
}

Group = tuple[str, list[nx.Graph], dict[str, Any], dict[str, float | None]]


def groups(instances: Path, table: str) -> Iterator[Group]:
    """Each is a name, its graphs, the problem, and the published mean of each method."""

    def read(pattern: str, most: int | None = None) -> list[nx.Graph]:
        return [mx.read_graph(path) for path in sorted(instances.glob(pattern))[:most]]

    if table == "grids":
        yield "28 small grids", [nx.grid_2d_graph(*shape) for shape in SMALL_GRIDS], {}, TABLE_1
        for shape, values in TABLE_7.items():
            published = dict(zip(LARGE_GRID_METHODS, values, strict=True))
            yield f"grid {shape[0]}x{shape[1]}", [nx.grid_2d_graph(*shape)], {}, published
    if table == "regenerator":
        for size, row in TABLE_2.items():
            for share, value in row.items():
                graphs = read(f"regenerator/n{size}_p{share}_*", 1 if size >= 400 else None)
                yield f"n{size}_p{share}", graphs, {}, {"strategic-oscillation": value}
    if table == "type1":
        for size, (scatter, memetic) in TABLE_5.items():
            published = {"scatter-search": scatter, "memetic": memetic}
            yield (
                f"type1 n={size}",
                read(f"type1/*_RF2_{size}_*"),
                {"objective": "min-leaves"},
                published,
            )
    if table == "weighted":
        for size in (40, 60):
            graphs = read(f"regenerator-weighted/n{size}_*")
            yield (
                f"weighted n={size}",
                graphs,
                {"weight": "weight"},
                {"weighted-annealing": None, "genetic-tabu": None},
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "instances", type=Path, help="holds regenerator/, regenerator-weighted/, type1/"
    )
    parser.add_argument("--tables", default="grids,regenerator,type1,weighted")
    parser.add_argument("--auto-limit", type=float, default=10)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    print(
        "| graphs | method | published | ours | difference | slowest | auto | auto worse on |\n"
        + "|---" * 8
        + "|"
    )
    for table in arguments.tables.split(","):
        for name, graphs, problem, published in groups(arguments.instances, table):
            if not graphs:
                continue
            sign = -1 if problem.get("objective") == "min-leaves" else 1
            auto = [mx.solve(graph, time_limit=arguments.auto_limit, **problem) for graph in graphs]
            auto_mean = fmean(result.value for result in auto)
            mark = " (proved)" if all(result.status == "optimal" for result in auto) else ""
            for method, theirs in published.items():
                ours = [mx.solve(graph, method=method, **problem) for graph in graphs]
                mean = fmean(result.value for result in ours)
                worse = sum(
                    sign * a.value < sign * b.value for a, b in zip(auto, ours, strict=True)
                )
                print(
                    f"| {name} | {method} | {f'{theirs:.2f}' if theirs else 'none; see auto'} | {mean:.2f} "
                    f"| {mean / (theirs or auto_mean) - 1:+.1%} | {max(r.seconds for r in ours):.2f} s "
                    f"| {auto_mean:.2f}{mark} | {worse} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
