"""The tree DP on what is left once some vertices are fixed."""

from mlst_exact.engines.tree_dp import (
    first_decomposition,
    fits,
    refined_decomposition,
    run_decomposition,
    seconds_for,
)
from mlst_exact.heuristics.greedy_cds import first_tree
from mlst_exact.preprocess.blocks import Split
from mlst_exact.preprocess.reduction import Reduction
from mlst_exact.preprocess.step import with_relays
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.search import Search

# Beyond this estimate, branching on the LP is the likelier to end first.
LONGEST_SECONDS = 10


def solve_restricted(search: Search, needed: Mask, allowed: Mask, memory_mb: int) -> None:
    """Every backbone that beats the best must hold `needed`, and lie within `allowed`.

    If the DP can take all that remains, this ends the search.
    """
    instance, best = search.instance, search.best
    if not instance.spans:
        if confines := instance.native.confine(allowed, needed):
            needed, allowed = confines
        if confines and not needed.any():
            return  # several parts of what is allowed may be backbones
    if not instance.is_backbone(allowed) or (needed & ~allowed).any():
        best.tighten(best.value)
        return
    restricted = with_relays(instance.changed(forced_leaves=~allowed), needed)
    reduction = Reduction(restricted)
    reduction.reduce(search.budget)
    split = Split(reduction.core, at_cut_vertices=True)
    blocks = [search.on(block) for block in split.blocks]
    for block in sorted(blocks, key=lambda block: -block.instance.size):
        if not _close(block, memory_mb):
            return
    found = reduction.lift(split.join([block.solution() for block in blocks]))
    best.offer_backbone(restricted.relays_of(found) | needed)
    best.tighten(best.value)


def _close(block: Search, memory_mb: int) -> bool:
    if block.instance.is_trivial:
        block.best.offer_tree(block.instance.edges)
        return True
    first_tree(block)
    decomposition = first_decomposition(block)
    if seconds_for(decomposition, block) < 1000 * LONGEST_SECONDS:
        decomposition = refined_decomposition(block, decomposition)
    if seconds_for(decomposition, block) < LONGEST_SECONDS and fits(
        decomposition, block, memory_mb
    ):
        run_decomposition(block, decomposition, memory_mb)
    return block.best.closed
