"""The best bound on one block that a proof can show."""

from collections.abc import Callable

from mlst_exact.kernels._native import Claim


class Evidence:
    def __init__(self, store: Callable[[bytes], int]) -> None:
        self.store = store  # keeps a piece of records, and returns its number
        self.least_cost = 0
        self.pieces: list[int] = []
        self.optimum_is_known = False  # to an engine that writes no records

    def offer(self, claim: Claim) -> None:
        if claim.least_cost > self.least_cost:
            self.least_cost, self.pieces = claim.least_cost, claim.pieces
