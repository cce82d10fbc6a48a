"""Writes and checks a proof for each graph, beside the plain cover search on one thread."""

import argparse
import tempfile
import time
import warnings
from pathlib import Path

from compare import graph_files

import mlst_exact as mx


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--weight", help="node attribute with the weights")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.gz")
        for file in graph_files(arguments.graphs):
            graph = mx.read_graph(file)
            settings = {"weight": arguments.weight, "method": "cover-search", "threads": 1}
            plain, proved = mx.solve(graph, **settings), mx.solve(graph, proof=path, **settings)
            started = time.perf_counter()
            mx.verify(graph, proved, path)
            rows.append(
                (
                    time.perf_counter() - started,
                    file.stem,
                    plain.seconds,
                    proved.seconds,
                    path.stat().st_size,
                )
            )
    print("| graph | plain | with proof | size | check |\n|---|---|---|---|---|")
    for check, name, plain_seconds, seconds, size in sorted(rows, reverse=True)[:5]:
        print(
            f"| {name} | {plain_seconds:.3f} s | {seconds:.3f} s | {size / 1000:.0f} kB | {check:.2f} s |"
        )
    total = sum(row[3] for row in rows) / sum(row[2] for row in rows)
    worst = max(rows, key=lambda row: row[3] / row[2])
    print(
        f"\n{len(rows)} proofs accepted. Writing costs {total:.2f} times the plain search in total,"
    )
    print(f"and at most {worst[3] / worst[2]:.2f} times ({worst[1]}, {worst[3]:.3f} s).")


if __name__ == "__main__":
    main()
