"""Run mlst-exact beside its peers on graph files or folders, and write a Markdown table.

Each run has its own process, with the same time limit, cores and shuffled labels. The solver
`release` is `auto` in the environment that --release names. Finished runs are
appended to the store, so the same command resumes where it stopped.
"""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

from peers import PEERS

Record = dict[str, Any]
JOB_FIELDS = ("graph", "solver", "objective", "weight", "time_limit", "threads")
OVERRUN_SECONDS = 30


def graph_files(paths: list[Path]) -> list[Path]:
    return [
        file
        for path in paths
        for file in (sorted(filter(Path.is_file, path.iterdir())) if path.is_dir() else [path])
    ]


def run_in_process(job: Record, python: Path | str = sys.executable) -> Record:
    command = [str(python), str(Path(__file__).with_name("run_one.py")), json.dumps(job)]
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=job["time_limit"] + OVERRUN_SECONDS
        )
    except subprocess.TimeoutExpired:
        return {**job, "proved": False, "value": None, "bound": None, "seconds": job["time_limit"]}
    if done.returncode:
        sys.exit(f"{job['solver']} failed on {job['graph']}:\n{done.stderr}")
    return {**job, **json.loads(done.stdout.splitlines()[-1])}


def job_key(job: Record) -> tuple[Any, ...]:
    return tuple(job[field] for field in JOB_FIELDS)


def charged_seconds(record: Record) -> float:
    return (
        min(record["seconds"], record["time_limit"]) if record["proved"] else record["time_limit"]
    )


def cell(record: Record) -> str:
    if record["proved"]:
        return f"{record['seconds']:.3g} s"
    return f"open ({record['value']}, bound {record['bound']})"


def beside_release(rows: dict[str, dict[str, Record]], name: str) -> str:
    pairs = [(row[name], row["release"]) for row in rows.values()]
    ratios = [charged_seconds(ours) / charged_seconds(theirs) for ours, theirs in pairs]
    lost = sum(theirs["proved"] and not ours["proved"] for ours, theirs in pairs)
    return (
        f"  - {statistics.geometric_mean(ratios):.2f} times the release's time in geometric mean, "
        f"{max(ratios):.2f} at most; {lost} of its proofs lost"
    )


def summary(rows: dict[str, dict[str, Record]], solvers: list[str]) -> list[str]:
    lines = []
    peers = [name for name in solvers if name in PEERS]
    for name in solvers:
        runs = [row[name] for row in rows.values()]
        lines.append(
            f"- {name}: {sum(run['proved'] for run in runs)} of {len(runs)} proved, "
            f"{sum(map(charged_seconds, runs)):.2f} s in total, "
            f"peak {max(run.get('peak_mb', 0) for run in runs):.0f} MB"
        )
        if name not in ("release", *PEERS) and "release" in solvers:
            lines.append(beside_release(rows, name))
        if name in ("release", *PEERS) or not peers:
            continue
        best_peer = [min(charged_seconds(row[peer]) for peer in peers) for row in rows.values()]
        ratios = [
            peer / charged_seconds(run)
            for peer, run in zip(best_peer, runs, strict=True)
            if peer > 1
        ]
        if ratios:
            lines.append(
                f"  - where the best peer needs over 1 s ({len(ratios)} graphs): "
                f"{statistics.geometric_mean(ratios):.1f} times faster in geometric mean, "
                f"{min(ratios):.1f} at least"
            )
    return lines


def table(rows: dict[str, dict[str, Record]], solvers: list[str]) -> str:
    lines = [f"| graph | optimum | {' | '.join(solvers)} |", "|---" * (len(solvers) + 2) + "|"]
    for graph, row in rows.items():
        optima = sorted({run["value"] for run in row.values() if run["proved"]})
        optimum = " CONTRADICTS ".join(map(str, optima))
        cells = " | ".join(cell(row[name]) for name in solvers)
        lines.append(f"| {Path(graph).stem} | {optimum} | {cells} |")
    return "\n".join([*lines, "", *summary(rows, solvers), ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--solvers", default="auto,scip,highs,cp-sat", help="methods and peers")
    parser.add_argument("--release", type=Path, help="the python of an installed release")
    parser.add_argument("--objective", default="max-leaves")
    parser.add_argument("--weight", help="node attribute with the weights (our methods only)")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--store", type=Path, default=Path("benchmark-results/runs.jsonl"))
    parser.add_argument("--table", type=Path, default=Path("benchmark-results/table.md"))
    parser.add_argument("--again", action="store_true", help="repeat our runs; keep the peers'")
    arguments = parser.parse_args()

    solvers = arguments.solvers.split(",")
    if arguments.weight and set(solvers) & set(PEERS):
        parser.error("the peers take no weights")
    if "release" in solvers and not arguments.release:
        parser.error("the solver `release` needs --release")
    for path in (arguments.store, arguments.table):
        path.parent.mkdir(parents=True, exist_ok=True)
    arguments.store.touch()
    stored = {
        job_key(run): run for run in map(json.loads, arguments.store.read_text().splitlines())
    }
    rows: dict[str, dict[str, Record]] = {}
    for file in graph_files(arguments.graphs):
        for solver in solvers:
            job = {"graph": str(file.resolve()), "solver": solver}
            job |= {field: getattr(arguments, field) for field in JOB_FIELDS[2:]}
            record = stored.get(job_key(job))
            if record is None or (arguments.again and solver not in PEERS):
                record = run_in_process(
                    job, arguments.release if solver == "release" else sys.executable
                )
                with arguments.store.open("a") as store:
                    store.write(json.dumps(record) + "\n")
                print(f"{file.name} {solver}: {cell(record)}", file=sys.stderr)
            rows.setdefault(str(file), {})[solver] = record
    arguments.table.write_text(table(rows, solvers))
    print(table(rows, solvers))


if __name__ == "__main__":
    main()
