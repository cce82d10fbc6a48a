"""Takes the blocks of one solve in turn."""

import math
from collections.abc import Callable

from mlst_exact.kernels._native import Budget
from mlst_exact.portfolio.figures import LEAST_SHARE_SECONDS
from mlst_exact.problem.search import Search


def share_time(
    blocks: list[Search],
    budget: Budget,
    run: Callable[[Search], None],
    resumes: bool = True,
    turn: float = math.inf,
) -> None:
    """Small blocks go first, so that time they do not need passes on to the large ones."""
    blocks = sorted(blocks, key=lambda block: block.instance.size)
    while blocks:
        size_left = sum(block.instance.size for block in blocks)
        cut_short: list[Search] = []
        for block in blocks:
            share = budget.remaining * block.instance.size / size_left
            share = max(share, min(LEAST_SHARE_SECONDS, budget.remaining / 20))
            size_left -= block.instance.size
            is_alone = not size_left and not cut_short
            block.budget = budget.slice(share if is_alone else min(share, turn))
            if not block.must_stop():
                run(block)
            if block.budget.expired and not block.best.closed:
                cut_short.append(block)
        blocks, turn = cut_short if resumes and not budget.expired else [], 3 * turn
