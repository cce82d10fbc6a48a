"""Runs a job with its progress line and its checkpoints."""

from collections.abc import Callable
from contextlib import closing

from mlst_exact.cli.checkpoint import Checkpoint
from mlst_exact.cli.graph_input import note
from mlst_exact.cli.progress import ProgressLine
from mlst_exact.solving.supervisor import Running, finish
from mlst_exact.solving.watch import Watch, Watched


def watched(
    job: Running[Watched], output: str | None, also: Callable[[], object] = lambda: None
) -> Watched:
    checkpoint, watch = Checkpoint(job, output), Watch(job)
    with closing(ProgressLine(job)) as progress:

        def on_tick() -> None:
            watch.update()
            also()
            progress.update()
            checkpoint.update()

        answer = finish(job, on_tick)
    for caveat in job.caveats:
        note(caveat)
    return answer
