"""Shares the threads among the members.

The rule: a member's share of the time is its promise, plus a bonus if it has lately been closing
the gap. Whoever is furthest behind its share runs next.
"""

import math
import threading
from collections import defaultdict
from collections.abc import Sequence

from mlst_exact.kernels._native import clock_seconds
from mlst_exact.portfolio.board import Board
from mlst_exact.portfolio.figures import (
    BONUS,
    FADING,
    FULL_PACE,
    LONGEST_TURN,
    SHORTEST_TURN,
    TURNS_PER_AGE,
)
from mlst_exact.portfolio.member import Member
from mlst_exact.portfolio.runner import Runner
from mlst_exact.problem.search import Search


class Ledger:
    """What each member has lately gained and used. The past fades as the solve grows older."""

    def __init__(self, search: Search) -> None:
        self.search, self.started = search, clock_seconds()
        self._progress = {name: credit.progress for name, credit in search.best.credits().items()}
        self._gained: dict[str, float] = defaultdict(float)
        self._used: dict[str, float] = defaultdict(float)

    @property
    def age(self) -> float:
        return clock_seconds() - self.started

    def enter(self, threads: dict[str, int], seconds: float) -> None:
        kept = math.exp(-FADING * seconds / self.age)
        for recent in (self._gained, self._used):
            for name in recent:
                recent[name] *= kept
        for name, count in threads.items():
            self._used[name] += count * seconds
            self.search.count(name, seconds, group="member_seconds")
        for name, credit in self.search.best.credits().items():
            self._gained[name] += credit.progress - self._progress.get(name, 0)
            self._progress[name] = credit.progress

    def bonus(self, name: str) -> float:
        pace = self._gained[name] * self.age / (self._used[name] + self.age / 100)
        return BONUS * min(1, pace / FULL_PACE)


def run_portfolio(board: Board, kinds: Sequence[type[Member]]) -> None:
    search = board.search
    members = [kind(board) for kind in kinds if kind.takes(board)]
    openings = [(place, -own.promise(0), own) for own in members for place in own.openings]
    for *_, member in sorted(openings, key=lambda opening: opening[:2]):
        member.open(search)
        board.refresh()
        if search.must_stop():
            return
    ended = threading.Event()
    runners = [
        Runner(member, clone, search, ended)
        for member in members
        for clone in range(search.threads if member.is_cloned else 1)
    ]
    try:
        _take_turns(board, runners, Ledger(search), ended)
    finally:
        for runner in runners:
            runner.stop()
        for runner in runners:
            runner.join()
    for runner in runners:
        if runner.error:
            raise runner.error


def run_counted(board: Board, kinds: Sequence[type[Member]]) -> None:
    """The same turns on one thread, by the members' own estimates and never by the clock."""
    walks = [kind(board).steps(board.search) for kind in kinds if kind.takes(board)]
    due = {walk: next(walk, math.inf) for walk in walks}
    while not board.search.must_stop() and min(due.values()) < math.inf:
        walk = min(due, key=due.__getitem__)
        due[walk] += next(walk, math.inf)
        board.refresh()


def _take_turns(
    board: Board, runners: list[Runner], ledger: Ledger, ended: threading.Event
) -> None:
    search, running = board.search, list[Runner]()
    while not search.must_stop() and not any(runner.error for runner in runners):
        ended.clear()
        board.refresh()
        board.age = ledger.age
        turn = min(max(ledger.age / TURNS_PER_AGE, SHORTEST_TURN), LONGEST_TURN)
        shares = {
            runner: promise + ledger.bonus(runner.member.name)
            for runner in runners
            if not runner.has_ended and (promise := runner.member.claim(runner.clone)) > 0
        }
        if not shares or not (search.is_timed or _is_worth_going_on(shares, ledger)):
            return
        chosen = _next_up(shares, turn, search.threads)
        for runner in running:
            if runner not in chosen:
                runner.pause()
        for runner in (running := chosen):
            runner.resume()
        started, before = clock_seconds(), search.best.value
        ended.wait(min(turn, search.budget.remaining))
        seconds, threads = clock_seconds() - started, defaultdict[str, int](int)
        for runner in running:
            runner.charged += seconds * runner.threads / shares[runner]
            runner.member.seconds += seconds
            if search.best.value > before and search.best.authors()[0] == runner.member.name:
                runner.member.gained_at = runner.member.seconds
            threads[runner.member.name] += runner.threads
        # Time that a member could not use is not saved up.
        least = min(runner.charged for runner in shares)
        for runner in runners:
            runner.charged = max(runner.charged, least)
        ledger.enter(threads, seconds)


def _is_worth_going_on(shares: dict[Runner, float], ledger: Ledger) -> bool:
    members = [runner.member for runner in shares]
    return any(
        m.is_awaited or m.board.awaits_plain_optimum or ledger.bonus(m.name) > BONUS / 2
        for m in members
    )


def _next_up(shares: dict[Runner, float], turn: float, threads: int) -> list[Runner]:
    queue = sorted(shares, key=lambda r: r.charged + turn * r.threads / shares[r])
    if queue[0].threads == threads:
        return queue[:1]
    return [runner for runner in queue if runner.threads == 1][:threads]
