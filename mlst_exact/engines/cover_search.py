"""Drives the compiled branch-and-bound on connected dominating sets."""

import time
from collections.abc import Callable
from typing import Literal

from mlst_exact.engines.rungs import rungs
from mlst_exact.engines.symmetry import automorphisms, may_be_symmetric
from mlst_exact.kernels import _native
from mlst_exact.kernels._native import Relaxation
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.options import Count
from mlst_exact.problem.search import Search

Instructions = Literal["best", "avx512", "avx2", "portable"]
# A search that is over within this time is not worth a look for its symmetry.
SECONDS_BEFORE_SYMMETRY = 0.2


def cover_search(
    search: Search, *, instructions: Instructions = "best", memory_mb: Count = 2000
) -> None:
    """Bitset branch-and-bound on the rows that every backbone must hit, with a Lagrangian bound."""
    climb(search, None, instructions, memory_mb)


def climb(
    search: Search,
    swaps: _native.SwapSearch | None,
    instructions: Instructions = "best",
    memory_mb: int = 2000,
    on_rung: Callable[[float], object] = lambda seconds: None,
    lessons: _native.Lessons | None = None,
) -> None:
    """Refute ever greater backbone costs, and at last every cost below the incumbent's."""
    chosen, relaxation = _instruction_set(instructions), Relaxation.UNDECIDED
    # A proof has no rule for symmetry.
    is_plain = not search.evidence and not search.instance.wishes.names
    is_long = search.budget.remaining > SECONDS_BEFORE_SYMMETRY and is_plain
    unaided = search.budget.slice(SECONDS_BEFORE_SYMMETRY)
    budget = unaided if is_long and may_be_symmetric(search.instance) else search.budget
    symmetries: list[list[int]] = []
    for target in rungs(search):
        if is_long and budget.expired:
            budget = search.budget
            symmetries = automorphisms(search.instance, budget)
            search.stats["symmetries"] = max(len(symmetries), search.stats.get("symmetries", 0))
        started = time.perf_counter()
        outcome = _native.cover_search(
            search.best,
            budget,
            target,
            search.threads,
            memory_mb << 20,
            chosen,
            relaxation,
            swaps,
            search.store,
            symmetries,
            lessons=lessons,
        )
        search.count("nodes", outcome.nodes)
        if outcome.out_of_memory:
            search.stats["gave_up"] = "the graph is too large for the cover search's memory limit"
            return
        if search.evidence:
            search.evidence.offer(outcome.claim)
        relaxation = outcome.relaxation
        if outcome.finished:
            on_rung(time.perf_counter() - started)


def _instruction_set(wanted: Instructions) -> str:
    available = _native.instruction_sets()
    if wanted != "best" and wanted not in available:
        raise InputError(f"this processor lacks {wanted}; it has {', '.join(available)}")
    return available[0] if wanted == "best" else wanted
