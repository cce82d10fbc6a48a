"""What tables and profiles read from a batch's DataFrame."""

from functools import cached_property
from typing import Any

from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import MAXIMISED

NUMBERS = ("value", "bound", "seconds", "cpu_seconds", "vertices", "edges")
# Runs are compared if they agree in these.
QUESTION = ("graph", "fingerprint", "objective", "weight", "components")
COUNTS = ("stats.nodes", "stats.subproblems")


class Runs:
    def __init__(self, frame: Any) -> None:
        """The frame may come from a stored CSV file, which can lack later columns."""
        missing = {"graph", "method", "status"} - set(getattr(frame, "columns", ()))
        if missing or not len(frame):
            raise InputError("expected the runs of a batch, as batch and read_batch give them")
        frame = frame.reset_index(drop=True)
        defaults = {"variant": frame["method"], "seed": 0} | dict.fromkeys((*NUMBERS, *QUESTION))
        frame = frame.assign(**{name: x for name, x in defaults.items() if name not in frame})
        self.frame = frame.astype(dict.fromkeys(NUMBERS, float))

    @cached_property
    def question(self) -> Any:
        """One number for the runs that answer the same question."""
        return self.frame.groupby(list(QUESTION), dropna=False, sort=False).ngroup()

    @cached_property
    def _sign(self) -> Any:
        objective = self.frame["objective"]
        return (objective.isin(MAXIMISED) | objective.isna()) * 2 - 1

    @cached_property
    def best(self) -> Any:
        """The best value that any run has found."""
        signed = self._sign * self.frame["value"]
        return self._sign * signed.groupby(self.question).transform("max")

    def _off_best(self, figures: Any) -> Any:
        apart = (figures - self.best).abs()
        return (apart / self.best.abs().where(self.best != 0, 1)).where(apart > 0, apart)

    @property
    def shortfall(self) -> Any:
        """Of each run's value, as a share of the best."""
        return self._off_best(self.frame["value"])

    @property
    def excess(self) -> Any:
        return self._off_best(self.frame["bound"])

    def counted(self, column: str) -> Any:
        """A run that was proved before its search began has counted nothing."""
        counts = self.frame[column].astype(float)
        has_counts = counts.notna().groupby(self.frame["variant"]).transform("any")
        return counts.mask(counts.isna() & has_counts & (self.frame["status"] == "optimal"), 0)

    @property
    def nodes(self) -> Any:
        found = self.frame["value"] * float("nan")
        for column in COUNTS:
            found = found.fillna(self.counted(column)) if column in self.frame else found
        return found
