"""By how much a plan with wishes overruns its time limit, and how good it is by then."""

import argparse
import math
import random
import re
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
from run_one import prepared

import mlst_exact as mx


def families(size: int) -> Iterator[tuple[str, nx.Graph]]:
    side = math.isqrt(size)
    yield "ring", nx.cycle_graph(size)
    yield "ladder", nx.ladder_graph(size // 2)
    yield "round ladder", nx.circular_ladder_graph(size // 2)
    yield "grid", nx.grid_2d_graph(side, side)
    yield "hubs", nx.barabasi_albert_graph(size, 3, seed=1)
    yield "wheel", nx.wheel_graph(size)
    yield "disks", mx.generate("unit-disk", n=size, degree=18, seed=1)


def wishes_for(graph: nx.Graph) -> Iterator[dict[str, int]]:
    far = random.Random(0).choice(list(graph))
    for _ in range(4):
        hops = nx.single_source_shortest_path_length(graph, far)
        far = max(hops, key=hops.__getitem__)
    yield from ({"connectivity": k, "coverage": d} for k, d in [(2, 1), (3, 1), (1, 2), (2, 2)])
    yield from ({"max_hops": most} for most in (hops[far], hops[far] * 5 // 4 + 1, 3 * hops[far]))
    yield {"connectivity": 2, "max_hops": hops[far] * 5 // 4 + 1}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="further graphs")
    parser.add_argument("--sizes", type=int, nargs="*", default=[2000, 20_000])
    parser.add_argument("--time-limit", type=float, default=2.0)
    parser.add_argument("--match", default="", help="only the cases that this pattern finds")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.InputWarning)
    graphs = [named for size in arguments.sizes for named in families(size)]
    graphs += [(file.stem, mx.read_graph(file)) for file in arguments.files]
    cases = [(name, graph, wishes) for name, graph in graphs for wishes in wishes_for(graph)]
    longest = 0.0
    for name, graph, wishes in [*cases, ("grid", nx.grid_2d_graph(100, 100), {"max_hops": 250})]:
        if not re.search(arguments.match, title := f"{name} {len(graph)} {wishes}"):
            continue
        shuffled, started = prepared(graph, {"weight": None}), time.perf_counter()
        plan = mx.plan(shuffled, **wishes, time_limit=arguments.time_limit, threads=2)
        longest = max(longest, seconds := time.perf_counter() - started)
        figures = plan.status if plan.cost is None else f"{plan.cost}, gap {plan.gap:.1%}"
        print(f"{title}: {figures}, {seconds:.2f} s", flush=True)
    print(f"the longest took {longest:.2f} s")


if __name__ == "__main__":
    main()
