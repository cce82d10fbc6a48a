"""Runs a job with its progress line and its checkpoints."""

from collections.abc import Callable
from contextlib import closing

from mlst_exact.cli.checkpoint import Checkpoint
from mlst_exact.cli.graph_input import note
from mlst_exact.cli.progress import ProgressLine
from mlst_exact.solving.supervisor import Answer, Running, finish


def watched(
    job: Running[Answer], output: str | None, also: Callable[[], object] = lambda: None
) -> Answer:
    checkpoint = Checkpoint(job, output)
    with closing(ProgressLine(job)) as progress:

        def on_tick() -> None:
            also()
            progress.update()
            checkpoint.update()

        answer = finish(job, on_tick)
    if job.why_no_proof:
        note(f"no proof was written: {job.why_no_proof}")
    return answer
