"""A task: some nodes of the cover search, and all else that a worker needs to search them."""

import time
from dataclasses import dataclass

import numpy as np

from mlst_exact import __version__
from mlst_exact.heuristics.local_search import MOST_FOR_SWAPS
from mlst_exact.kernels import _native
from mlst_exact.kernels._native import Budget, Incumbent, Relaxation
from mlst_exact.problem.arrays import Edges, Ints, Mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.instance import Instance

FREE, CHOSEN, REFUTED, BARRED = range(4)  # a node has one of these for each vertex


def root_of(instance: Instance) -> bytes:
    fates = np.select([instance.forced_leaves, instance.costless], [BARRED, CHOSEN], FREE)
    return bytes(fates.astype(np.uint8))


@dataclass
class Report:
    open_nodes: list[bytes]  # the largest first
    backbone: Mask
    relaxation: str
    searched: int
    seconds: float
    out_of_memory: bool


@dataclass
class Task:
    edges: Edges
    weights: Ints
    forced_leaves: Mask
    automorphisms: Ints
    nodes: list[bytes]
    backbone: Mask  # the best so far
    relaxation: str
    seconds: float
    seed: int
    memory_mb: int
    version: str = __version__

    def run(self, budget: Budget | None = None) -> Report:
        """Searches until its time is up. It may safely be run twice, or be lost and run again."""
        if self.version != __version__:
            raise InputError(f"a worker has mlst-exact {__version__}, not {self.version}")
        started = time.perf_counter()
        instance = Instance.from_edges(self.edges, self.weights, self.forced_leaves)
        best = Incumbent(instance.native)
        best.offer_backbone(self.backbone)
        outcome = _native.cover_search(
            best,
            budget.slice(self.seconds) if budget else Budget(self.seconds),
            instance.total_weight - best.value,
            1,
            self.memory_mb << 20,
            _native.instruction_sets()[0],
            Relaxation[self.relaxation],
            _native.SwapSearch(best, self.seed) if instance.size <= MOST_FOR_SWAPS else None,
            automorphisms=self.automorphisms.tolist(),
            subproblems=self.nodes,
        )
        return Report(
            sorted(outcome.open, key=lambda node: node.count(CHOSEN)),
            best.backbone(),
            outcome.relaxation.name,
            outcome.nodes,
            time.perf_counter() - started,
            outcome.out_of_memory,
        )
