"""Checks relays against the definition of a plan."""

import random
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, combinations

import numpy as np

from mlst_exact.certify.routes import RouteChecks
from mlst_exact.certify.service import Routes, backbone_links, relays_heard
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
    size, paths, inner = len(relays), request.terms.connectivity, backbone_links(request, relays)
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


def _lacks(request: Request, relays: Mask, served: Mask) -> Iterator[str]:
    """The faults that no smaller set is free of, unless it is empty. The gateways are among the relays."""
    labels, wishes = request.network.labels, request.terms
    fixed = *request.force_relays, *request.roles.gateways
    yield from (f"{labels[v]!r} must relay" for v in fixed if not relays[v])
    has_demands = request.demands is not None
    if has_demands and wishes.coverage == 1:
        return
    if (request.is_plain or not relays.any()) and request.needs_no_relay(served):
        return
    heard = relays_heard(request, relays)
    for site in np.flatnonzero(served & ~relays & (heard < wishes.coverage)).tolist():
        yield f"{labels[site]!r} talks to {heard[site]} relays, not {wishes.coverage}"
    if 1 < wishes.connectivity >= relays.sum():
        yield f"it has {relays.sum()} relays, and needs more than {wishes.connectivity}"
    if (
        request.limits_hops
        and not has_demands
        and (fault := Routes(request, relays).too_far(served, wishes.max_hops or 0))
    ):
        yield fault


def check_plan(
    request: Request, relays: Mask, served: Mask | None = None, routes: RouteChecks | None = None
) -> None:
    """By default it must serve all that need it."""
    labels = request.network.labels
    for site in np.flatnonzero(relays & (~request.may_relay | request.is_gateway)).tolist():
        raise VerificationError(f"the plan fails: {labels[site]!r} cannot relay")
    relays = relays | request.is_gateway
    served = request.asked if served is None else served
    for fault in _lacks(request, relays, served):
        raise VerificationError(f"the plan fails: {fault}")
    if request.demands is None and (cut := small_cut(request, relays)) is not None:
        loss = "without " + ", ".join(repr(labels[site]) for site in cut) if cut else "as it is"
        raise VerificationError(f"the plan fails: its relays are not connected {loss}")
    for fault in routes.lacks(relays, served) if routes else ():
        raise VerificationError(f"the plan fails: {fault}")


def widest_sets(request: Request, is_hopeless: Callable[[Mask], bool]) -> Iterator[Mask]:
    """Each plan lies within one of these, or within a set that is hopeless. For a plan within a set that
    has a small cut lies within the cut and one of its sides."""
    waiting: list[Iterator[Mask]] = [iter([request.may_relay])]
    while waiting:
        relays = next(waiting[-1], None)
        if relays is None:
            waiting.pop()
        elif not is_hopeless(relays := _without_weak(request, relays)):
            if (cut := small_cut(request, relays)) is None:
                yield relays
            else:
                waiting.append(_pieces(request, relays, cut))


def _without_weak(request: Request, relays: Mask) -> Mask:
    """For K > 1, each relay talks to K others."""
    while (paths := request.terms.connectivity) > 1:
        degrees = np.bincount(backbone_links(request, relays).ravel(), minlength=len(relays))
        if (degrees[relays] >= paths).all():
            break
        relays = degrees >= paths
    return relays


def _pieces(request: Request, relays: Mask, cut: Iterable[int]) -> Iterator[Mask]:
    in_cut = request.mask(cut)
    rest = relays & ~in_cut
    leaders = component_leaders(len(relays), backbone_links(request, rest))
    for leader in set(leaders[rest].tolist()):
        yield (leaders == leader) | in_cut


def check_no_plan(request: Request, routes: RouteChecks | None = None) -> None:
    served = request.asked & (not request.terms.skips)

    def is_hopeless(relays: Mask) -> bool:
        return any(_lacks(request, relays, served))

    if routes and request.demands is not None:
        has_plan = request.terms.skips or bool(routes.is_joinable.all())
    else:
        sets = chain(
            [] if is_hopeless(request.mask(())) else [request.mask(())],
            widest_sets(request, is_hopeless),
        )
        has_plan = any(not (routes and any(routes.lacks(relays, served))) for relays in sets)
    if has_plan:
        raise VerificationError("the plan says infeasible, but a plan exists")
