"""The costs and the worths of sites, and exact sums of them."""

import math
from collections.abc import Container, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.roles import site_of
from mlst_exact.problem.scaling import as_written
from mlst_exact.problem.statement import Number, WeightSource, as_number, is_number

WRITTEN_DIGITS, QUOTIENT_LEEWAY = 14, Fraction(1, 2**50)


def amounts_of(
    network: Network, source: WeightSource, noun: str, optional: Container[int]
) -> list[Number | None] | None:
    """By site. The optional sites need none."""
    if source is None:
        return None
    given: dict[int, Any]
    if isinstance(source, str):
        if source not in network.vertex_data:
            known = ", ".join(map(str, network.vertex_data)) or "none"
            raise InputError(f"no site has the {noun} {source!r} (they have: {known})")
        given = network.vertex_data[source]
    elif hasattr(source, "items"):
        given = {site_of(network, label, f"a {noun}"): value for label, value in source.items()}
    else:
        raise InputError(f"{noun} must be the name of a node attribute, or a mapping from sites")
    amounts: list[Number | None] = []
    for site, label in enumerate(network.labels):
        if site in optional and not is_number(given.get(site)):
            amounts.append(None)
            continue
        if given.get(site) is None:
            raise InputError(f"site {label!r} has no {noun}")
        amounts.append(number := as_number(given[site], f"the {noun} of site {label!r}"))
        if number < 0:
            raise InputError(f"the {noun} of site {label!r} is negative: {number}")
    return amounts


def in_whole_steps(numbers: Sequence[Number]) -> tuple[list[int], int]:
    """Exactly as they are written, and the number of steps in one."""
    exact = {own: as_written(own) for own in {own for own in numbers if not isinstance(own, int)}}
    scale = math.lcm(*(own.denominator for own in exact.values()))
    steps = {own: int(fraction * scale) for own, fraction in exact.items()}
    return [own * scale if isinstance(own, int) else steps[own] for own in numbers], scale


def written_sum(numbers: Sequence[Number]) -> Number:
    """So that 0.1 and 0.2 come to 0.3."""
    steps, scale = in_whole_steps(numbers)
    return sum(steps) if all(isinstance(own, int) for own in numbers) else sum(steps) / scale


def least_fraction(share: float) -> Fraction:
    """A share with as many digits as a float holds is a quotient, such as 5 / 6, and may have been
    rounded up."""
    is_written = len(Decimal(repr(share)).as_tuple().digits) <= WRITTEN_DIGITS
    return as_written(share) * (1 if is_written else 1 - QUOTIENT_LEEWAY)
