"""Passes a stop on to a solver that cannot poll our budget."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mlst_exact.kernels._native import Budget


@contextmanager
def calling_on_expiry(
    budget: Budget, interrupt: Callable[[], object], on_tick: Callable[[], object] = lambda: None
) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            on_tick()
            if budget.expired:
                interrupt()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
