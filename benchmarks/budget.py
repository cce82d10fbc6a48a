"""Budgets with published optima, beside a flow model on HiGHS.

The table has the columns file, reach, access, budget and served. Site 1 is the gateway.
"""

import argparse
import csv
import re
import time
from pathlib import Path

import highspy
import numpy as np
from scipy.sparse import bmat, csr_array, identity
from scipy.sparse.csgraph import dijkstra

import mlst_exact as mx


def by_flow(path: Path, reach: float, access: float, budget: int, seconds: float) -> int | None:
    """The gateway sends one unit to each relay, through relays alone. None if time runs out."""
    links = np.loadtxt(path, delimiter=",", skiprows=1)
    ends, size = links[:, :2].astype(np.int32).T - 1, int(links[:, :2].max())
    away = dijkstra(csr_array((links[:, 2], tuple(ends)), (size, size)), directed=False)
    tails, heads = np.nonzero((away <= reach) & (away > 0) & (np.arange(size) > 0))
    arcs, one = np.arange(len(tails)), np.ones(len(tails))
    leaving, entering = (csr_array((one, (own, arcs)), (size, len(arcs))) for own in (tails, heads))
    each = identity(size, format="csr")
    blocks = [  # relays, served sites, flows
        ([-csr_array((away <= access) * 1.0), each, None], -np.inf, 0),
        ([-each[1:], None, (entering - leaving)[1:]], 0, 0),
        ([-budget * each, None, entering], -np.inf, 0),
        ([csr_array(np.ones((1, size))), None, None], -np.inf, budget + 1),
    ]
    matrix = csr_array(bmat([row for row, *_ in blocks]))
    sides = np.repeat([own[1:] for own in blocks], [row[0].shape[0] for row, *_ in blocks], axis=0)
    highs, columns = highspy.Highs(), np.arange(size, dtype=np.int32)
    highs.silent()
    highs.addVars(
        matrix.shape[1],
        1.0 * (np.arange(matrix.shape[1]) == 0),
        np.append(np.ones(2 * size), one * budget),
    )
    highs.addRows(
        len(sides), *sides.T.copy(), matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    )
    highs.changeColsCost(size, columns + size, -np.ones(size))
    highs.changeColsIntegrality(size, columns, np.ones(size, dtype=np.uint8))
    for name, value in {
        "time_limit": seconds,
        "mip_rel_gap": 0.0,
        "mip_abs_gap": 0.99,
        "threads": 2,
    }.items():
        highs.setOptionValue(name, value)
    highs.run()
    is_proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(-highs.getObjectiveValue()) if is_proved else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", type=Path)
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--match", default="", help="only the rows that this pattern finds")
    parser.add_argument("--every", type=int, default=1, help="only every so many rows")
    parser.add_argument("--show", type=float, default=1, help="list the rows that take so long")
    parser.add_argument("--flow", type=float, metavar="SECONDS", help="run the flow model too")
    arguments, times, reading = parser.parse_args(), [], 0.0
    for row in list(csv.DictReader(arguments.table.open()))[:: arguments.every]:
        if not re.search(arguments.match, name := ",".join(list(row.values())[:5])):
            continue
        path = arguments.table.parent / row["file"]
        terms = {
            "reach": float(row["reach"]),
            "access": float(row["access"]),
            "budget": int(row["budget"]),
        }
        started = time.perf_counter()
        graph = mx.read_graph(path)
        reading += time.perf_counter() - started
        plan = mx.plan(graph, gateways=[1], threads=2, time_limit=arguments.time_limit, **terms)
        ours = time.perf_counter() - started
        assert plan.worth <= int(row["served"]) <= plan.worth_bound, (name, plan)
        line, theirs = f"{name}: {plan.status} {plan.worth}/{plan.worth_bound} in {ours:.2f} s", 0.0
        if arguments.flow:
            started = time.perf_counter()
            served = by_flow(path, **terms, seconds=arguments.flow)
            theirs = time.perf_counter() - started
            assert served in (None, int(row["served"])), name
            line += f"; flow {'stopped' if served is None else 'proved'} in {theirs:.2f} s"
        times.append((ours, theirs, plan.status == "optimal"))
        if max(ours, theirs) >= arguments.show:
            members = (
                f"{k} {x['seconds']:.1f}s/{x['trees']}/{x['bounds']}"
                for k, x in plan.stats["members"].items()
            )
            print(line, f"({plan.stats.get('nodes', 0)} nodes; {', '.join(members)})", flush=True)
    ours, theirs, proved = np.array(times).T
    print(
        f"{proved.sum():.0f} of {len(ours)} proved in {ours.sum():.1f} s, of which {reading:.1f} s "
        f"are reading; {(ours > 5).sum()} took over 5 s, and the longest {ours.max():.1f} s"
    )
    if (slow := theirs > 1).any():
        ratios = theirs[slow] / ours[slow]
        print(
            f"on the {slow.sum()} where the flow model needs over 1 s it is {np.exp(np.log(ratios).mean()):.1f} "
            f"times as slow (geometric mean), and at least {ratios.min():.1f} times"
        )


if __name__ == "__main__":
    main()
