"""Sets of vertices as bit masks, and whether a few vertices can meet every one of them."""

from collections.abc import Iterator

from mlst_exact.certify.work import Allowance


def members(vertices: int) -> Iterator[int]:
    while vertices:
        lowest = vertices & -vertices
        yield lowest.bit_length() - 1
        vertices ^= lowest


def can_hit(rows: list[int], allowed: int, picks: int, work: Allowance) -> bool:
    """Whether so many of the allowed vertices can meet every row."""
    if not rows or picks <= 0:
        return not rows
    work.spend(len(rows))
    for vertex in members(allowed & rows[0]):
        bit = 1 << vertex
        allowed ^= bit  # the sets that hold it are tried now
        if picks == 2:
            found = one_can_hit(rows, bit, allowed, work)
        else:
            found = can_hit([row for row in rows if not row & bit], allowed, picks - 1, work)
        if found:
            return True
    return False


def one_can_hit(rows: list[int], taken: int, allowed: int, work: Allowance) -> bool:
    """Whether at most one allowed vertex can meet every row that `taken` misses."""
    for count, row in enumerate(rows):
        if not row & taken and not (allowed := allowed & row):
            work.spend(count)
            return False
    return True
