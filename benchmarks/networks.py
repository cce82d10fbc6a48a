"""Gaps in relays, 1 - bound / relays, on real networks: `auto` beside the release and the peers.

A gap at a moment before the limit is read from the same run's trace.
"""

import argparse
import statistics
import sys
from pathlib import Path

from compare import Record, graph_files, run_in_process


def gap(total: float, value: float | None, bound: float | None) -> float:
    """A run that has no tree has the whole gap."""
    if value is None or bound is None:
        return 1
    return 0 if value == bound else 1 - (total - bound) / (total - value)


def cell(run: Record) -> str:
    if run["value"] is None:
        return "no tree"
    relays = run["total"] - run["value"]
    if run["proved"]:
        return f"{relays}, {run['seconds']:.2g} s"
    return f"{relays}, {gap(run['total'], run['value'], run['bound']):.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--solvers", default="auto", help="methods, peers and `release`")
    parser.add_argument("--release", type=Path, help="the python of an installed release")
    parser.add_argument("--time-limit", type=float, default=15.0)
    parser.add_argument("--earlier", type=float, help="also give our mean gap at this moment")
    parser.add_argument("--random-weights", action="store_true", help="from 1 to 100")
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    solvers = arguments.solvers.split(",")
    job = {
        "objective": "max-leaves",
        "weight": "random" if arguments.random_weights else None,
        "time_limit": arguments.time_limit,
        "threads": arguments.threads,
        "moments": [arguments.earlier] if arguments.earlier else [],
    }
    print(f"| graph | {' | '.join(solvers)} |\n" + "|---" * (len(solvers) + 1) + "|")
    runs: dict[str, list[Record]] = {solver: [] for solver in solvers}
    for file in graph_files(arguments.graphs):
        for solver in solvers:
            python = arguments.release if solver == "release" else sys.executable
            runs[solver].append(
                run_in_process(job | {"graph": str(file), "solver": solver}, python)
            )
        print(f"| {file.stem} | {' | '.join(cell(own[-1]) for own in runs.values())} |", flush=True)
    for solver, own in runs.items():
        gaps = [gap(run.get("total", 0), run["value"], run["bound"]) for run in own]
        line = f"- {solver}: {sum(run['proved'] for run in own)} of {len(own)} proved"
        line += f", mean gap {statistics.mean(gaps):.3%}"
        if all(run.get("at") for run in own):
            earlier = statistics.mean(gap(run["total"], *run["at"][0]) for run in own)
            line += f" ({earlier:.3%} after {arguments.earlier:g} s)"
        print(f"{line}, peak {max(run.get('peak_mb', 0) for run in own):.0f} MB")


if __name__ == "__main__":
    main()
