"""Plans that serve only some sites: a table of commands, Steiner tree graphs, or many drawn clients."""

import argparse
import csv
import gzip
import json
import re
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

import dapcstp
import numpy as np

COMMAND = sys.executable, "-m", "mlst_exact"
Case = tuple[str, list[str], dict[str, str]]  # a name, the words of the command, and its row


def commands(table: Path, scratch: Path) -> Iterator[Case]:
    """A row has a `file`, and either `flags` or a file whose terminals are served and exist."""
    for row in csv.DictReader(table.open()):
        flags = shlex.split(row.get("flags", ""))
        if not flags:
            text = gzip.decompress((table.parent / row["file"]).read_bytes()).decode()
            (scratch / "terminals").write_text(
                "\n".join(re.findall(r"^T (\d+)", text, re.MULTILINE))
            )
            flags = ["--serve", f"@{scratch}/terminals", "--existing", f"@{scratch}/terminals"]
        yield f"{row['file']} {row.get('flags', '')}", [row["file"], *flags], row


def clients(scratch: Path, seed: int) -> Iterator[Case]:
    """100,000 clients and 10,000 masts on 100 by 100 km. Of the clustered ones, 70% lie in towns."""
    rng = np.random.default_rng(seed)
    towns = rng.random((150, 2)) * 100
    for kind, share in (("uniform", 0), ("clustered", 0.7)):
        for name, count in (("client", 100_000), ("mast", 10_000)):
            points, inside = rng.random((count, 2)) * 100, int(count * share)
            points[:inside] = rng.normal(towns[rng.integers(len(towns), size=inside)], 1.5)
            rows = (f"{name}{i},{x:.4f},{y:.4f},{name}\n" for i, (x, y) in enumerate(points))
            (scratch / f"{name}s.csv").write_text("".join(["site,x_km,y_km,kind\n", *rows]))
        words = f"{scratch}/clients.csv --sites {scratch}/masts.csv --serve kind=client"
        words += " --candidates kind=mast --unreachable skip --radius"
        for limits in ("5 --access 2", "2.5"):
            yield f"{kind}, radius {limits}", [*words.split(), *limits.split()], {}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, help="without it, clients are drawn")
    parser.add_argument("--time-limit", default="20")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--match", default="", help="only the cases that this pattern finds")
    parser.add_argument("--proof", action="store_true", help="write a proof, and check it")
    parser.add_argument("--members", action="store_true", help="show who did what")
    parser.add_argument("--dapcstp", metavar="PROGRAM", help="run that peer instead, on one thread")
    arguments = parser.parse_args()
    table, scratch = arguments.table, Path((folder := tempfile.TemporaryDirectory()).name)
    home, stored, proof = table and table.parent, scratch / "plan.json", scratch / "proof.gz"
    more = ["--proof", str(proof)] * arguments.proof
    for name, words, row in commands(table, scratch) if table else clients(scratch, arguments.seed):
        if not re.search(arguments.match, name):
            continue
        if arguments.dapcstp:
            with chdir(home or "."):
                cost, bound, seconds = dapcstp.run(
                    arguments.dapcstp, words, float(arguments.time_limit), scratch
                )
            print(f"{name[:60]}: cost {cost:g}, bound {bound:g}, {seconds:.1f} s", flush=True)
            continue
        started = time.perf_counter()
        limits = (
            "--threads",
            "2",
            "--time-limit",
            arguments.time_limit,
            "--seed",
            str(arguments.seed),
        )
        run = [*COMMAND, "plan", *words, *limits, "-o", str(stored), *more]
        subprocess.run(run, cwd=home, check=True, stdout=subprocess.DEVNULL)
        seconds, plan = time.perf_counter() - started, json.loads(stored.read_text())
        line = f"{name[:60]}: serves {len(plan['served'])}, cost {plan['cost']}, bound {plan['bound']}, "
        line += f"gap {plan['gap']:.2%}, {seconds:.1f} s"
        assert row.get("served", "all") in ("all", str(len(plan["served"])))
        assert plan["bound"] <= int(row.get("relays", plan["cost"])) <= plan["cost"]
        if arguments.proof:
            started = time.perf_counter()
            run = [*COMMAND, "verify", words[0], str(stored), *more]
            subprocess.run(run, cwd=home, check=True, capture_output=True)
            line += f"; checked in {time.perf_counter() - started:.1f} s"
        print(line, flush=True)
        if arguments.members:
            members = plan["stats"]["members"].items()
            print(
                "   ", *(f"{k} {x['seconds']:.1f}s/{x['trees']}/{x['bounds']}" for k, x in members)
            )
        for path in (stored, proof):
            path.unlink(missing_ok=True)
    print(f"within {resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss >> 10} MB")
    folder.cleanup()


if __name__ == "__main__":
    main()
