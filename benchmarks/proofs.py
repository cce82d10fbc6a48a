"""Writes a proof for each graph or plan, beside the same solve without one, and checks it.

Each step is a command in a process of its own. A solve's time is the one that it reports, and a
check's is that of its whole process.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from compare import graph_files

COMMAND = [sys.executable, "-m", "mlst_exact"]
# A solve with a proof should take at most so many times the plain one, and a second more.
TIMES = 3


def cases(paths: list[Path]) -> Iterator[tuple[str, list[str]]]:
    """A table with the columns `file` and `flags` lists plans. Anything else is a graph."""
    for file in graph_files(paths):
        with file.open(errors="replace") as text:
            if not text.readline().startswith("file,flags"):
                yield file.stem, ["solve", str(file)]
                continue
        for row in csv.DictReader(file.read_text().splitlines()):
            flags = row["flags"].split()
            name = " ".join([Path(row["file"]).stem, *flags[:2]])
            yield name, ["plan", str(file.with_name(row["file"])), *flags]


def run(arguments: list[str]) -> tuple[str, float, float]:
    """Its output, its seconds and its peak memory in MB."""
    started = time.perf_counter()
    with subprocess.Popen(
        COMMAND + arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        assert process.stdout
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return output, time.perf_counter() - started, usage.ru_maxrss / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=15.0, help="for the plain solve")
    parser.add_argument("--stopped", action="store_true", help="stop the proof at that limit too")
    arguments = parser.parse_args()
    limit = arguments.time_limit
    print("| graph | plain | with proof | size | check | checked |\n" + "|---" * 6 + "|")
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        answer, proof = Path(folder, "answer.json"), Path(folder, "proof.gz")
        for name, solve in cases(arguments.graphs):
            solve += ["--output", str(answer), "--time-limit"]
            run([*solve, str(limit)])
            plain = json.loads(answer.read_text())
            if plain["status"] != "optimal" and not arguments.stopped:
                print(f"| {name} | {plain['status']} | | | | |", flush=True)
                continue
            run(
                [
                    *solve,
                    str(limit * (1 if arguments.stopped else TIMES) + 1),
                    "--proof",
                    str(proof),
                ]
            )
            seconds = json.loads(answer.read_text())["seconds"]
            said, check, memory = run(["verify", solve[1], str(answer), "--proof", str(proof)])
            verdict = said.splitlines()[-1].split("The proof holds: ")[-1]
            is_optimal = verdict in ("no spanning tree is better.", "no plan is cheaper.")
            rows.append((plain["seconds"], seconds, check, memory, is_optimal))
            print(
                f"| {name} | {plain['seconds']:.2f} s | {seconds:.2f} s "
                f"| {proof.stat().st_size / 1e6:.3f} MB | {check:.1f} s, {memory:.0f} MB "
                f"| {'optimal' if is_optimal else verdict} |",
                flush=True,
            )
    plains, solves, checks, memories, optima = zip(*rows, strict=True)
    late = sum(solve > TIMES * plain + 1 for plain, solve in zip(plains, solves, strict=True))
    print(
        f"\n{sum(optima)} of {len(rows)} checked as optimal. The solves take {sum(solves):.1f} s "
        f"with proofs and {sum(plains):.1f} s without; {late} take over {TIMES} times as long plus "
        f"1 s. A check takes at most {max(checks):.1f} s and {max(memories):.0f} MB."
    )


if __name__ == "__main__":
    main()
