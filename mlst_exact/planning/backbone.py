"""A plan with no further wish is a connected dominating set, which `auto` finds."""

from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Ints, Mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.request import Request
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings


def backbone_problem(request: Request, costs: Ints, barred: Mask) -> Statement:
    """A forced relay is paid for anyway, so it weighs nothing, and any backbone can take it in."""
    weights = costs * ~request.mask(request.force_relays)
    listed = None if (weights == 1).all() else weights.tolist()
    return Statement(
        request.talking, weights=listed, forced_leaves=tuple(barred.nonzero()[0].tolist())
    )


class BackboneSearch:
    def __init__(
        self,
        request: Request,
        instance: Instance,
        settings: Settings,
        budget: Budget,
        proof: PathLike | None = None,
    ) -> None:
        self._forced = request.mask(request.force_relays)
        self._total = instance.total_weight
        statement = backbone_problem(request, instance.weights, instance.forced_leaves)
        self.job = Job(statement, settings, proof, budget)
        self.reason: str | None = None

    def run(self) -> list[str]:
        """Returns its caveats."""
        self.job.run()
        return self.job.caveats

    def give_up(self, reason: str) -> list[str]:
        self.job.give_up(reason)
        return self.job.caveats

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
