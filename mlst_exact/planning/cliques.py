"""The largest sets of sites that all suit each other."""

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Mask


def as_bits(row: Mask) -> int:
    return int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little")


def _coloured(suits: list[int], worths: list[int], left: int) -> list[tuple[int, int]]:
    """Greedily, each with a bound on the cliques up to it, which have at most one vertex of a colour."""
    order, below = [], 0
    while left:
        most, free = 0, left
        while free:
            vertex = free.bit_length() - 1
            most = max(most, worths[vertex])
            order.append((below + most, vertex))
            left ^= 1 << vertex
            free &= left & ~suits[vertex]
        below += most
    return order


def largest_cliques(
    suits: list[int], worths: list[int], least: int, budget: Budget, wants_all: bool
) -> tuple[list[list[int]], bool]:
    """Those worth at least so much, after Tomita and Seki, and whether the search has ended. Once
    the budget has, it only finishes the clique in hand."""
    found: list[list[int]] = []
    everyone, clique, has_one = (1 << len(suits)) - 1, list[int](), False
    stack = [(_coloured(suits, worths, everyone), everyone)]
    while stack:
        order, left = stack.pop()
        del clique[len(stack) :]
        worth = sum(worths[own] for own in clique)
        if not order or worth + order[-1][0] < least:
            has_one = True
            continue
        if budget.expired and has_one:
            return found, False
        vertex = order.pop()[1]
        clique.append(vertex)
        stack.append((order, left ^ 1 << vertex))
        if onward := left & suits[vertex] & ~(1 << vertex):
            stack.append((_coloured(suits, worths, onward), onward))
            continue
        has_one = True
        if (worth := worth + worths[vertex]) >= least:
            found = [*(found if wants_all and worth == least else ()), clique.copy()]
            least = worth + (not wants_all)
    return found, True
