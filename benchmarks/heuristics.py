"""Sets a method, on one thread, beside a FastCDS binary (caiswgroup/FastCDS)."""

import argparse
import subprocess
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import networkx as nx
from compare import graph_files
from run_one import prepared

import mlst_exact as mx

FASTCDS_SMALL = 1000  # up to this size, FastCDS is run in its mode for classic instances


def fastcds_leaves(binary: Path, graph: nx.Graph, seconds: int, seed: int) -> int | None:
    """It can overrun its cut-off, so only `o` lines stamped within the limit count."""
    numbered = nx.convert_node_labels_to_integers(graph, first_label=1)
    with tempfile.TemporaryDirectory() as folder:
        path, log = Path(folder, "graph.txt"), Path(folder, "log")
        lines = [
            f"{len(graph)} {graph.number_of_edges()}",
            *(f"{u} {v}" for u, v in numbered.edges),
        ]
        path.write_text("\n".join(lines) + "\n")
        flags = [
            f"--seed={seed}",
            f"--cutoff_time={seconds}",
            f"--print_gap={seconds}",
            f"--for_small_ins={int(len(graph) <= FASTCDS_SMALL)}",
        ]
        with log.open("w") as output, suppress(subprocess.TimeoutExpired):
            subprocess.run([binary, *flags, path], stdout=output, timeout=seconds + 3, check=True)
        found = [line.split() for line in log.read_text().splitlines() if line.startswith("o ")]
    sizes = [int(fields[1]) for fields in found if float(fields[2]) <= seconds]
    return len(graph) - min(sizes) if sizes else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--fastcds", type=Path, help="the peer's binary")
    parser.add_argument("--method", default="local-search")
    parser.add_argument("--time-limit", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    print(f"| graph | {arguments.method} | found after | bound | FastCDS |\n|---|---|---|---|---|")
    for file in graph_files(arguments.graphs):
        graph = prepared(mx.read_graph(file), {"weight": None})
        limit, seed = arguments.time_limit, arguments.seed
        # Side by side, a core each, so that both meet the same load on the host.
        with ThreadPoolExecutor(1) as pool:
            binary = arguments.fastcds and arguments.fastcds.resolve()
            other = binary and pool.submit(fastcds_leaves, binary, graph, limit, seed)
            ours = mx.solve(graph, method=arguments.method, time_limit=limit, threads=1, seed=seed)
        peer = other.result() if other else ""
        found = next(seconds for seconds, value, _ in ours.stats["trace"] if value == ours.value)
        print(f"| {file.stem} | {ours.value} | {found:.2f} s | {ours.bound} | {peer} |", flush=True)


if __name__ == "__main__":
    main()
