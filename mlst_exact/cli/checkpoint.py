"""Rewrites the result file as the answer improves, so that a killed run can resume from it."""

import time
from typing import Any

from mlst_exact.cli.graph_input import note
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.statement import Number
from mlst_exact.solving.job import Job
from mlst_exact.stored.atomic import is_stream
from mlst_exact.stored.result_file import AnswerFile

# Writing may take one part in this many of the run.
PAUSE_FACTOR = 10


class Checkpoint:
    def __init__(self, job: Job[Any], files: list[AnswerFile]) -> None:
        self._job, self._file = job, next((own for own in files if not is_stream(own.path)), None)
        self._stored: tuple[Number, Number] | None = None
        self._not_before = 0.0

    def update(self) -> None:
        job, started = self._job, time.monotonic()
        if not self._file or started < self._not_before:
            return
        if (standing := job.standing()) in (None, self._stored):
            return
        try:
            self._file.write(job.result())
            self._stored = standing
        except InputError as error:
            note(f"{error}; the solve goes on, and will try again at its end")
            self._file = None
        self._not_before = started + PAUSE_FACTOR * (time.monotonic() - started)
