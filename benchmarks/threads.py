"""Time the same proofs on one thread and on several, in turns, and print a Markdown table."""

import argparse
import math
from pathlib import Path

from compare import charged_seconds, graph_files, run_in_process


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--repeats", type=int, default=1, help="the fastest run counts")
    parser.add_argument("--time-limit", type=float, default=600.0)
    arguments = parser.parse_args()

    common = {"solver": "auto", "objective": "max-leaves", "weight": None}
    print(f"| graph | 1 thread | {arguments.threads} threads | ratio |\n|---|---|---|---|")
    for file in graph_files(arguments.graphs):
        seconds = dict.fromkeys([1, arguments.threads], math.inf)
        for threads in list(seconds) * arguments.repeats:
            job = {"graph": str(file), "time_limit": arguments.time_limit, "threads": threads}
            record = run_in_process(common | job)
            if not record["proved"]:
                parser.exit(1, f"{file} was not proved in time, so it has no ratio\n")
            seconds[threads] = min(seconds[threads], charged_seconds(record))
        one, several = seconds[1], seconds[arguments.threads]
        print(f"| {file.stem} | {one:.3g} s | {several:.3g} s | {one / several:.2f} |", flush=True)


if __name__ == "__main__":
    main()
