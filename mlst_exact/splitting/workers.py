"""Where tasks run: on this machine's threads, or on a Dask cluster."""

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.errors import InputError
from mlst_exact.splitting.task import Report, Task

NO_WORKER = "the Dask cluster has no worker that takes tasks"
SCHEDULER_LOST, WORKERS_DIED = "the scheduler was lost", "several workers died during one task"


class WorkersLost(Exception):
    """The message says how."""


@contextmanager
def dask_client(scheduler: Any) -> Iterator[Any]:
    """A Client is used as it is, and stays open."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install the extra, as in pip install '.[dask]'"
        ) from None
    with ExitStack() as stack:
        if isinstance(scheduler, str):
            try:
                scheduler = stack.enter_context(
                    distributed.Client(scheduler, timeout=15, set_as_default=False)
                )
            except (OSError, ValueError) as error:
                raise InputError(f"cannot reach the scheduler at {scheduler}: {error}") from None
        if not isinstance(scheduler, distributed.Client):
            raise InputError("scheduler must be the address of a Dask scheduler, or a Client")
        yield scheduler


def _pass_on(report: Future[Report], done: Future[Report]) -> None:
    if error := done.exception():
        report.set_exception(error)
    else:
        report.set_result(done.result())


class Threads:
    # They stop with the solve, and their last reports are worth waiting for.
    stops_at_once = True

    def __init__(self, count: int) -> None:
        self._count, self._pool = count, ThreadPoolExecutor(count)
        self._budgets: WeakKeyDictionary[Future[Report], Budget] = WeakKeyDictionary()

    def count(self) -> int:
        return self._count

    def submit(self, task: Task, budget: Budget) -> Future[Report]:
        own = budget.slice(math.inf)
        self._budgets[report := self._pool.submit(task.run, own)] = own
        return report

    def close(self) -> None:
        for budget in list(self._budgets.values()):
            budget.stop()
        self._pool.shutdown()


class Cluster:
    """Dask runs a task again if its worker is lost. While none is left, tasks run `here`, or else
    they wait."""

    stops_at_once = False

    def __init__(self, client: Any, here: Threads | None, note: Callable[[str], None]) -> None:
        self._client, self._here, self._note = client, here, note
        self._running: dict[Any, tuple[Any, Any, Future[Any]]] = {}
        self._threads, self._counted_at = 0, -math.inf

    def count(self) -> int:
        """Of the tasks to hand out: two a thread, so that none waits for its next. Workers may come
        and go, so they are counted again every second. One that is short of memory is paused."""
        if time.monotonic() > self._counted_at + 1:
            with self._noticing_loss():
                workers = self._client.sync(self._client.scheduler.identity)["workers"].values()
                self._threads = sum(w["nthreads"] for w in workers if w.get("status") != "paused")
                if not self._threads:
                    self._note(NO_WORKER)
                    self._take_back()
            self._counted_at = time.monotonic()
        return 2 * self._threads or (self._here.count() if self._here else 2)

    def _take_back(self) -> None:
        for remote in list(self._running):
            if self._here and (waiting := self._running.pop(remote, None)):
                task, budget, report = waiting
                remote.cancel()
                self._here.submit(task, budget).add_done_callback(partial(_pass_on, report))

    def submit(
        self, task: Any, budget: Budget | None = None, run: Callable[[Any], Any] = Task.run
    ) -> Future[Any]:
        from distributed import KilledWorker

        if self._here and budget and not self._threads:
            return self._here.submit(task, budget)
        report: Future[Any] = Future()

        def pass_on(remote: Any) -> None:
            if not self._running.pop(remote, None):
                return
            try:
                with self._noticing_loss():
                    report.set_result(remote.result())
            except KilledWorker:
                report.set_exception(WorkersLost(WORKERS_DIED))
            except BaseException as error:
                is_lost = remote.cancelled() or isinstance(error, WorkersLost)
                failure = f"a Dask worker cannot run the tasks: {type(error).__name__}: {error}"
                report.set_exception(WorkersLost(SCHEDULER_LOST if is_lost else failure))

        with self._noticing_loss():
            remote = self._client.submit(run, task, pure=False)
        self._running[remote] = task, budget, report
        remote.add_done_callback(pass_on)
        return report

    def close(self) -> None:
        with suppress(WorkersLost), self._noticing_loss():
            self._client.cancel(list(self._running))
        if self._here:
            self._here.close()

    @contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        """A client without its scheduler fails in many ways."""
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise WorkersLost(SCHEDULER_LOST) from None
            raise
