"""LP bounds and node counts of the formulations, and the speed of Fujie's search."""

import argparse
import warnings
from pathlib import Path

from compare import graph_files

import mlst_exact as mx


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=120)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    print(
        "| graph | optimum | P1 | subproblems | a second | directed LP | nodes | steiner LP | nodes |"
    )
    print("|---" * 9 + "|")
    for file in graph_files(arguments.graphs):
        graph, limit = mx.read_graph(file), arguments.time_limit
        fujie = mx.solve(graph, method="fujie-dfs", time_limit=limit)
        count = fujie.stats.get("subproblems", 0)
        cells = [
            file.stem,
            fujie.value,
            f"{mx.lp_bound(graph, 'p1').value:.2f}",
            count,
            f"{count / fujie.seconds:.0f}",
        ]
        for name in ("directed", "steiner"):
            bound = mx.lp_bound(graph, name, time_limit=limit)
            papers = {"cuts": "y+z,facets" if name == "directed" else "none"}
            result = mx.solve(graph, method=name, time_limit=limit, options=papers)
            cells.append(f"{bound.value:.2f}" if bound.complete else "out of time")
            cells.append(result.stats.get("nodes", 0) if result.status == "optimal" else "open")
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
