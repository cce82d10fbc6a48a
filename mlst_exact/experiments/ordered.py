"""Works through a stream on several processes, in its order and in constant memory."""

import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from typing import Generic, TypeVar

from mlst_exact.experiments.worker import Worker, packed

Item = TypeVar("Item")
Done = TypeVar("Done")
# A process is handed so much at a time: enough to hide the handing over, and too little to wait for.
SECONDS_A_CHUNK, MOST_IN_A_CHUNK = 0.05, 1000
CHUNKS_AHEAD = 8  # for each process, of the one whose answer is due
POLL_SECONDS = 0.1


def _as_task(work: Callable[[list[Item]], Done], items: list[Item]) -> dict[str, Done]:
    return {"done": work(items)}


class _Pipeline(Generic[Item, Done]):
    def __init__(
        self, work: Callable[[list[Item]], Done], failed: Callable[[Item, str], Done], count: int
    ) -> None:
        self._work, self._failed = work, failed
        self._read: list[Item] = []
        self._end: BaseException | None = None  # StopIteration, or what kept the rest unread
        self._changed, self._turn = threading.Condition(), threading.Lock()
        self._is_closed = False
        self.due: queue.Queue[Future[list[Done]]] = queue.Queue(CHUNKS_AHEAD * count)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def read(self, items: Iterator[Item]) -> None:
        end: BaseException = StopIteration()
        try:
            for item in items:
                with self._changed:
                    while len(self._read) >= 2 * MOST_IN_A_CHUNK and not self._is_closed:
                        self._changed.wait()
                    if self._is_closed:
                        return
                    self._read.append(item)
                    if len(self._read) == 1:
                        self._changed.notify_all()
        except BaseException as error:
            end = error
        with self._changed:
            self._end = end
            self._changed.notify_all()

    def _take(self, most: int) -> tuple[list[Item], Future[list[Done]]]:
        """Whatever has come, so that a slow source is not waited for."""
        answer: Future[list[Done]] = Future()
        with self._turn:
            with self._changed:
                self._changed.wait_for(lambda: self._read or self._end or self._is_closed)
                items, self._read = self._read[:most], self._read[most:]
                self._changed.notify_all()
            if not items:
                answer.set_exception(self._end)
            while not self._is_closed:
                with suppress(queue.Full):
                    self.due.put(answer, timeout=POLL_SECONDS)
                    return items, answer
        return [], answer

    def next_answer(self) -> Future[list[Done]]:
        """Once it is done. On Windows, only a wait with a timeout lets Ctrl-C through."""
        answer = None
        while not (answer and wait([answer], POLL_SECONDS).done):
            with suppress(queue.Empty):
                answer = answer or self.due.get(timeout=POLL_SECONDS)
        return answer

    def _done(self, worker: Worker, items: list[Item]) -> list[Done]:
        outcome = worker.run(packed(partial(_as_task, self._work, items)))
        if "done" in outcome:
            return [outcome["done"]]
        if len(items) == 1 or self._is_closed:
            return [self._failed(item, outcome["error"]) for item in items]
        return [done for item in items for done in self._done(worker, [item])]

    def serve(self, worker: Worker) -> None:
        size = 1
        while True:
            items, answer = self._take(size)
            if not items:
                return
            started = time.perf_counter()
            try:
                answer.set_result(self._done(worker, items))
            except BaseException as error:
                answer.set_exception(error)
            fitting = len(items) * SECONDS_A_CHUNK / (time.perf_counter() - started)
            size = max(1, min(int(fitting), 2 * size, MOST_IN_A_CHUNK))


def in_order(
    items: Iterator[Item],
    work: Callable[[list[Item]], Done],
    failed: Callable[[Item, str], Done],
    count: int,
) -> Generator[Done, None, None]:
    """What `work` gives for some items at a time. `failed` stands in for one that crashes it."""
    pipeline, workers = _Pipeline(work, failed, count), [Worker() for _ in range(count)]
    # The reader may wait on a pipe for ever, so nothing waits for it.
    threading.Thread(target=pipeline.read, args=(items,), daemon=True).start()
    servers = [threading.Thread(target=pipeline.serve, args=(own,), daemon=True) for own in workers]
    try:
        for server in servers:
            server.start()
        while not isinstance((answer := pipeline.next_answer()).exception(), StopIteration):
            yield from answer.result()
    finally:
        pipeline.close()
        for worker, server in zip(workers, servers, strict=True):
            worker.kill()
            if server.is_alive():
                server.join()
            worker.close()
