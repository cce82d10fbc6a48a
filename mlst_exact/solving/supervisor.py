"""Runs work in a thread, so that the caller's thread can take Ctrl-C and show progress."""

import gc
import threading
import time
from collections.abc import Callable

from mlst_exact.kernels._native import Budget, set_author
from mlst_exact.problem.errors import Interrupted, shortage
from mlst_exact.problem.memory import held_back
from mlst_exact.solving.job import Job
from mlst_exact.solving.question import Answer

TICK_SECONDS = 0.05
# How long stopped work gets to wind down, if there is an answer without it.
GRACE_SECONDS = 0.25
RESERVE_MB = 16  # for the answer, should the search use up all memory


def supervise(
    work: Callable[[], object],
    budget: Budget,
    can_be_left: Callable[[], bool] = lambda: False,
    on_tick: Callable[[], object] = lambda: None,
) -> str | None:
    """Returns what ran out, if a shortage on this machine ended the work."""
    errors: list[BaseException] = []
    done = threading.Event()

    def guarded() -> None:
        try:
            set_author("")
            with held_back(RESERVE_MB):
                work()
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    worker = threading.Thread(target=guarded, name="mlst-exact worker")
    try:
        try:
            worker.start()
        except RuntimeError:
            guarded()  # with no thread to be had, the work is done unwatched
        while not done.wait(TICK_SECONDS) and not budget.expired:
            on_tick()
    except MemoryError as error:
        errors.append(error)
    finally:
        budget.stop()
        patience = time.monotonic() + GRACE_SECONDS
        while worker.is_alive() and not (time.monotonic() > patience and can_be_left()):
            worker.join(TICK_SECONDS)
    if not errors:
        return None
    if not (reason := shortage(errors[0])):
        raise errors[0]
    # The error's frames hold the search's memory, which the answer may need.
    errors.clear()
    gc.collect()
    return reason


def finish(job: Job[Answer], on_tick: Callable[[], object] = lambda: None) -> Answer:
    try:
        if job.question.instance is None:
            job.run()  # which has nothing to search
        elif reason := supervise(job.run, job.budget, lambda: job.can_be_left, on_tick):
            job.give_up(reason)
        return job.result()
    except KeyboardInterrupt:
        raise Interrupted(job.result() if job.has_answer else None) from None
