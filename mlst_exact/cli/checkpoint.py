"""Rewrites the result file as the answer improves, so that a killed run can resume from it."""

import time
from typing import Any

from mlst_exact.cli.graph_input import note
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Number
from mlst_exact.solving.supervisor import Running
from mlst_exact.stored.atomic import is_stream
from mlst_exact.stored.result_file import write_result

# Writing may take one part in this many of the run.
PAUSE_FACTOR = 10


class Checkpoint:
    def __init__(self, job: Running[Any], path: str | None) -> None:
        self._job, self._path = job, None if path and is_stream(path) else path
        self._stored: tuple[Number, Number] | None = None
        self._not_before = 0.0

    def update(self) -> None:
        job, started = self._job, time.monotonic()
        if not self._path or started < self._not_before or not job.has_answer:
            return
        if (standing := job.standing()) == self._stored:
            return
        try:
            write_result(job.result(), self._path)
            self._stored = standing
        except InputError as error:
            note(f"{error}; the solve goes on, and will try again at its end")
            self._path = None
        self._not_before = started + PAUSE_FACTOR * (time.monotonic() - started)
