"""Checks relays against the definition of a plan."""

import random
from collections.abc import Iterable, Iterator
from itertools import combinations

import numpy as np

from mlst_exact.certify.hops import far_pair
from mlst_exact.problem.arrays import Mask, component_leaders, neighbour_lists
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.request import Request

Neighbours = list[list[int]]


def _cut_from(
    neighbours: Neighbours, source: int, targets: set[int], paths: int
) -> set[int] | None:
    """Fewer than `paths` sites that part the source from the other targets, if there are such.

    By Menger's theorem, there are unless that many paths lead to distinct targets and share no
    site. `before` holds the paths found so far. A search enters a site from one that it has left,
    and leaves a site of a path only by going back along that path.
    """
    before: dict[int, int] = {}
    for _ in range(paths):
        entered, left, waiting, end = {source: source}, {source: source}, [source], None
        for site in waiting:
            for other in [*neighbours[site], site] if site in before else neighbours[site]:
                if other in entered:
                    continue
                entered[other] = site
                if other in targets and other not in before:
                    end = other
                    break
                if (onward := before.get(other, other)) not in left:
                    left[onward] = other
                    waiting.append(onward)
            if end is not None:
                break
        else:
            return entered.keys() - left.keys()
        while end is not None and end != source:
            before[end] = entered[end]
            if entered[end] == end:
                del before[end]
            end = left[entered[end]]
    return None


def small_cut(request: Request, relays: Mask) -> set[int] | None:
    """Fewer than K relays whose loss parts the others. By Even's method: such a cut parts two of
    the first K relays, or else a later one from all before it."""
    size, paths, pairs = len(relays), request.terms.connectivity, request.talking.simple_edges
    inner = pairs[relays[pairs].all(axis=1)]
    if len(set(component_leaders(size, inner)[relays].tolist())) > 1:
        return set()
    if paths == 1:
        return None
    # In a random order the earlier relays lie all around, so the paths are short even on a ring.
    neighbours, order = neighbour_lists(size, inner), np.flatnonzero(relays).tolist()
    random.Random(0).shuffle(order)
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


def _lacks(request: Request, relays: Mask) -> Iterator[str]:
    """The faults that no smaller set is free of."""
    labels, wishes, pairs = request.network.labels, request.terms, request.talking.simple_edges
    yield from (f"{labels[v]!r} must relay" for v in request.force_relays if not relays[v])
    if request.needs_no_relay:
        return
    heard = np.bincount(pairs[relays[pairs[:, ::-1]]], minlength=len(relays))
    for site in np.flatnonzero(~relays & (heard < wishes.coverage)).tolist():
        yield f"{labels[site]!r} talks to {heard[site]} relays, not {wishes.coverage}"
    if 1 < wishes.connectivity >= relays.sum():
        yield f"it has {relays.sum()} relays, and needs more than {wishes.connectivity}"
    if wishes.max_hops and (pair := far_pair(pairs, relays, wishes.max_hops)):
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
