"""Answers each question about the optima by one more exact solve.

A solve keeps only one optimum. So a question is asked by forcing vertices, and by weights that
break the ties: the reductions may then drop whatever they like.
"""

from dataclasses import replace

import numpy as np

from mlst_exact.kernels._native import Budget
from mlst_exact.problem.arrays import Ints, Mask
from mlst_exact.problem.network import Network
from mlst_exact.problem.scaling import LARGEST_TOTAL
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.job import Job
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.setup import priced_instance, require_connected, require_links
from mlst_exact.solving.supervisor import supervise
from mlst_exact.solving.tree_question import TreeQuestion


class Unanswered(Exception):
    """A solve ended without a proof. The message says why."""


class Oracle:
    """Its sets hold every vertex that may relay and weighs nothing."""

    def __init__(self, statement: Statement, settings: Settings) -> None:
        statement.require_costs()
        self.instance, pricing = priced_instance(statement)
        self.scaling = pricing.scaling
        require_links(statement.network)
        require_connected(self.instance)
        self.budget = Budget(settings.time_limit)
        self._settings = settings
        self._network = Network(list(range(self.instance.size)), self.instance.edges)

    def require_time(self) -> None:
        if self.budget.must_stop():
            raise Unanswered("the time limit was reached")

    def cost(self, chosen: Mask) -> int:
        return int(self.instance.weights[chosen].sum())

    def cheapest(self, weights: Ints, outside: Mask, start: Mask | None = None) -> Mask | None:
        """None if no set avoids those outside."""
        self.require_time()
        instance, free = self.instance, (weights == 0) & ~outside
        if not instance.is_backbone(~outside):
            return None
        if instance.size < 3:
            chosen = np.arange(instance.size) == min(np.flatnonzero(~outside), key=weights.item)
            return np.asarray(chosen | free)
        forced = tuple(np.flatnonzero(outside).tolist())
        statement = Statement(self._network, weights=weights.tolist(), forced_leaves=forced)
        warm_start = None if start is None else np.flatnonzero(start).tolist()
        budget = self.budget.slice(np.inf)
        settings = replace(self._settings, warm_start=warm_start)
        job = Job(TreeQuestion(statement, settings, budget=budget))
        if lack := supervise(job.run, budget, lambda: True):
            raise Unanswered(lack)
        if not job.is_closed:
            self.require_time()
            raise Unanswered(job.stats.get("gave_up", "the time limit was reached"))
        return np.asarray(job.outcome().relays | free)

    def rival(self, known: Mask, inside: Mask, outside: Mask, doubted: Mask) -> Mask | None:
        """An optimum that differs from this one on a doubted vertex, and keeps to `inside` and
        `outside` as it does. None if there is none. No doubted vertex may weigh nothing."""
        weights = self.instance.weights * ~inside
        # Each unit of weight must outweigh all the ties that are broken at once.
        most = LARGEST_TOTAL // (int(weights.sum()) + 1) - 1
        vertices = np.flatnonzero(doubted).tolist()
        if most < 1:
            rivals = (self.flipped(known, inside, outside, vertex) for vertex in vertices)
            return next((rival for rival in rivals if rival is not None), None)
        for first in range(0, len(vertices), most):
            group = vertices[first : first + most]
            tilted = weights * (len(group) + 1)
            tilted[group] += np.where(known[group], 1, -1)
            found = self.cheapest(tilted, outside, known)
            if found is not None and (found != known)[group].any():
                return found
        return None

    def flipped(self, known: Mask, inside: Mask, outside: Mask, vertex: int) -> Mask | None:
        """As `rival`, for one vertex of any weight."""
        inside, outside = inside.copy(), outside.copy()
        (outside if known[vertex] else inside)[vertex] = True
        found = self.cheapest(self.instance.weights * ~inside, outside)
        return found if found is not None and self.cost(found) == self.cost(known) else None
