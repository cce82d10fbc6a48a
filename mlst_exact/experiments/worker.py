"""Runs tasks in a child process, so that one that crashes takes nothing else with it.

The child is a plain subprocess: multiprocessing would import the caller's script again.
"""

import gc
import inspect
import os
import pickle
import queue
import subprocess
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from types import ModuleType
from typing import Any

from mlst_exact.problem.errors import InputError

Outcome = dict[str, Any]  # what the task returns, or else "error"
_own = threading.local()
# With -P the current folder is not searched first, where a clone or a user's random.py would hide
# the real modules. The parent's path comes last, since labels may be of the user's own classes.
CHILD = ("-P", "-c", f"import sys; sys.path += sys.argv[1:]; import {__name__} as w; w.serve()")


class Worker:
    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._closed = False

    def run(self, task: bytes) -> Outcome:
        """`task` is `packed`."""
        if self._child is None or self._child.poll() is not None:
            self.close()
            # In its own session, or on Windows its own group, the child does not take a terminal's
            # Ctrl-C for a crash.
            self._child = subprocess.Popen(
                [sys.executable, *CHILD, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        child = self._child
        assert child.stdin and child.stdout
        try:
            if self._closed:
                child.kill()
            pickle.dump(task, child.stdin)
            child.stdin.flush()
            outcome: Outcome = pickle.load(child.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            child.kill()
            return {"error": f"the worker process ended with code {child.wait()}"}
        return outcome

    def kill(self) -> None:
        self._closed = True
        if self._child:
            self._child.kill()

    def close(self) -> None:
        if self._child:
            with suppress(OSError), self._child:
                self._child.kill()


def run_on_this_thread(task: bytes) -> Outcome:
    """For Dask. Each of its threads keeps a child, which ends when the Dask worker does."""
    if not hasattr(_own, "worker"):
        _own.worker = Worker()
    worker: Worker = _own.worker
    return worker.run(task)


def _is_installed(module: ModuleType) -> bool:
    folders = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    file = getattr(module, "__file__", None)
    is_ours = module.__name__.partition(".")[0] == __name__.partition(".")[0]
    return not file or is_ours or file.startswith(tuple(folders)) or "site-packages" in file


def packed(task: Callable[[], Outcome], functions: Iterable[Callable[..., Any]] = ()) -> bytes:
    """The caller's `functions` travel as code, since a worker may not have their files."""
    homes = {inspect.getmodule(getattr(own, "func", own)) for own in functions}
    if not homes:
        return pickle.dumps(task)
    import cloudpickle

    with ExitStack() as stack:
        for module in homes:
            known = cloudpickle.list_registry_pickle_by_value()
            if module and not _is_installed(module) and module.__name__ not in known:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps(task))
        except (TypeError, pickle.PicklingError) as error:
            raise InputError(f"a function cannot be sent to the workers: {error}") from None


def serve() -> None:
    gc.set_threshold(200_000)  # results are many small objects without cycles
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a solver's printing must not mix with the answers
    # On Windows a library that is being loaded waits for any read on the standard input.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(orders))
        finally:
            os._exit(0)  # the parent is gone, so nobody wants the answer

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task = tasks.get()
        try:
            outcome: Outcome = pickle.loads(task)()
        except Exception as error:
            outcome = {"error": f"{type(error).__name__}: {error}"}
        pickle.dump(outcome, answers)
        answers.flush()
