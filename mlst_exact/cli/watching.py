"""Runs a job with its progress line and its checkpoints."""

from collections.abc import Callable
from contextlib import closing

from mlst_exact.cli.checkpoint import Checkpoint
from mlst_exact.cli.graph_input import note
from mlst_exact.cli.progress import ProgressLine
from mlst_exact.solving.job import Job
from mlst_exact.solving.question import Answer
from mlst_exact.solving.supervisor import finish
from mlst_exact.solving.watch import Watch
from mlst_exact.stored.result_file import AnswerFile


def watched(
    job: Job[Answer], files: list[AnswerFile], also: Callable[[], object] = lambda: None
) -> Answer:
    checkpoint, watch = Checkpoint(job, files), Watch(job, None, note)
    with closing(ProgressLine(job)) as progress:

        def on_tick() -> None:
            watch.update()
            also()
            progress.update()
            checkpoint.update()

        try:
            return finish(job, on_tick)
        finally:
            watch.tell_caveats()
