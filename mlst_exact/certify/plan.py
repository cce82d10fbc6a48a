"""Checks relays against the definition of a plan."""

from collections import deque
from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from mlst_exact.problem.arrays import Mask, component_leaders, neighbour_lists
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.request import Request

Neighbours = list[list[int]]
WORDS_AT_ONCE = 1 << 22


def _cut_from(
    neighbours: Neighbours, source: int, targets: set[int], paths: int
) -> set[int] | None:
    """Fewer than `paths` sites that part the source from the other targets, if there are such.

    By Menger's theorem, there are unless that many paths lead to distinct targets and share no
    site. A step is a site and whether it is being left; `before` holds the paths found so far.
    """
    before: dict[int, int] = {}
    for _ in range(paths):
        start = source, True
        parent, waiting = {start: start}, deque([start])
        while waiting:
            site, leaving = step = waiting.popleft()
            if leaving:
                onward = [(other, False) for other in neighbours[site] if other != source]
                onward += [(site, False)] * (site in before)
            elif site in targets and site not in before:
                break
            else:
                onward = [(before.get(site, site), True)]
            for following in onward:
                if following not in parent:
                    parent[following] = step
                    waiting.append(following)
        else:
            return {site for site, _ in parent if (site, True) not in parent}
        while step != start:
            (site, leaving), step = step, parent[step]
            if not leaving:
                before[site] = step[0]
                if step[0] == site:
                    del before[site]
    return None


def small_cut(request: Request, relays: Mask) -> set[int] | None:
    """Fewer than K relays whose loss parts the others. By Even's method: such a cut parts two of
    the first K relays, or else a later one from all before it."""
    size, paths, pairs = len(relays), request.wishes.connectivity, request.talking.simple_edges
    inner = pairs[relays[pairs].all(axis=1)]
    if len(set(component_leaders(size, inner)[relays].tolist())) > 1:
        return set()
    if paths == 1:
        return None
    neighbours, order = neighbour_lists(size, inner), np.flatnonzero(relays)[:1].tolist()
    seen = set(order)
    for site in order:
        order += [other for other in neighbours[site] if other not in seen]
        seen.update(neighbours[site])
    for first, second in combinations(order[:paths], 2):
        around = set(neighbours[second])
        if first not in around and (cut := _cut_from(neighbours, first, around, paths)):
            return cut
    earlier = set(order[:paths])
    for site in order[paths:]:
        is_plain = len(earlier.intersection(neighbours[site])) >= paths
        if not is_plain and (cut := _cut_from(neighbours, site, earlier, paths)):
            return cut
        earlier.add(site)
    return None


def far_pair(request: Request, relays: Mask) -> tuple[int, int] | None:
    """Two sites with no route within the hop limit. Many searches run at once, a bit for each."""
    size, limit, pairs = len(relays), request.wishes.max_hops, request.talking.simple_edges
    if limit is None:
        return None
    arcs = np.concatenate([pairs, pairs[:, ::-1]])
    relayed = arcs[relays[arcs[:, 0]]]
    relayed = relayed[np.argsort(relayed[:, 1])]
    heads, starts = np.unique(relayed[:, 1], return_index=True)
    batch = 64 * max(WORDS_AT_ONCE // (len(relayed) + size), 1)
    for first in range(0, size, batch):
        count = min(batch, size - first)
        near = np.concatenate([arcs, np.arange(size).repeat(2).reshape(-1, 2)]) - (first, 0)
        sources, sites = near[(near[:, 0] >= 0) & (near[:, 0] < count)].T
        reached = np.zeros((size, -(-count // 64)), dtype="<u8")
        np.bitwise_or.at(reached, (sites, sources // 64), 1 << (sources % 64).astype(np.uint64))
        for _ in range(limit - 1 if len(heads) else 0):
            wider = reached[heads] | np.bitwise_or.reduceat(reached[relayed[:, 0]], starts)
            if np.array_equal(wider, reached[heads]):
                break
            reached[heads] = wider
        for site in np.flatnonzero(np.bitwise_count(reached).sum(axis=1) < count).tolist():
            bits = np.unpackbits(reached[site].view(np.uint8), bitorder="little")
            return site, first + int(bits.argmin())
    return None


def _lacks(request: Request, relays: Mask) -> Iterator[str]:
    """The faults that no smaller set is free of."""
    labels, wishes, pairs = request.network.labels, request.wishes, request.talking.simple_edges
    yield from (f"{labels[v]!r} must relay" for v in request.force_relays if not relays[v])
    if request.needs_no_relay:
        return
    heard = np.bincount(pairs[relays[pairs[:, ::-1]]], minlength=len(relays))
    for site in np.flatnonzero(~relays & (heard < wishes.coverage)).tolist():
        yield f"{labels[site]!r} talks to {heard[site]} relays, not {wishes.coverage}"
    if 1 < wishes.connectivity >= relays.sum():
        yield f"it has {relays.sum()} relays, and needs more than {wishes.connectivity}"
    if pair := far_pair(request, relays):
        yield f"{labels[pair[0]]!r} and {labels[pair[1]]!r} are over {wishes.max_hops} hops apart"


def check_plan(request: Request, relays: Mask) -> None:
    labels = request.network.labels
    for site in request.force_leaves:
        if relays[site]:
            raise VerificationError(f"the plan fails: {labels[site]!r} cannot relay")
    for fault in _lacks(request, relays):
        raise VerificationError(f"the plan fails: {fault}")
    if (cut := small_cut(request, relays)) is not None:
        loss = "without " + ", ".join(repr(labels[site]) for site in cut) if cut else "as it is"
        raise VerificationError(f"the plan fails: its relays are not connected {loss}")


def _pieces(request: Request, relays: Mask, cut: Iterable[int]) -> Iterator[Mask]:
    pairs, in_cut = request.talking.simple_edges, request.mask(cut)
    rest = relays & ~in_cut
    leaders = component_leaders(len(relays), pairs[rest[pairs].all(axis=1)])
    for leader in set(leaders[rest].tolist()):
        yield (leaders == leader) | in_cut


def check_no_plan(request: Request) -> None:
    """A plan within a set that has a small cut lies within the cut and one of its sides."""
    waiting = [~request.mask(request.force_leaves)]
    while waiting:
        relays = waiting.pop()
        if any(_lacks(request, relays)):
            continue
        cut = small_cut(request, relays)
        if cut is None:
            raise VerificationError("the plan says infeasible, but a plan exists")
        waiting += _pieces(request, relays, cut)
