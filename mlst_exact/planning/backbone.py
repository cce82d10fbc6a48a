"""A plan with no further wish is a connected dominating set, which `auto` finds."""

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Ints, Mask
from mlst_exact.problem.request import Request
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings


class BackboneSearch:
    """A forced relay is paid for anyway, so it weighs nothing, and any backbone can take it in."""

    def __init__(self, request: Request, costs: Ints, settings: Settings, budget: Budget) -> None:
        self._forced = request.mask(request.force_relays)
        self._total = int(costs.sum())
        weights = None if (costs * ~self._forced == 1).all() else (costs * ~self._forced).tolist()
        statement = Statement(request.talking, weights=weights, forced_leaves=request.force_leaves)
        self.job = Job(statement, settings, budget=budget)
        self.reason: str | None = None

    def run(self) -> None:
        self.job.run()

    @property
    def has_answer(self) -> bool:
        return self.job.has_answer

    def standing(self) -> tuple[int, int]:
        value, bound = self.job.standing()
        return self._total - int(value), self._total - int(bound)

    def answer(self) -> tuple[Mask, int, dict[str, object]]:
        """The relays, a bound on their cost, and statistics."""
        result = self.job.result()
        self.reason, stats = result.reason, result.stats
        stats.pop("trace")
        return ~result._is_leaf | self._forced, self._total - int(result.bound or 0), stats
