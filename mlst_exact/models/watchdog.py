"""Passes a stop on to a solver that cannot poll our budget."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from mlst_exact.kernels._native import Budget


@contextmanager
def calling_on_expiry(budget: Budget, interrupt: Callable[[], object]) -> Iterator[None]:
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if budget.expired:
                interrupt()

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()
