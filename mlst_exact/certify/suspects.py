"""Rules out most failures by the blocks of the relays, so that few are tried one by one."""

from collections import Counter
from itertools import chain, pairwise

import numpy as np

from mlst_exact.certify.graph import Graph
from mlst_exact.certify.route_graph import Failure, RouteGraph
from mlst_exact.problem.arrays import Edges, Ints, Mask, component_leaders, neighbour_lists

Blocks = list[list[int]]


def blocks_of(graph: RouteGraph, among: Mask, root: int | None = None) -> Blocks:
    """Each begins with its vertex nearest a root, and comes after those beyond it."""
    edges = graph.edges[among[graph.edges].all(axis=1)]
    lists, vertices = neighbour_lists(graph.size, edges), set(np.flatnonzero(among).tolist())
    inner, leaders = (
        Graph({v: set(lists[v]) for v in vertices}, [], vertices),
        component_leaders(graph.size, edges),
    )
    roots = dict(zip(leaders[among].tolist(), np.flatnonzero(among).tolist(), strict=True))
    if root is not None:
        roots[leaders[root]] = root
    return [block for own in roots.values() for block in inner.blocks(vertices, own)]


def _counts(graph: RouteGraph, blocks: Blocks) -> Ints:
    return np.bincount(np.fromiter(chain(*blocks), int), minlength=graph.size)


def _bridges(blocks: Blocks) -> set[tuple[int, ...]]:
    return {tuple(sorted(block)) for block in blocks if len(block) == 2}


def _spanning(graph: RouteGraph, relays: Mask, arcs: Edges, is_end: Mask) -> Mask:
    """By edge: a tree that spans connected relays, with the ends as its leaves."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    matrix = csr_array(
        (np.ones(len(arcs)), tuple(arcs[:, ::-1].T.astype(np.int32))), shape=(graph.size,) * 2
    )
    parents = np.where(relays | is_end, breadth_first_order(matrix, int(relays.argmax()))[1], -1)
    return np.asarray((parents[graph.edges] == graph.edges[:, ::-1]).any(axis=1))


def suspects(graph: RouteGraph, relays: Mask, is_end: Mask, widest: Mask | None) -> list[Failure]:
    """The failures that may part a pair, or with `widest` one that those candidates would not."""
    edges, blocks = graph.edges, blocks_of(graph, relays)
    leaders = component_leaders(graph.size, edges[relays[edges].all(axis=1)])
    arcs = np.concatenate([edges, edges[:, ::-1]])
    arcs = arcs[relays[arcs[:, 1]]]
    # An end that does not relay hangs by the only relay of a component that it hears.
    outer = arcs[is_end[arcs[:, 0]] & ~relays[arcs[:, 0]]]
    keys = outer[:, 0].astype(np.int64) * graph.size + leaders[outer[:, 1]]
    _, first, heard = np.unique(keys, return_index=True, return_counts=True)
    threads, counts = outer[first[heard == 1]], _counts(graph, blocks)
    weak = _bridges(blocks) | set(map(tuple, np.sort(threads).tolist()))
    parts = len(set(leaders[relays].tolist()))
    is_backbone = parts < 2 and len(first) >= (is_end & ~relays).sum()
    if widest is not None and widest[is_end].all():
        # No plan has a way round a bridge of the candidates, and no other route needs it.
        wider = blocks_of(graph, widest)
        weak -= _bridges(wider)
        if is_backbone:
            # Then each block of the candidates need only have one of the relays' at each cut.
            threads = threads[[tuple(own) in weak for own in np.sort(threads).tolist()]]
            used = [own for own in wider if relays[own].sum() > 1]
            counts -= np.maximum(_counts(graph, used) - 1, 0)
    doubted = counts > 1
    doubted[threads[:, 1]] = True
    found: list[Failure] = []
    if graph.relays_fail:
        found += zip(np.flatnonzero(doubted[: graph.sites]).tolist())
    if graph.failures:
        in_tree = (
            _spanning(graph, relays, arcs, is_end)
            if is_backbone
            else (relays | is_end)[edges].all(axis=1)
        )
        for link, lost in graph.failures.items():
            cut = graph.cut_by(link) if in_tree[lost].any() else ()
            if cut is None or cut in weak or (cut and not relays[list(cut)].any()):
                found.append(link)
    return found


def cuts_between(
    graph: RouteGraph, relays: Mask, is_end: Mask, pairs: Edges | None
) -> set[tuple[int, ...]]:
    """The vertices and edges that lie on each route of some pair. All ends must relay."""
    root = graph.hub if relays[graph.hub] else int(is_end.argmax())
    blocks = blocks_of(graph, relays, root if relays[root] else None)
    # In the tree of blocks and vertices, the block i is the node -1 - i.
    above = {v: -1 - at for at, block in enumerate(blocks) for v in block[1:]}
    above |= {-1 - at: block[0] for at, block in enumerate(blocks)}

    def climb(node: int, known: set[int]) -> list[int]:
        way = [node]
        while way[-1] in above and way[-1] not in known:
            way.append(above[way[-1]])
        return way

    inner = set[int]()
    if pairs is None or graph.request.demands is None:
        known, steps = set[int](), Counter[int]()
        for end in np.flatnonzero(is_end).tolist():
            way = climb(end, known)
            known.update(way)
            steps.update(chain(*pairwise(way)))
        inner = {node for node, count in steps.items() if count > 1}
    else:
        for a, b in pairs.tolist():
            one = climb(a, set())
            other = climb(b, set(one))
            inner.update((one[: one.index(other[-1])] + other[::-1])[1:-1])
    return {(node,) for node in inner if node >= 0} | _bridges(
        [blocks[-1 - node] for node in inner if node < 0]
    )
