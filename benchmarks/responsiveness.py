"""Start-up time, overrun of time limits, and time and memory on a million vertices."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from mlst_exact.methods import METHODS, Scope

COMMAND = [sys.executable, "-m", "mlst_exact"]


def timed(*command: object) -> tuple[float, float, str]:
    """Seconds, peak megabytes and output of one process."""
    started = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return time.perf_counter() - started, usage.ru_maxrss / 1024, output


def generated(folder: Path, size: int) -> Path:
    path = folder / f"disk_{size}.txt"
    subprocess.run([*COMMAND, "generate", "unit-disk", "--n", str(size), "-o", path], check=True)
    return path


def startup(folder: Path) -> None:
    for name, command in (
        ("import mlst_exact", [sys.executable, "-c", "import mlst_exact"]),
        ("import with solve", [sys.executable, "-c", "from mlst_exact import solve"]),
        ("solve 30 vertices", [*COMMAND, "solve", generated(folder, 30)]),
    ):
        print(f"{name}: {sorted(timed(*command)[0] for _ in range(7))[3]:.3f} s (median of 7)")


def overrun(folder: Path, limit: float = 2) -> None:
    path = generated(folder, 10_000)
    for name, method in METHODS.items():
        objective = "min-leaves" if method.scope is Scope.FEWEST_LEAVES else "max-leaves"
        arguments = ["--method", name, "--objective", objective, "--time-limit", limit, "--json"]
        seconds, _, output = timed(*COMMAND, "solve", path, *arguments)
        print(
            f"{name}: solve {json.loads(output)['seconds']:.2f} s of {limit}, process {seconds:.2f} s"
        )


FIRST_TREE = """
import sys, time
from mlst_exact.formats.reading import read_network
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.tree_question import TreeQuestion
started = time.perf_counter()
job = Job(TreeQuestion(Statement.of(read_network(sys.argv[1])[0]), Settings.of()))
job._prepare(job._components[0], None, None)
print(time.perf_counter() - started)
"""


def scale(folder: Path) -> None:
    for size in (100_000, 1_000_000):
        path = generated(folder, size)
        seconds = float(timed(sys.executable, "-c", FIRST_TREE, path)[2])
        print(f"{size} vertices: read, reduce and first tree {seconds:.2f} s")
    seconds, megabytes, output = timed(*COMMAND, "solve", path, "--time-limit", 20, "--json")
    record = json.loads(output)
    print(
        f"--time-limit 20: {seconds:.1f} s, {megabytes:.0f} MB, value {record['value']}, bound {record['bound']}"
    )


def main() -> None:
    parts = {part.__name__: part for part in (startup, overrun, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", default=",".join(parts))
    with tempfile.TemporaryDirectory() as folder:
        for name in parser.parse_args().parts.split(","):
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
