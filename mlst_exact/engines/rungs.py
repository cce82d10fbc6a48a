"""The costs that a depth-first search refutes, one after another.

Such a search has proved nothing when it is stopped, whereas each finished rung is a bound. Rungs
grow several times dearer each, so together they cost little beside the last.
"""

import time
from collections.abc import Iterator

from mlst_exact.problem.search import Search

RUNGS = 8
BRIEF_SECONDS = 0.002


def rungs(search: Search) -> Iterator[int]:
    """The last is the best answer's own cost."""
    best, total = search.best, search.instance.total_weight
    seconds, growth, stride = 0.0, 1.0, 1
    while not search.must_stop():
        proved, cost = total - best.bound, total - best.value
        gap, step = cost - proved, max(1, (cost - proved) // RUNGS)
        if search.instance.wishes.names:
            # The best plan is seldom optimal early on, and a rung may cost little more than the last.
            step, is_last = step * stride, False
        else:
            # While rungs are over at once, they only add overhead.
            step = max(step, gap // 3) if seconds < BRIEF_SECONDS else step
            is_last = gap <= 2 * step and seconds * growth**2 < search.budget.remaining
        target = cost if is_last or gap < cost // 200 else min(proved + step, cost)
        started = time.perf_counter()
        yield target
        if total - best.bound >= target:
            elapsed = time.perf_counter() - started
            seconds, growth = elapsed, elapsed / max(seconds, BRIEF_SECONDS)
            stride = 2 * stride if growth < 2 and elapsed > BRIEF_SECONDS else stride
