"""Bars the sites that are dearer than a known plan, so that their costs drown no other."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from mlst_exact.problem.arrays import Mask, Reals
from mlst_exact.problem.scaling import Scaling, as_written
from mlst_exact.problem.statement import Number

# Every engine tells apart the totals of so many steps.
MODEST_TOTAL = 2**30
# Rounded weights that a store knows are kept, unless one is so many times a known plan's cost.
DROWNING = 1e4
FAR_ABOVE = 100
Suffices = Callable[[Mask], bool]  # whether a plan lies within these sites


@dataclass(frozen=True)
class Pricing:
    scaling: Scaling
    barred: Mask  # in no cheapest plan, or in none at all
    known: Mask  # sites that are not barred, and hold a plan if any do


def _cheap_sites(costs: Reals, allowed: Mask, suffices: Suffices) -> Mask:
    """The sites up to the least cost at which they hold a plan. So every plan pays that cost, and
    this one at most so much at each site. All, if that would bar none."""
    ordered = np.sort(costs[allowed])
    # A level is worth a try only if some site costs more than all up to that level.
    is_last = np.append(ordered[1:] > ordered[:-1], False)[: len(ordered)]
    levels = ordered[is_last & (np.cumsum(ordered) < ordered.max(initial=0))].tolist()

    def holds_a_plan(level: float) -> bool:
        return suffices(allowed & (costs <= level))

    if not levels or not holds_a_plan(levels[-1]):
        return allowed
    least = levels[bisect_left(levels, True, hi=len(levels) - 1, key=holds_a_plan)]
    return allowed & (costs <= float(least))


def _capped(weights: Sequence[Number], sign: int, leaves: Mask, ceiling: Number) -> Scaling:
    capped, won = list(weights), Fraction(0)
    for at, weight in enumerate(weights):
        if abs(weight) > ceiling and not leaves[at]:
            capped[at] = (ceiling if isinstance(weight, int) else float(ceiling)) * (
                1 if weight > 0 else -1
            )
            won += (as_written(weight) - as_written(capped[at])) * (sign * weight > 0)
    scaling = Scaling.ranking(capped, sign, leaves)
    return replace(scaling, settled=scaling.settled + won)


def ceiling_above(
    weights: Sequence[Number], sign: int, is_leaf: Mask, forced: Sequence[int]
) -> Number | None:
    """A figure just above this answer's loss. None unless some weight is far above that."""
    gains = sign * np.array(weights, dtype=float)
    gains[list(forced)] = 0
    loss = math.fsum(np.abs(gains[(gains > 0) != is_leaf]))
    if loss * FAR_ABOVE >= np.abs(gains).max():
        return None
    if not loss:  # and any loss must still count
        return float(np.abs(gains[gains != 0]).min())
    ceiling: Number = 10 ** math.ceil(math.log10(2 * loss))
    return ceiling


def priced(
    weights: Sequence[Number],
    sign: int,
    leaves: Mask,
    suffices: Suffices | None,
    is_recorded: bool = False,
    ceiling: Number | None = None,
) -> Pricing:
    """`leaves` cannot relay. Without `suffices`, no further site is barred. A proof or a store
    records the steps, which therefore stay in proportion to the weights wherever they can. With a
    `ceiling`, which some answer's loss is below, no weight counts for more than that."""
    if ceiling is not None:
        return Pricing(_capped(weights, sign, leaves, ceiling), leaves, ~leaves)
    exact = Scaling.exact(weights, sign)
    if exact and (is_recorded or np.abs(exact.weights).sum() < MODEST_TOTAL):
        return Pricing(exact, leaves, ~leaves)
    costs = sign * np.array(weights, dtype=float)
    known = ~leaves
    if suffices and (costs[known] >= 0).all():
        known = _cheap_sites(costs, known, suffices)
    # The margin is for the rounding of this sum.
    enough = float(np.abs(costs[known]).sum()) * (1 + 1e-9)
    if is_recorded and costs.max() <= DROWNING * enough:
        return Pricing(Scaling.of(weights, sign), leaves, ~leaves)
    barred = leaves | (costs > enough)
    return Pricing(Scaling.ranking(weights, sign, barred), barred, known)
