"""Raises a plan's bound by refuting ever greater costs, while local searches lower its cost.

A depth-first search that is stopped has proved nothing, whereas each finished rung is a bound.
Rungs grow several times dearer each, so together they cost little beside the last. Which search
suits a network shows only by trying, so they race at each rung, in turns on all threads.
"""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from math import inf
from time import perf_counter

from mlst_exact.kernels._native import Budget, PlanBoard, PlanByCover, PlanImprovement, PlanSearch

Refuter = PlanSearch | PlanByCover
RUNGS, MOST_GROWTH = 8, 30
SHORTEST_TURN, LONGEST_TURN = 0.004, 0.1
# The loser of a short race may go on until it has had this many times as long as the winner.
PATIENCE, SHORT_RACE = 3.0, (0.02, 0.6)


@dataclass
class _Runner:
    search: Refuter
    share: float = 1.0
    seconds: float = 0.0  # at this rung
    budget: Budget | None = None
    attempt: Future[bool] | None = None

    @property
    def is_done(self) -> bool:
        return self.attempt is not None and self.attempt.done()


class Ladder:
    def __init__(
        self, board: PlanBoard, searches: list[Refuter], improvers: list[PlanImprovement]
    ) -> None:
        self._board, self._improvers = board, improvers
        self._runners = [_Runner(search) for search in searches]
        self._started, self._improving, self._last_success = perf_counter(), 0.0, 0.0

    def climb(self, budget: Budget) -> None:
        """The steps grow until each rung takes several times as long as the last. A wide step
        that takes far longer is given up for a narrower one."""
        board, before = self._board, 0.0
        with ThreadPoolExecutor(len(self._runners) + len(self._improvers)) as self._pool:
            self._race(self._runners[:1], 0, budget)
            step = max((board.cost - board.bound) // RUNGS, 1)
            while not board.closed and not budget.expired:
                target = min(board.bound + step, board.cost)
                limit = max(0.25, MOST_GROWTH * before) if target > board.bound + 1 else inf
                seconds = self._race(self._runners, target, budget.slice(limit))
                if board.bound < target:
                    step, seconds = max(step // 4, 1), limit / 8
                elif seconds < 2 * before:
                    step *= 2
                before = seconds

    def _race(self, runners: list[_Runner], target: int, budget: Budget) -> float:
        """Returns the winner's seconds."""
        board = self._board
        try:
            while waiting := [runner for runner in runners if not runner.is_done]:
                if board.closed or budget.expired:
                    break
                self._improve(target < board.cost, budget)
                runner = min(waiting, key=lambda own: own.seconds / own.share)
                self._give_turn(runner, target, budget)
                if runner.is_done and board.bound >= target:
                    self._rate(runner, target, budget)
                    return runner.seconds
            return 0.0
        finally:
            for runner in runners:
                if runner.budget and runner.attempt:
                    runner.budget.stop()
                    runner.budget.set_paused(False)
            for runner in runners:
                attempt, runner.budget, runner.attempt = runner.attempt, None, None
                runner.seconds = 0.0
                if attempt:
                    attempt.result()

    @property
    def _turn(self) -> float:
        return min(max((perf_counter() - self._started) / 20, SHORTEST_TURN), LONGEST_TURN)

    def _give_turn(self, runner: _Runner, target: int, budget: Budget) -> None:
        started = perf_counter()
        if not (runner.budget and runner.attempt):
            runner.budget = budget.pausable()
            runner.attempt = self._pool.submit(runner.search.refute, target, runner.budget)
        runner.budget.set_paused(False)
        wait([runner.attempt], self._turn)
        runner.budget.set_paused(True)
        runner.seconds += perf_counter() - started

    def _rate(self, winner: _Runner, target: int, budget: Budget) -> None:
        """Sets the shares for the next rung."""
        if winner.seconds < SHORT_RACE[0] or target == 0 or self._board.closed:
            return
        for other in self._runners:
            is_short = winner.seconds < SHORT_RACE[1]
            while is_short and not other.is_done and other.seconds < PATIENCE * winner.seconds:
                self._give_turn(other, target, budget)
            lag = other.seconds / winner.seconds if is_short or other is winner else PATIENCE
            other.share = 1 / min(max(lag, 1 / PATIENCE), PATIENCE) ** 2

    def _improve(self, is_far_from_proof: bool, budget: Budget) -> None:
        """While a rung only raises the bound, a better plan is worth more."""
        elapsed, cost = perf_counter() - self._started, self._board.cost
        due = 0.03 + 3 * self._last_success + elapsed * (0.2 if is_far_from_proof else 0.04)
        seconds = min(due, elapsed / 2) - self._improving
        if seconds < SHORTEST_TURN / 2:
            return
        for running in [self._pool.submit(own.run, seconds, budget) for own in self._improvers]:
            running.result()
        self._improving += seconds
        if self._board.cost < cost:
            self._last_success = self._improving
