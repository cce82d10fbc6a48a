"""Runs work in a thread, so that the caller's thread can take Ctrl-C and show progress."""

import threading
import time
from collections.abc import Callable
from typing import Protocol, TypeVar

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.errors import Interrupted
from mlst_exact.problem.statement import Number
from mlst_exact.solving.settings import Settings

TICK_SECONDS = 0.05
# How long stopped work gets to wind down, if there is an answer without it.
GRACE_SECONDS = 0.25
Answer = TypeVar("Answer")
Answer_co = TypeVar("Answer_co", covariant=True)


class Running(Protocol[Answer_co]):
    """A solve or a plan in progress. Another thread may read it while it runs."""

    started: float
    budget: Budget
    settings: Settings
    caveats: list[str]  # once it has run: what was asked for beside the answer, and not done

    @property
    def has_answer(self) -> bool: ...
    @property
    def can_be_left(self) -> bool:
        """Whether it has an answer, and owes neither a proof nor a caveat."""

    def run(self) -> None: ...
    def standing(self) -> tuple[Number, Number]: ...
    def authors(self) -> tuple[str, str] | None: ...
    def result(self) -> Answer_co: ...


def supervise(
    work: Callable[[], object],
    budget: Budget,
    can_be_left: Callable[[], bool] = lambda: False,
    on_tick: Callable[[], object] = lambda: None,
) -> None:
    errors: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    worker = threading.Thread(target=guarded, name="mlst-exact worker")
    try:
        worker.start()
        while not done.wait(TICK_SECONDS) and not budget.expired:
            on_tick()
    finally:
        budget.stop()
        patience = time.monotonic() + GRACE_SECONDS
        while worker.is_alive() and not (time.monotonic() > patience and can_be_left()):
            worker.join(TICK_SECONDS)
    if errors:
        raise errors[0]


def finish(job: Running[Answer], on_tick: Callable[[], object] = lambda: None) -> Answer:
    try:
        supervise(job.run, job.budget, lambda: job.can_be_left, on_tick)
        return job.result()
    except KeyboardInterrupt:
        raise Interrupted(job.result() if job.has_answer else None) from None
