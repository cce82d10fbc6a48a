"""CPU times of the SCIP methods, beside a release's or beside those that the slides print.

Each solve has one thread. Labels are shuffled, and imports are not timed.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
import warnings
from pathlib import Path

METHODS = "directed,fujie,steiner,fernandes-gouveia"
# Lucena, Maculan and Simonetti (2009): the seconds of their directed branch-and-cut, by the
# number of vertices and the density.
SLIDES = {
    30: {10: 0.01, 20: 0.1, 30: 0.03, 50: 0.09, 70: 0.01},
    50: {5: 0.02, 10: 0.82, 20: 1.32, 30: 1.21, 50: 0.51, 70: 0.09},
    70: {5: 0.99, 10: 4.73, 20: 16.3, 30: 2.9, 50: 1.33, 70: 1.92},
    100: {5: 24.5, 10: 9.36, 20: 86.1, 30: 258, 50: 132, 70: 154},
    120: {5: 2.65, 10: 65.4, 20: 393, 30: 653, 50: 815, 70: 356},
    150: {5: 2954, 10: 3247, 20: 61639, 30: 2617, 50: 2756, 70: 1828},
    200: {50: 20155, 70: 8154},
}
PRINTED = {f"v{n}_d{d}": seconds for n, row in SLIDES.items() for d, seconds in row.items()}
# Short cases are run again until they have had this long, and their median counts.
SECONDS_A_CASE, MOST_RUNS = 0.3, 5


def serve() -> None:
    import pyscipopt  # noqa: F401
    from run_one import prepared

    import mlst_exact as mx

    warnings.simplefilter("ignore")
    mx.solve([(v, (v + step) % 23) for v in range(23) for step in (1, 5)], method="directed")
    for line in sys.stdin:
        file, settings = json.loads(line)
        graph, times = prepared(mx.read_graph(file), {"weight": None}), []
        while len(times) < MOST_RUNS and sum(times) < SECONDS_A_CASE:
            started = time.process_time()
            result = mx.solve(graph, **settings, threads=1)
            times.append(time.process_time() - started)
        figures = result.value, result.stats.get("nodes", 0), statistics.median(times)
        print(json.dumps([result.status == "optimal", *figures]), flush=True)


def shown(answer: list) -> str:
    is_proved, value, nodes, seconds = answer
    return f"{value}{'' if is_proved else ' (open)'}, {nodes} nodes, {seconds:.3f} s"


def main() -> None:
    from compare import graph_files

    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--release", help="the python of an installed release")
    parser.add_argument("--methods", default=METHODS)
    parser.add_argument("--options", type=json.loads, default={}, help="ours, as JSON")
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments = parser.parse_args()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    pythons = filter(None, (sys.executable, arguments.release))
    workers = [subprocess.Popen([own, __file__], **pipes) for own in pythons]
    for method in arguments.methods.split(","):
        ratios, proved = [], 0
        for file in graph_files(arguments.graphs):
            run = {"method": method, "time_limit": arguments.time_limit}
            for worker, options in zip(workers, (arguments.options, {}), strict=False):
                request = [str(file), run | {"options": options}]
                print(json.dumps(request), file=worker.stdin, flush=True)
            ours, *others = (json.loads(worker.stdout.readline()) for worker in workers)
            line, proved = f"{method} {file.stem}: {shown(ours)}", proved + ours[0]
            for theirs in others:
                ratios += [theirs[3] / ours[3]] * theirs[0]
                line += f"; release {shown(theirs)}" + " DIFFERS" * (
                    theirs[0] and ours[1] != theirs[1]
                )
            if method == "directed" and file.stem in PRINTED:
                line += f"; slides {PRINTED[file.stem]} s"
            print(line, flush=True)
        lead = (
            ratios and f"; {statistics.geometric_mean(ratios):.1f} times as fast on {len(ratios)}"
        )
        print(f"== {method}: {proved} proved{lead or ''}", flush=True)


if __name__ == "__main__":
    main() if sys.argv[1:] else serve()
