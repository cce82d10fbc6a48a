"""Runs a job with its progress line and its checkpoints."""

from collections.abc import Callable
from contextlib import closing

from mlst_exact.cli.checkpoint import Checkpoint
from mlst_exact.cli.graph_input import note
from mlst_exact.cli.progress import ProgressLine
from mlst_exact.solving.supervisor import Running, finish
from mlst_exact.solving.watch import Watch, Watched
from mlst_exact.stored.result_file import AnswerFile


def watched(
    job: Running[Watched], files: list[AnswerFile], also: Callable[[], object] = lambda: None
) -> Watched:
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
