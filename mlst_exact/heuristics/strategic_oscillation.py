"""Strategic oscillation (Sánchez-Oro and Duarte)."""

import math
from typing import Annotated, Literal

import numpy as np

from mlst_exact.heuristics.priority_bfs import priority_bfs
from mlst_exact.heuristics.workshop import Workshop
from mlst_exact.kernels._native import repair_backbone
from mlst_exact.problem.arrays import Mask
from mlst_exact.problem.options import Probability, Range
from mlst_exact.problem.search import Search


def strategic_oscillation(
    search: Search,
    *,
    k_step: Annotated[float, Range(1e-6, 1)] = 0.01,
    k_max: Probability = 1.0,
    greedy: Literal["coverage", "printed"] = "coverage",
) -> None:
    """Turn a share k of the backbone into leaves, repair greedily, and widen k until that pays.

    As printed, g(v) = |N(v) ∩ S| - |N(v) ∩ S'| counts leaves whether or not they are dominated,
    which falls far short of the paper's own tables. "coverage" reads it as the vertices that v
    newly dominates plus the components of S' that it touches. The repair draws on the
    construction's candidate list, and stops once it cannot improve. If time ends during the
    construction, the Priority-BFS tree is returned.
    """
    shop, instance = Workshop(search), search.instance

    def repair(inside: Mask, most: int) -> Mask | None:
        return repair_backbone(
            instance.native, inside, most, greedy == "printed", shop.random, search.budget
        )

    root = np.arange(instance.size) == instance.hub
    backbone = search.best.backbone() if search.best.has_tree else repair(root, instance.size)
    if backbone is None:
        priority_bfs(search)
        return
    search.best.offer_backbone(backbone)
    steps = 1
    while steps * k_step <= k_max + 1e-9 and not search.must_stop():
        members = np.flatnonzero(backbone)
        count = min(math.ceil(steps * k_step * len(members) - 1e-9), len(members))
        trial = backbone.copy()
        trial[shop.numpy.choice(members, count, replace=False)] = False
        if (repaired := repair(trial, count - 1)) is None:
            steps += 1
        else:
            backbone, steps = repaired, 1
            search.best.offer_backbone(backbone)
