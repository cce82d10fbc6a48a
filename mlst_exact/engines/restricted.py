"""The tree DP on what is left once some vertices are fixed."""

import numpy as np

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
from mlst_exact.problem.arrays import Mask, leaf_mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.search import Search

# Beyond this estimate, branching on the LP is the likelier to end first.
LONGEST_SECONDS = 10


def solve_restricted(search: Search, needed: Mask, allowed: Mask, memory_mb: int) -> None:
    """Every backbone that beats the best must hold `needed`, and lie within `allowed`.

    If the DP can take all that remains, this ends the search.
    """
    instance, best = search.instance, search.best
    if not instance.is_backbone(allowed):
        best.tighten(best.value)
        return
    # The weight of a needed vertex is lost in any case, so it relays for free.
    restricted = Instance(instance.native, np.where(needed, 0, instance.weights), ~allowed)
    reduction = Reduction(restricted)
    reduction.reduce(search.budget)
    split = Split(reduction.core, at_cut_vertices=True)
    blocks = [search.on(block) for block in split.blocks]
    for block in sorted(blocks, key=lambda block: -block.instance.size):
        if not _close(block, memory_mb):
            return
    tree = reduction.lift(split.join([block.best.tree() for block in blocks]))
    best.offer_backbone(~leaf_mask(instance.size, tree) | needed)
    best.tighten(best.value)


def _close(block: Search, memory_mb: int) -> bool:
    if block.instance.size <= 2:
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
