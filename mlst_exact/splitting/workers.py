"""Where tasks run: on this machine's threads, or on a Dask cluster."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.errors import InputError
from mlst_exact.splitting.task import Report, Task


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


class Threads:
    # They stop with the solve, and their last reports are worth waiting for.
    stops_at_once = True

    def __init__(self, count: int) -> None:
        self._count, self._pool = count, ThreadPoolExecutor(count)

    def count(self) -> int:
        return self._count

    def submit(self, task: Task, budget: Budget) -> Future[Report]:
        return self._pool.submit(task.run, budget)

    def close(self) -> None:
        self._pool.shutdown()


class Cluster:
    """Dask runs a task again if its worker is lost."""

    stops_at_once = False

    def __init__(self, client: Any) -> None:
        self._client, self._running = client, set[Any]()
        self._count, self._counted_at = 1, -math.inf

    def count(self) -> int:
        """Of the tasks to hand out: two a thread, so that none waits for its next. Workers may come
        and go, so they are counted again every second."""
        if time.monotonic() > self._counted_at + 1:
            with self._noticing_loss():
                self._count = max(2 * sum(self._client.nthreads().values()), 1)
            self._counted_at = time.monotonic()
        return self._count

    def submit(self, task: Task, budget: Budget) -> Future[Report]:
        from distributed import KilledWorker

        report: Future[Report] = Future()

        def pass_on(remote: Any) -> None:
            self._running.discard(remote)
            try:
                with self._noticing_loss():
                    report.set_result(remote.result())
            except KilledWorker:
                report.set_exception(WorkersLost("several workers died during one task"))
            except BaseException as error:
                lost = WorkersLost("the scheduler was lost")
                report.set_exception(lost if remote.cancelled() else error)

        with self._noticing_loss():
            self._running.add(remote := self._client.submit(Task.run, task, pure=False))
        remote.add_done_callback(pass_on)
        return report

    def close(self) -> None:
        with suppress(WorkersLost), self._noticing_loss():
            self._client.cancel(list(self._running))

    @contextmanager
    def _noticing_loss(self) -> Iterator[None]:
        """A client without its scheduler fails in many ways."""
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise WorkersLost("the scheduler was lost") from None
            raise
