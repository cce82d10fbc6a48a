"""A member on a thread of its own, which runs only while it is its turn."""

import threading
from dataclasses import replace

from mlst_exact.kernels._native import set_author
from mlst_exact.portfolio.member import Member
from mlst_exact.problem.search import Search


class Runner:
    def __init__(self, member: Member, clone: int, search: Search, ended: threading.Event) -> None:
        self.member, self.clone = member, clone
        self.threads = search.threads if member.is_wide else 1
        self.has_ended = False
        self.error: BaseException | None = None
        self.charged = 0.0  # its thread-seconds, each divided by its share at the time
        self._search, self._ended = search, ended
        self._thread: threading.Thread | None = None

    def resume(self) -> None:
        if self._thread:
            self._search.budget.set_paused(False)
            return
        search = self._search
        self._search = replace(
            search,
            budget=search.budget.pausable(),
            threads=self.threads,
            seed=(search.seed + self.clone * 2**32) % 2**63,
        )
        if self.clone == 0:
            search.count(self.member.name, group="engines")
        thread = threading.Thread(target=self._run, name=f"mlst-exact {self.member.name}")
        thread.start()
        self._thread = thread

    def pause(self) -> None:
        self._search.budget.set_paused(True)

    def stop(self) -> None:
        if self._thread:
            self._search.budget.stop()
            self._search.budget.set_paused(False)

    def join(self) -> None:
        if self._thread:
            self._thread.join()

    def _run(self) -> None:
        try:
            set_author(self.member.name)
            self.member.run(self._search, self.clone)
        except BaseException as error:
            self.error = error
        finally:
            self.has_ended = True
            self._ended.set()
