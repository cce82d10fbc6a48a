"""Survivable and hop-limited plans beside published values, and beside a plain SCIP model.

A table has the columns file, connectivity, coverage and relays, or file, max_hops, lower and upper.
Its files are named from the folder above it. Labels are shuffled, and imports are not timed.
"""

import argparse
import csv
import re
import statistics
import time
import warnings
from pathlib import Path
from typing import Any

import networkx as nx
import pyscipopt  # noqa: F401
from peers import scip_plan
from run_one import prepared

import mlst_exact as mx

WISHES = ("connectivity", "coverage", "max_hops")


def published(row: dict[str, str]) -> tuple[int, int] | None:
    if row.get("relays") == "infeasible":
        return None
    return int(row.get("lower") or row["relays"]), int(row.get("upper") or row["relays"])


def verdict(plan: mx.Plan, known: tuple[int, int] | None) -> str:
    if known is None or plan.cost is None:
        return "" if known is plan.cost is None else "CONTRADICTS"
    if plan.cost < known[0] or plan.bound > known[1]:
        return "CONTRADICTS"
    return "worse" if plan.cost > known[1] else "better" if plan.cost < known[1] else ""


def is_chosen(row: dict[str, str], arguments: Any) -> bool:
    seconds = float(row["published_seconds"].replace("open", "inf") or 0)
    least, most = arguments.published
    return least <= seconds <= most and bool(re.search(arguments.match, ",".join(row.values())))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--match", default="", help="only the rows that this pattern finds")
    parser.add_argument(
        "--published",
        nargs=2,
        type=float,
        default=(0, float("inf")),
        metavar=("LEAST", "MOST"),
        help="only rows with such published seconds; an open one has inf",
    )
    parser.add_argument("--every", type=int, default=1, help="only each so-manieth row")
    parser.add_argument("--peer", type=float, metavar="S", help="also run SCIP, for so long")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    solve, times, ratios, count = mx.plan, [], [], 0
    for table in arguments.tables:
        rows = [row for row in csv.DictReader(table.open()) if is_chosen(row, arguments)]
        for row in rows[:: arguments.every]:
            graph = prepared(mx.read_graph(table.parent.parent / row["file"]), {"weight": None})
            wishes = {name: int(row[name]) for name in WISHES if name in row}
            started = time.perf_counter()
            plan = solve(
                graph, **wishes, time_limit=arguments.time_limit, threads=arguments.threads
            )
            seconds, known, count = time.perf_counter() - started, published(row), count + 1
            times += [seconds] * (plan.status != "feasible")
            line = f"{Path(row['file']).stem} {'/'.join(map(str, wishes.values()))}: "
            line += f"{plan.bound} to {plan.cost} in {seconds:.3f} s, {plan.stats.get('nodes', 0)} nodes"
            line += f"; published {known} {verdict(plan, known)}"
            if arguments.peer:
                started = time.perf_counter()
                answer = scip_plan(
                    nx.convert_node_labels_to_integers(graph), arguments.peer, **wishes
                )
                theirs = min(time.perf_counter() - started, arguments.peer)
                line += f"; SCIP {answer} in {theirs:.2f} s"
                ratios += [theirs / seconds] * (theirs > 1)
            print(line, flush=True)
    print(
        f"{len(times)} of {count} proved, in {sum(times):.1f} s, {max(times, default=0):.1f} s at most"
    )
    if ratios:
        print(
            f"where SCIP needs over 1 s ({len(ratios)} rows): {statistics.geometric_mean(ratios):.1f} "
            f"times faster in geometric mean, {min(ratios):.1f} at least"
        )


if __name__ == "__main__":
    main()
