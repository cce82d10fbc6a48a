"""Where a batch runs. Each executor takes (ticket, task) pairs, and yields (ticket, outcome)."""

import queue
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from functools import cache, partial
from itertools import islice
from typing import Any, TypeVar

from mlst_exact.experiments.worker import Outcome, Worker, run_on_this_thread
from mlst_exact.problem.errors import InputError
from mlst_exact.splitting.workers import WORKERS_DIED, Cluster, WorkersLost, dask_client

Ticket = TypeVar("Ticket")
Tasks = Iterator[tuple[Ticket, bytes]]


def _as_they_end(
    tasks: Tasks[Ticket], submit: Callable[[bytes], Future[Outcome]], count: Callable[[], int]
) -> Generator[tuple[Ticket, Outcome], None, None]:
    running: dict[Future[Outcome], Ticket] = {}
    while True:
        room = max(count() - len(running), 0)
        running |= {submit(task): ticket for ticket, task in islice(tasks, room)}
        if not running:
            return
        ended = wait(running, 1, FIRST_COMPLETED).done
        for future in sorted(ended, key=lambda own: bool(own.exception())):
            has_died = str(future.exception()) == WORKERS_DIED
            died = {"error": "several Dask workers died during this run"}
            yield running.pop(future), died if has_died else future.result()


def run_locally(tasks: Tasks[Ticket], count: int) -> Generator[tuple[Ticket, Outcome], None, None]:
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
        yield from _as_they_end(tasks, lambda task: pool.submit(run, task), lambda: count)


def run_on_dask(
    tasks: Tasks[Ticket], scheduler: Any
) -> Generator[tuple[Ticket, Outcome], None, None]:
    """Graphs travel inside the tasks and results inside the answers, so workers share no files."""
    note = cache(lambda text: warnings.warn(f"{text}; the batch waits for one", stacklevel=2))
    with dask_client(scheduler) as client, closing(Cluster(client, None, note)) as cluster:
        submit = partial(cluster.submit, run=run_on_this_thread)
        try:
            yield from _as_they_end(tasks, submit, cluster.count)
        except WorkersLost as error:  # no failure of a run, so it is raised and not recorded
            raise InputError(
                f"{error}; finished runs are stored, so start the batch again"
            ) from None
