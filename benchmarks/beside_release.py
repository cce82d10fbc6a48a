"""Times to a proof beside a release's, case by case in one run.

A table has a column `file`, named from the folder above it, and may have columns of wishes. A
folder or a graph file stands for plain solves. Labels are shuffled, and imports are not timed.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path
from typing import Any

WISHES = ("connectivity", "coverage", "max_hops")
# Short cases are run again until they have had this long, and their median counts.
SECONDS_A_CASE, MOST_RUNS = 1.0, 5


def serve() -> None:
    import pyscipopt  # noqa: F401
    import scipy.sparse  # noqa: F401
    from run_one import prepared

    import mlst_exact as mx

    warnings.simplefilter("ignore")
    plan, solve = mx.plan, mx.solve
    for line in sys.stdin:
        file, settings = json.loads(line)
        graph, times = prepared(mx.read_graph(file), {"weight": None}), []
        while len(times) < MOST_RUNS and sum(times) < SECONDS_A_CASE:
            started = time.perf_counter()
            answer = (plan if settings.keys() & WISHES else solve)(graph, **settings)
            times.append(time.perf_counter() - started)
        print(json.dumps([answer.status, answer.bound, statistics.median(times)]), flush=True)


def cases(path: Path, every: int) -> list[tuple[Path, dict[str, int]]]:
    if path.suffix != ".csv":
        return [
            (file, {})
            for file in (sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path])
        ]
    rows = list(csv.DictReader(path.open()))[::every]
    wishes = [{name: int(row[name]) for name in WISHES if name in row} for row in rows]
    return [(path.parent.parent / row["file"], own) for row, own in zip(rows, wishes, strict=True)]


def asked(worker: Any, file: Path, settings: dict[str, Any]) -> list[Any]:
    print(json.dumps([str(file), settings]), file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", help="paths; commas join several into one set")
    parser.add_argument("--release", required=True, help="the python of an installed release")
    parser.add_argument("--every", type=int, default=3, help="only each so-manieth row of a table")
    parser.add_argument("--time-limit", type=float, default=15.0)
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    run = {"time_limit": arguments.time_limit, "threads": arguments.threads}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [
        subprocess.Popen([own, __file__], **pipes) for own in (sys.executable, arguments.release)
    ]
    for paths in arguments.sets:
        ratios, lost, won = [], 0, 0
        for file, wishes in (
            own for path in paths.split(",") for own in cases(Path(path), arguments.every)
        ):
            ours, theirs = (asked(worker, file, run | wishes) for worker in workers)
            is_open = ours[0] == "feasible", theirs[0] == "feasible"
            lost, won = lost + (is_open == (True, False)), won + (is_open == (False, True))
            ratios += [ours[2] / theirs[2]] * (not all(is_open))
            differs = " DIFFERS" * (not any(is_open) and ours[:2] != theirs[:2])
            print(
                f"{file.stem} {list(wishes.values())}: {ours[0]} {ours[1]} in {ours[2]:.3f} s; "
                f"release {theirs[0]} {theirs[1]} in {theirs[2]:.3f} s{differs}",
                flush=True,
            )
        print(
            f"== {Path(paths).name}: {statistics.geometric_mean(ratios):.2f} times the release's time "
            f"on {len(ratios)} cases; {lost} proofs lost, {won} won",
            flush=True,
        )


if __name__ == "__main__":
    main() if sys.argv[1:] else serve()
