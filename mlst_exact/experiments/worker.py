"""Runs solves in a child process, so that one that crashes takes nothing else with it.

The child is a plain subprocess: multiprocessing would import the caller's script again.
"""

import os
import pickle
import platform
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from mlst_exact import __version__
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.supervisor import finish
from mlst_exact.solving.tree_question import TreeQuestion
from mlst_exact.stored.result_file import result_record

Outcome = dict[str, Any]  # "versions", and either "result" or "error"
_own = threading.local()
# With -P the current folder is not searched first, where a clone or a user's random.py would hide
# the real modules. The parent's path comes last, since labels may be of the user's own classes.
CHILD = ("-P", "-c", f"import sys; sys.path += sys.argv[1:]; import {__name__} as w; w.serve()")


class Worker:
    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._closed = False

    def run(self, task: bytes) -> Outcome:
        """`task` is a pickled Statement with the arguments of its Settings."""
        if self._child is None or self._child.poll() is not None:
            self.close()
            # In its own session, the child does not take a terminal's Ctrl-C for a crash.
            self._child = subprocess.Popen(
                [sys.executable, *CHILD, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                start_new_session=True,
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


def _versions() -> dict[str, str]:
    found = {"mlst-exact": __version__, "python": platform.python_version()}
    for name in ("numpy", "pyscipopt", "highspy"):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a solver's printing must not mix with the answers
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the parent is gone, so nobody wants the answer

    threading.Thread(target=listen, daemon=True).start()
    versions = _versions()
    while True:
        task = tasks.get()
        try:
            statement, arguments = pickle.loads(task)
            job = Job(TreeQuestion(statement, Settings.of(**arguments)))
            outcome: Outcome = {"result": result_record(finish(job))}
        except Exception as error:
            outcome = {"error": f"{type(error).__name__}: {error}"}
        pickle.dump(outcome | {"versions": versions}, answers)
        answers.flush()
