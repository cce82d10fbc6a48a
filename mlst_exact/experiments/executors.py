"""Where a batch runs. Each executor takes (ticket, task) pairs, and yields (ticket, outcome)."""

import queue
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from itertools import islice
from typing import Any, TypeVar

from mlst_exact.experiments.worker import Outcome, Worker, run_on_this_thread
from mlst_exact.problem.errors import InputError
from mlst_exact.splitting.workers import NO_WORKER, dask_client, failure_of_worker, working_threads

Ticket = TypeVar("Ticket")


def run_locally(
    tasks: Iterator[tuple[Ticket, bytes]], count: int
) -> Generator[tuple[Ticket, Outcome], None, None]:
    workers = [Worker() for _ in range(count)]
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()

    def run(task: bytes) -> Outcome:
        worker = idle.get()
        try:
            return worker.run(task)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        for worker in workers:
            idle.put(worker)
            stack.callback(worker.close)
        pool = stack.enter_context(ThreadPoolExecutor(count))
        for worker in workers:
            stack.callback(worker.kill)
        running: dict[Future[Outcome], Ticket] = {}
        while True:
            running |= {
                pool.submit(run, task): ticket
                for ticket, task in islice(tasks, count - len(running))
            }
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


def _await_one(client: Any, finished: Any) -> None:
    """Says so if that is to wait for a worker."""
    check_at = time.monotonic() + 1
    while not finished.has_ready():
        time.sleep(0.005)
        if time.monotonic() > check_at:
            with suppress(OSError):  # a lost scheduler cancels the runs
                if client.status == "running" and not working_threads(client):
                    warnings.warn(f"{NO_WORKER}; the batch waits for one", stacklevel=2)
                    return
            check_at += 1


def run_on_dask(
    tasks: Iterator[tuple[Ticket, bytes]], scheduler: Any
) -> Generator[tuple[Ticket, Outcome], None, None]:
    """Graphs travel inside the tasks and results inside the answers, so workers share no files."""
    with dask_client(scheduler) as client:
        import distributed

        running: dict[Any, Ticket] = {}
        # Unlike distributed.wait, this needs no default client.
        finished = distributed.as_completed(loop=client.loop)
        while True:
            room = max(2, 2 * working_threads(client)) - len(running)
            for ticket, task in islice(tasks, max(room, 0)):
                future = client.submit(run_on_this_thread, task, pure=False)
                running[future] = ticket
                finished.add(future)
            if not running:
                return
            _await_one(client, finished)
            future = next(finished)
            # A lost scheduler is no failure of the run, so it is raised and not recorded.
            if future.cancelled():
                raise InputError(
                    "the scheduler was lost; finished runs are stored, so start the batch again"
                )
            try:
                outcome = future.result()
            except distributed.KilledWorker:
                outcome = {"error": "several Dask workers died during this run"}
            except Exception as error:
                raise InputError(failure_of_worker(error)) from None
            yield running.pop(future), outcome
