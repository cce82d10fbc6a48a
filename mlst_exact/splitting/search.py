"""Hands out the tasks of one block's cover search, and splits again those that run long."""

import time
from concurrent.futures import FIRST_COMPLETED, Future, wait

import numpy as np

from mlst_exact.engines.symmetry import automorphisms, may_be_symmetric
from mlst_exact.kernels._native import Relaxation
from mlst_exact.problem.search import Search
from mlst_exact.splitting.task import Report, Task
from mlst_exact.splitting.workers import Cluster, Threads, WorkersLost
from mlst_exact.stored.search_store import SearchStore, Tasks

# A task is short while workers wait for more. Otherwise it gets a share of the time so far, which
# limits both the work that a kill loses and the age of a worker's best value.
SHORTEST_TASK, LONGEST_TASK, TASKS_PER_AGE = 0.2, 20.0, 20
# Of the nodes that a task leaves, so many large ones become tasks by themselves.
SINGLES = 4


class SplitSearch:
    def __init__(
        self, search: Search, store: SearchStore, workers: Threads | Cluster, memory_mb: int
    ) -> None:
        self._search, self._store, self._workers, self._memory_mb = (
            search,
            store,
            workers,
            memory_mb,
        )
        instance = search.instance
        symmetries = automorphisms(instance, search.budget) if may_be_symmetric(instance) else []
        self._automorphisms = np.array(symmetries, dtype=np.int16)
        self._relaxation = Relaxation.UNDECIDED.name
        self._started, self._shortest = time.monotonic(), SHORTEST_TASK
        self._running: dict[Future[Report], tuple[int, Task]] = {}

    def run(self, waiting: Tasks) -> None:
        search = self._search
        try:
            while (waiting or self._running) and not search.must_stop():
                self._hand_out(waiting)
                for future in wait(self._running, 0.1, FIRST_COMPLETED).done:
                    waiting |= self._take_in(future)
            while self._running and self._workers.stops_at_once:
                waiting |= self._take_in(next(iter(self._running)))
        except WorkersLost as reason:
            search.stats["gave_up"] = str(reason)
            return
        if not waiting and not self._running:
            search.best.tighten(search.best.value)

    def _hand_out(self, waiting: Tasks) -> None:
        search, instance, count = self._search, self._search.instance, self._workers.count()
        while waiting and len(self._running) < count:
            # The newest first, as a depth-first search would, so that few tasks are open.
            number, nodes = waiting.popitem()
            share = min((time.monotonic() - self._started) / TASKS_PER_AGE, LONGEST_TASK)
            seconds = max(self._shortest, share if len(waiting) >= count else 0)
            task = Task(
                instance.edges,
                instance.weights,
                instance.forced_leaves,
                self._automorphisms,
                nodes,
                search.best.backbone(),
                self._relaxation,
                min(seconds, search.budget.remaining),
                (search.seed + number) % 2**63,
                self._memory_mb,
            )
            self._running[self._workers.submit(task, search.budget)] = number, task

    def _take_in(self, future: Future[Report]) -> Tasks:
        search, report = self._search, future.result()
        number, task = self._running.pop(future)
        if report.out_of_memory:
            raise WorkersLost("the graph is too large for the cover search's memory limit")
        search.count("nodes", report.searched)
        search.count("tasks")
        search.count("task_seconds", report.seconds)
        search.best.offer_backbone(report.backbone)
        if report.relaxation != Relaxation.UNDECIDED.name:
            self._relaxation = report.relaxation
        if set(left := report.open_nodes) == set(task.nodes):
            self._shortest *= 2  # one node takes longer than the task had
        parts = [*([node] for node in left[:SINGLES]), left[SINGLES:]]
        return self._store.save(
            search.instance,
            search.best.backbone(),
            search.best.bound,
            [nodes for nodes in parts if nodes],
            number,
            report.seconds,
        )
