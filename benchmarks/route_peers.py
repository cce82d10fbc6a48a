"""The row-generation loops on HiGHS that a capable user would write for routes and spares.

Each returns the fewest relays, or None if time runs out. They share no code with the package.
"""

import time
from collections.abc import Callable, Iterable, Iterator

import highspy
import networkx as nx
import numpy as np
from scipy.sparse.csgraph import shortest_path

Rows = Iterable[tuple[Iterable[int], int]]  # sites, and how many of them must relay


def _loop(
    size: int, first: Rows, missed: Callable[[np.ndarray], Rows], seconds: float
) -> int | None:
    highs, columns, end = (
        highspy.Highs(),
        np.arange(size, dtype=np.int32),
        time.perf_counter() + seconds,
    )
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(size, np.zeros(size), np.ones(size))
    highs.changeColsCost(size, columns, np.ones(size))
    highs.changeColsIntegrality(size, columns, np.ones(size, dtype=np.uint8))
    rows = first
    while time.perf_counter() < end:
        for sites, need in {(frozenset(sites), need) for sites, need in rows}:
            highs.addRow(
                need, np.inf, len(sites), np.array(list(sites), dtype=np.int32), np.ones(len(sites))
            )
        highs.setOptionValue("time_limit", highs.getRunTime() + max(end - time.perf_counter(), 0))
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        relays = np.array(highs.getSolution().col_value) > 0.5
        if not (rows := list(missed(relays))):
            return int(relays.sum())
    return None


def _through(lengths: np.ndarray, relays: Iterable[int]) -> np.ndarray:
    """Floyd and Warshall's method, with only these as inner sites."""
    for relay in relays:
        lengths = np.minimum(lengths, lengths[:, [relay]] + lengths[relay])
    return lengths


def highs_routes(
    graph, seconds, reach, length="km", max_stretch=None, survive=None, demands=None
) -> int | None:
    size, number, rng = (
        len(graph),
        {site: at for at, site in enumerate(graph)},
        np.random.default_rng(0),
    )
    asked = np.triu(np.ones((size, size), dtype=bool), 1) & (demands is None)
    for a, b in demands or ():
        asked[number[a], number[b]] = True

    def hops(links: nx.Graph) -> np.ndarray:
        lengths = shortest_path(nx.to_scipy_sparse_array(links, list(graph), weight=length))
        return np.where(lengths <= reach, lengths, np.inf)

    def scenario(lengths: np.ndarray, failed: int = -1, factor: float = 1e6) -> tuple:
        best = _through(lengths, (site for site in range(size) if site != failed))
        return lengths, failed, np.where(asked, factor * best * (1 + 1e-9), np.inf)

    scenarios = [scenario(intact := hops(graph), factor=max_stretch or 1e6)]
    if survive in ("relays", "both"):
        scenarios += [scenario(intact, site) for site in range(size)]
    if survive in ("links", "both"):
        scenarios += [scenario(hops(nx.restricted_view(graph, [], [link]))) for link in graph.edges]

    def missed(relays: np.ndarray) -> Iterator[tuple[list[int], int]]:
        for lengths, failed, limits in scenarios:
            found = _through(lengths, (site for site in np.flatnonzero(relays) if site != failed))
            far = rng.permutation(np.argwhere(found > limits))
            for a, b in far[: size if limits is scenarios[0][2] else 2]:
                wider, row = found, []
                for site in rng.permutation(np.flatnonzero(~relays)):
                    if site != failed and wider[a, site] + wider[site, b] <= limits[a, b]:
                        row.append(site)
                    elif site != failed:
                        wider = _through(wider, [site])
                yield row, 1
            if len(far) and limits is scenarios[0][2]:
                return

    return _loop(size, [], missed, seconds)


def highs_blocks(graph: nx.Graph, seconds: float) -> int | None:
    """Surviving a relay, with no reach: each cut vertex, and two sites of each cut of each block."""
    graph = nx.convert_node_labels_to_integers(graph)
    blocks = [
        graph.subgraph(own).copy() for own in nx.biconnected_components(graph) if len(own) > 3
    ]
    first = [([site], 1) for site in nx.articulation_points(graph)]
    first += [(own[site], 2) for own in blocks for site in own if len(own[site]) < len(own) - 1]

    def missed(relays: np.ndarray) -> Iterator[tuple[set[int], int]]:
        for block in blocks:
            backbone = block.subgraph(site for site in block if relays[site]).copy()
            cuts, ends = (
                set(nx.articulation_points(backbone)),
                list(nx.connected_components(backbone)),
            )
            ends = ends * (len(ends) > 1)
            ends += [
                own - cuts for own in nx.biconnected_components(backbone) if len(own & cuts) == 1
            ]
            for side in sorted(ends, key=len)[:-1]:
                wall = nx.node_boundary(block, side)
                inside = side | wall
                if len(inside) < len(block):
                    yield {site for site in wall if not inside.issuperset(block[site])}, 2

    return _loop(len(graph), first, missed, seconds)
