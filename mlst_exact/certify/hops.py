"""Finds two sites that have no route within the hop limit."""

from collections.abc import Callable, Iterator

import numpy as np

from mlst_exact.problem.arrays import Edges, Ints, Mask

WORDS_AT_ONCE = 1 << 22
# On more sites, searches from a few relays first settle most pairs.
MOST_WITHOUT_PIVOTS, PIVOTS, TILE = 1000, 24, 128
LAYERS = 40
FEW_HOPS = 32  # within which the sweeps are cheaper than sums over the pairs


def _hops_from_pivots(arcs: Edges, relays: Mask) -> Iterator[Ints]:
    """Each is far from the earlier ones, but every third is amid them."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size, relayed = len(relays), arcs[relays[arcs[:, 0]]]
    matrix = csr_array((np.ones(len(relayed)), tuple(relayed.T)), shape=(size, size))
    merit, unused = np.bincount(arcs[:, 0], minlength=size), np.flatnonzero(relays)
    nearest, furthest = np.full(size, size), np.zeros(size, dtype=int)
    for turn in range(min(PIVOTS, len(unused))):
        pivot = unused[merit[unused].argmax()]
        hops = np.minimum(dijkstra(matrix, indices=pivot), size).astype(np.int32)
        yield hops
        nearest, furthest = np.minimum(nearest, hops), np.maximum(furthest, hops)
        merit, unused = -furthest if turn % 3 == 2 else nearest, unused[unused != pivot]


def _doubtful(arcs: Edges, relays: Mask, limit: int, sites: Ints) -> Ints:
    """Any far pair has one of these sites, since a route may pass any relay."""
    rows: list[Ints] = []
    for hops in _hops_from_pivots(arcs, relays):
        sites, rows = sites[hops[sites] + hops[sites].max() > limit], [*rows, hops]
        if not len(sites):
            break
    if limit <= FEW_HOPS or not rows or not len(sites):
        return np.asarray(sites)
    table = np.array(rows)
    sites = sites[np.lexsort((table[0, sites], table[:, sites].argmin(axis=0)))]
    table, starts = table[:, sites], np.arange(0, len(sites), TILE)
    worst, doubtful = np.maximum.reduceat(table, starts, axis=1), []
    for tile, start in enumerate(starts.tolist()):
        open_tiles = (worst[:, [tile]] + worst).min(axis=0) > limit
        others = table[:, open_tiles.repeat(TILE)[: len(sites)]]
        least = np.full((len(sites[start : start + TILE]), others.shape[1]), limit + 1, np.int32)
        for own, theirs in zip(table[:, start : start + TILE], others, strict=True):
            np.minimum(least, own[:, None] + theirs, out=least)
        doubtful.append(sites[start : start + TILE][(least > limit).any(axis=1)])
    return np.concatenate(doubtful)


def _spreading(arcs: Edges) -> Callable[[Ints], bool]:
    """A function that passes each tail's bits to its heads, and says whether any was new. Whole
    layers of first arcs, second arcs and so on are far quicker than NumPy's sums by segment."""
    degrees = np.bincount(arcs[:, 1])
    heads = np.argsort(-degrees, kind="stable")[: np.count_nonzero(degrees)]
    tails, starts = arcs[np.argsort(arcs[:, 1]), 0], (np.cumsum(degrees) - degrees)[heads]
    layers = [
        tails[starts[degrees[heads] > layer] + layer]
        for layer in range(min(LAYERS, degrees.max(initial=0)))
    ]
    ends = (starts + degrees[heads])[degrees[heads] > LAYERS].tolist()
    rests = [tails[start + LAYERS : end] for start, end in zip(starts.tolist(), ends, strict=False)]

    def spread(reached: Ints) -> bool:
        before = reached[heads]
        wider = before.copy()
        for layer in layers:
            wider[: len(layer)] |= reached[layer]
        for hub, rest in enumerate(rests):
            wider[hub] |= np.bitwise_or.reduce(reached[rest])
        reached[heads] = wider
        return not np.array_equal(wider, before)

    return spread


def far_pair(
    pairs: Edges, relays: Mask, limit: int, ends: Mask | None = None
) -> tuple[int, int] | None:
    """Among the ends, by default all sites. Many searches run at once, a bit for each."""
    size, arcs = len(relays), np.concatenate([pairs, pairs[:, ::-1]])
    sites = np.arange(size) if ends is None else np.flatnonzero(ends)
    doubtful = (
        _doubtful(arcs, relays, limit, sites)
        if size > MOST_WITHOUT_PIVOTS < 2 * len(sites)
        else sites
    )
    relayed = arcs[relays[arcs[:, 0]]]
    spread = _spreading(relayed)
    near = np.concatenate([arcs, np.arange(size).repeat(2).reshape(-1, 2)])
    at_once = 64 * max(WORDS_AT_ONCE // (len(relayed) + size), 1)
    for first in range(0, len(doubtful), at_once):
        sources, bit_of = doubtful[first : first + at_once], np.full(size, -1)
        bit_of[sources] = np.arange(len(sources))
        own = near[bit_of[near[:, 0]] >= 0]
        bits, reached = bit_of[own[:, 0]], np.zeros((size, -(-len(sources) // 64)), dtype="<u8")
        np.bitwise_or.at(reached, (own[:, 1], bits // 64), 1 << (bits % 64).astype(np.uint64))
        for _ in range(limit - 1):
            if not spread(reached):
                break
        for site in sites[np.bitwise_count(reached[sites]).sum(axis=1) < len(sources)].tolist():
            heard = np.unpackbits(reached[site].view(np.uint8), bitorder="little")
            return site, int(sources[heard.argmin()])
    return None
