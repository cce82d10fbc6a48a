"""Stops a job at its gap, and shows its progress to the caller's own code."""

import time
from collections.abc import Callable
from typing import Generic

from mlst_exact.problem.errors import InputError
from mlst_exact.problem.plan import Plan, plan_figures
from mlst_exact.problem.result import Result, relative_gap
from mlst_exact.problem.statement import Number
from mlst_exact.solving.job import Job
from mlst_exact.solving.question import Answer

# Building answers for the callback may take one part in this many of the run.
PAUSE_FACTOR = 40


def figures(answer: Result | Plan) -> tuple[Number | None, Number | None]:
    return (answer.value, answer.bound) if isinstance(answer, Result) else plan_figures(answer)


class Watch(Generic[Answer]):
    def __init__(
        self,
        job: Job[Answer],
        on_progress: Callable[[Answer], object] | None,
        tell: Callable[[str], object],
    ) -> None:
        if on_progress is not None and not callable(on_progress):
            raise InputError(f"on_progress must be a function, not {type(on_progress).__name__}")
        self._job: Job[Answer] = job
        self._on_progress: Callable[[Answer], object] | None = on_progress
        self._standing: tuple[Number, Number] | None = None
        self._shown: tuple[Number | None, Number | None] = None, None
        self._not_before = 0.0
        self._tell, self._told = tell, 0

    def tell_caveats(self) -> None:
        for caveat in self._job.caveats[self._told :]:
            self._told += 1
            self._tell(caveat)

    def update(self) -> None:
        self.tell_caveats()
        job = self._job
        gap = job.settings.gap
        if not (gap or self._on_progress) or not (standing := job.standing()):
            return
        # An optimal answer ends its job, which may have yet to make it repeatable. And an answer's
        # own gap is a little wider if weights were rounded.
        if 0 < relative_gap(*standing) <= gap and (job.result().gap or 0) <= gap:
            job.budget.stop()
        elif self._on_progress and standing != self._standing:
            if (started := time.monotonic()) < self._not_before:
                return
            self._standing, answer = standing, job.result()
            self._not_before = started + PAUSE_FACTOR * (time.monotonic() - started)
            self.show(answer)

    def show(self, answer: Answer) -> None:
        """Unless the callback has seen one as good, or has asked to stop."""
        now = figures(answer)
        if self._on_progress and now != self._shown and now[0] is not None:
            self._shown = now
            if self._on_progress(answer):
                self._on_progress = None
                self._job.budget.stop()
