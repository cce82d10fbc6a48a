"""The live line that a terminal shows during a solve."""

import sys
from typing import TYPE_CHECKING, Any

from mlst_exact.problem.result import relative_gap
from mlst_exact.solving.job import Job

if TYPE_CHECKING:
    from rich.status import Status


class ProgressLine:
    def __init__(self, job: Job[Any]) -> None:
        self._job = job
        self._status: Status | None = None

    def update(self) -> None:
        job = self._job
        if not sys.stderr.isatty() or not (standing := job.standing()):
            return
        value, bound = standing
        tree_by, bound_by = [f" ({name})" for name in job.authors() or ()] or ["", ""]
        text = (
            f"best {value:.12g}{tree_by}  bound {bound:.12g}{bound_by}  "
            f"gap {relative_gap(value, bound):.2%}  "
            f"{job.question.seconds:.1f} s"
        )
        if self._status is None:
            from rich.console import Console

            self._status = Console(stderr=True).status(text)
            self._status.start()
        self._status.update(text)

    def close(self) -> None:
        if self._status is not None:
            self._status.stop()
