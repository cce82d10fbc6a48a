"""The largest sets of sites that all suit each other."""

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Mask


def as_bits(row: Mask) -> int:
    return int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little")


def _coloured(suits: list[int], left: int) -> list[tuple[int, int]]:
    """Greedily, by ascending colour. A clique has at most one vertex of each."""
    order, colour = [], 0
    while left:
        colour, free = colour + 1, left
        while free:
            vertex = free.bit_length() - 1
            order.append((colour, vertex))
            left ^= 1 << vertex
            free &= left & ~suits[vertex]
    return order


def largest_cliques(
    suits: list[int], least: int, budget: Budget, wants_all: bool
) -> tuple[list[list[int]], bool]:
    """Those of at least so many vertices, after Tomita and Seki, and whether the search has ended. Once
    the budget has, it only finishes the clique in hand."""
    found: list[list[int]] = []
    everyone, clique, has_one = (1 << len(suits)) - 1, list[int](), False
    stack = [(_coloured(suits, everyone), everyone)]
    while stack:
        order, left = stack.pop()
        del clique[len(stack) :]
        if not order or len(clique) + order[-1][0] < least:
            has_one = True
            continue
        if budget.expired and has_one:
            return found, False
        vertex = order.pop()[1]
        clique.append(vertex)
        stack.append((order, left ^ 1 << vertex))
        if onward := left & suits[vertex] & ~(1 << vertex):
            stack.append((_coloured(suits, onward), onward))
            continue
        has_one = True
        if len(clique) >= least:
            found = [*(own for own in found if len(own) == len(clique)), clique.copy()]
            least = len(clique) + (not wants_all)
    return found, True
