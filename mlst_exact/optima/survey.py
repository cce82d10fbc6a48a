"""The optima of one problem: their list, and the vertices on which they all agree."""

from collections.abc import Hashable, Iterator
from typing import Annotated

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.optima.listing import narrowed, widest_optima
from mlst_exact.optima.oracle import Oracle, Unanswered
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.errors import NO_MEMORY
from mlst_exact.problem.options import Range, checked_value
from mlst_exact.problem.scaling import TOO_WIDE
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.settings import Settings

INTERRUPTED = "it was interrupted"


class Survey:
    def __init__(self, statement: Statement, settings: Settings, limit: int | None) -> None:
        self._limit = (
            limit if limit is None else checked_value("limit", limit, Annotated[int, Range(0)])
        )
        self._oracle, self._labels = Oracle(statement, settings), statement.network.labels
        self._seconds = settings.time_limit
        instance = self._oracle.instance
        self.obstacle = obstacle(instance, self._labels)
        if instance.forced_leaves.all():
            self.obstacle = "all vertices are forced leaves"
        self.first: Mask | None = None
        self.cut_short: str | None = None  # why the list is not known to be whole
        self.unsettled: str | None = None  # why not all vertices have their role

    def labels_of(self, vertices: Mask) -> list[Hashable]:
        return [self._labels[vertex] for vertex in np.flatnonzero(vertices).tolist()]

    def _first_optimum(self) -> Mask:
        oracle, instance = self._oracle, self._oracle.instance
        if self.first is None:
            found = oracle.cheapest(instance.weights, instance.forced_leaves)
            assert found is not None
            residues = oracle.scaling.residues
            takes_a_price_for_free = residues is not None and residues[instance.costless].any()
            if takes_a_price_for_free or not oracle.scaling.is_sharp(oracle.cost(found)):
                raise Unanswered(TOO_WIDE)
            self.first = found
        return self.first

    def optima(self, pauses: bool = True) -> Iterator[Mask]:
        """If it `pauses`, the clock stands still while the caller has the turn."""
        oracle, count = self._oracle, 0
        oracle.budget = Budget(self._seconds)
        if self.cut_short == INTERRUPTED:
            yield from [] if self.first is None else [self.first]
            return
        try:
            for widest in () if self.obstacle else widest_optima(oracle, self._first_optimum()):
                for chosen in narrowed(oracle, widest):
                    if count == self._limit:
                        self.cut_short = f"there are more than the limit of {count}"
                        return
                    count += 1
                    self._seconds = oracle.budget.remaining
                    yield chosen
                    if pauses:
                        oracle.budget = Budget(self._seconds)
        except Unanswered as reason:
            self.cut_short = str(reason)
        except MemoryError:
            self.cut_short = NO_MEMORY

    def roles(self) -> tuple[Mask, Mask]:
        """The vertices that are proved to be in every optimum, and in none. After the first
        optimum, this leaves half of the time for the list. After Ctrl-C, that has only the first."""
        oracle, instance = self._oracle, self._oracle.instance
        outside = instance.forced_leaves
        held = inside = instance.native.blocks(~outside)[0]
        settled, whole = inside | outside, Budget(self._seconds)
        try:
            oracle.budget = whole
            held = self._first_optimum()
            oracle.budget = whole.slice(whole.remaining / 2)
            doubted = ~settled & ~instance.costless
            while (other := oracle.rival(held, inside, outside, doubted)) is not None:
                doubted &= other == held
            settled |= doubted
            for vertex in np.flatnonzero(instance.costless & ~inside).tolist():
                if not instance.is_backbone(held & (np.arange(instance.size) != vertex)):
                    settled[vertex] = oracle.flipped(held, inside, outside, vertex) is None
        except Unanswered as reason:
            self.unsettled = str(reason)
        except MemoryError:
            self.unsettled = NO_MEMORY
        except KeyboardInterrupt:
            self.unsettled = self.cut_short = INTERRUPTED
        self._seconds = whole.remaining
        return settled & held, settled & ~held
