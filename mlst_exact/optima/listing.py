"""Lists the optima, by splitting them into families that each have one known member."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mlst_exact.optima.oracle import Oracle
from mlst_exact.problem.arrays import Ints, Mask

# Large families come first, as they split without a solve. Beyond this the listing goes depth-first.
MOST_BYTES = 1 << 26


@dataclass
class _Family:
    """The optima that hold `inside` and avoid `outside`."""

    member: Mask
    inside: Mask
    outside: Mask
    untried: Ints  # the member's vertices that another might replace


def _exchanged(oracle: Oracle, family: _Family) -> Mask | None:
    """A member that differs in one vertex."""
    instance, member = oracle.instance, family.member
    weights = instance.weights
    while len(family.untried):
        oracle.require_time()
        vertex, family.untried = family.untried[0], family.untried[1:]
        around = instance.neighbours(vertex)
        near = np.unique(np.concatenate([around, *map(instance.neighbours, around)]))
        trial = member.copy()
        trial[vertex] = False
        for other in near[(weights[near] == weights[vertex]) & ~(member | family.outside)[near]]:
            trial[other] = True
            if instance.is_backbone(trial):
                return trial
            trial[other] = False
    return None


def widest_optima(oracle: Oracle, first: Mask) -> Iterator[Mask]:
    """Each optimum that holds all vertices of weight zero, starting with this one."""
    instance = oracle.instance
    inside = instance.costless | instance.native.blocks(~instance.forced_leaves)[0]
    families = deque(
        [_Family(first, inside, instance.forced_leaves, np.flatnonzero(first & ~inside))]
    )
    stubborn: list[_Family] = []  # no exchange splits them, so each needs a solve
    yield first
    while families or stubborn:
        oracle.require_time()
        is_crowded = (len(families) + len(stubborn)) * (1000 + 8 * instance.size) > MOST_BYTES
        if stubborn and (is_crowded or not families):
            family = stubborn.pop()
            other = oracle.rival(
                family.member, family.inside, family.outside, family.member & ~family.inside
            )
        else:
            family = families.pop() if is_crowded else families.popleft()
            if (other := _exchanged(oracle, family)) is None:
                stubborn.append(family)
        if other is None:
            continue
        member, inside, outside = family.member, family.inside, family.outside
        yield other
        lost = np.arange(instance.size) == np.argmax(member & ~other)
        families.append(
            _Family(member, inside | lost, outside, family.untried[~lost[family.untried]])
        )
        families.append(_Family(other, inside, outside | lost, np.flatnonzero(other & ~inside)))


def narrowed(oracle: Oracle, widest: Mask) -> Iterator[Mask]:
    """The set itself, and each that lacks only vertices of weight zero. Every set between a backbone
    and this one is a backbone, so they can be dropped one at a time, in ascending order."""
    instance = oracle.instance
    free = np.flatnonzero(instance.costless)
    chosen, dropped, position = widest.copy(), list[int](), 0
    yield widest
    while position < len(free) or dropped:
        oracle.require_time()
        if position == len(free):
            position = dropped.pop()
            chosen[free[position]] = True
        else:
            chosen[free[position]] = False
            if instance.is_backbone(chosen):
                dropped.append(position)
                yield chosen.copy()
            else:
                chosen[free[position]] = True
        position += 1
