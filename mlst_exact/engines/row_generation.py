"""Solves the known rows of the wishes on HiGHS, and adds those that its answer misses."""

import math
from itertools import chain
from typing import Any

import numpy as np

from mlst_exact.kernels._native import CoveringRow, Separator, stated_rows
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search

# HiGHS tells apart totals of so many steps, with its tolerances to spare.
MOST_TOTAL = 2**24
# While rows are still missing, an answer this near the bound shows them as well as the best.
LOOSE_GAPS = (1e-2, 1e-3)
NEAR_HOPS, MOST_FREE = 5, 0.25


def fits_highs(instance: Instance) -> bool:
    return int(instance.weights[instance.undecided].sum()) < MOST_TOTAL


def _add(highs: Any, rows: list[CoveringRow]) -> None:
    terms = []
    for row in rows:
        terms.append(own := dict.fromkeys(row.members, 1))
        for site in row.extras if row.factor else ():
            own |= {site: own.get(site, 0) + row.factor} if site >= 0 else {}
    lengths = list(map(len, terms))
    highs.addRows(
        len(rows),
        np.array([row.need for row in rows], dtype=float),
        np.full(len(rows), math.inf),
        sum(lengths),
        np.cumsum([0, *lengths[:-1]], dtype=np.int32),
        np.fromiter(chain.from_iterable(terms), np.int32),
        np.fromiter(chain.from_iterable(own.values() for own in terms), float),
    )


class _Rounds:
    def __init__(self, search: Search) -> None:
        import highspy

        instance, size = search.instance, search.instance.size
        self.search, self.separator = search, Separator(instance.native, search.seed)
        self.highs, self.columns = highspy.Highs(), np.arange(size, dtype=np.int32)
        self.is_whole = True  # else some sites are held, and a bound says nothing
        costs = np.where(instance.undecided, instance.weights, 0).astype(float)
        self.highs.silent()
        self.highs.addVars(size, np.zeros(size), np.ones(size))
        self.highs.changeColsCost(size, self.columns, costs)
        self.highs.changeColsIntegrality(size, self.columns, np.ones(size, dtype=np.uint8))
        self.highs.setOptionValue("mip_abs_gap", 0.99)
        self.highs.cbMipInterrupt += self._watch
        self.highs.cbSimplexInterrupt += self._poll
        _add(self.highs, stated_rows(instance.native))

    def _raise_bound(self, cost: float) -> None:
        if self.is_whole and math.isfinite(cost):
            least = math.ceil(cost - 1e-3 - 1e-8 * cost)
            self.search.best.tighten(self.search.instance.total_weight - least)

    def _poll(self, event: Any) -> None:
        event.data_in.user_interrupt = self.search.must_stop()

    def _watch(self, event: Any) -> None:
        self._raise_bound(event.data_out.mip_dual_bound)
        self._poll(event)

    def solve(self, gap: float, free: Mask, held: Mask) -> tuple[Mask, list[CoveringRow]] | None:
        """The cheapest relays that are as `held` where not free, and the rows that they miss."""
        from highspy import HighsModelStatus

        highs, search, instance = self.highs, self.search, self.search.instance
        self.is_whole = bool(free.all())
        least, most = np.where(free, [instance.required, ~instance.forced_leaves], held).astype(
            float
        )
        highs.changeColsBounds(instance.size, self.columns, least, most)
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("time_limit", highs.getRunTime() + min(search.budget.remaining, 1e9))
        highs.run()
        search.count("rounds")
        if self.is_whole and highs.getModelStatus() == HighsModelStatus.kInfeasible:
            search.best.tighten(search.best.value)  # one relay alone is the only plan
        if highs.getModelStatus() != HighsModelStatus.kOptimal:
            return None
        self._raise_bound(highs.getInfo().mip_dual_bound)
        relays = np.array(highs.getSolution().col_value) > 0.5
        plan, rows = self.separator.repaired(relays, search.budget)
        if plan is not None:
            search.best.offer_backbone(plan)
        _add(highs, rows)
        return relays, rows

    def mend(self, relays: Mask, rows: list[CoveringRow]) -> None:
        """Solves again near the missed rows alone, which is quick and often ends at the bound."""
        instance, free = self.search.instance, np.zeros_like(relays)
        while rows and not self.search.must_stop():
            near = np.zeros_like(relays)
            near[list(chain.from_iterable(row.members for row in rows))] = True
            for _ in range(NEAR_HOPS):
                near |= instance.neighbour_counts(near) > 0
            free |= near
            if free.mean() > MOST_FREE or not (found := self.solve(0, free, relays)):
                return
            relays, rows = found


def generate_rows(search: Search) -> None:
    rounds, gaps = _Rounds(search), [*LOOSE_GAPS, 0.0]
    everywhere = np.ones(search.instance.size, dtype=bool)
    while not search.must_stop() and (found := rounds.solve(gaps[0], everywhere, everywhere)):
        missed = len(found[1])
        if not missed and len(gaps) == 1:
            return
        rounds.mend(*found)
        if missed <= gaps[0] * search.instance.size / 4 and len(gaps) > 1:
            del gaps[0]
