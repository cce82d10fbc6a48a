"""Runs one method on one problem, and can give the best answer so far at any moment."""

import math
from collections.abc import Callable
from contextlib import closing
from copy import copy
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.formats.text.source import PathLike
from mlst_exact.heuristics.quick_bounds import tighten_at_once
from mlst_exact.kernels._native import Budget, Incumbent, clock_seconds
from mlst_exact.methods import Method, heuristic_named
from mlst_exact.preprocess.blocks import Split
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.problem.arrays import NO_EDGES, Edges, leaf_mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.prohibitive import ceiling_above
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.scaling import TOO_WIDE
from mlst_exact.problem.search import Search
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.component import Component, summed_traces
from mlst_exact.solving.proving import ProofWriter, no_proof, require_provable
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.setup import Partition, priced_instance, require_connected, require_links
from mlst_exact.solving.start import start_tree
from mlst_exact.splitting.splitter import require_splittable, splitter

# A small block beside a huge one would otherwise get too little time even to start.
LEAST_SHARE_SECONDS = 0.05
# With a gap to reach, no block may keep the others from their first bounds for longer.
FIRST_TURN_SECONDS = 1.0
NOT_REPEATABLE = (
    "the answer is optimal, but the solve was stopped before it found the repeatable one"
)
WAY_ON = (
    ". Use --components largest, or --components each for a spanning forest (components= in Python)"
)


START = "start"  # the author of whatever no member has improved


def member_table(incumbents: list[Incumbent], seconds: dict[str, float]) -> dict[str, Any]:
    table = {name: {"seconds": used, "trees": 0, "bounds": 0} for name, used in seconds.items()}
    for best in incumbents:
        for name, credit in best.credits().items():
            if name in table:
                table[name]["trees"] += credit.trees
                table[name]["bounds"] += credit.bounds
    return table


class Job:
    def __init__(
        self,
        statement: Statement,
        settings: Settings,
        proof: PathLike | None = None,
        budget: Budget | None = None,
        ceiling: Number | None = None,
    ) -> None:
        self.started = clock_seconds()
        self.budget = budget or Budget(settings.time_limit)
        self.statement, self.settings = statement, settings
        self.proof, self._ceiling = proof, ceiling
        self._sharper: Job | None = None
        if proof is not None:
            require_provable(statement, settings, proof)
        self.stats: dict[str, Any] = {}
        self._start_method: Method | None = None
        if isinstance(settings.warm_start, str):
            self._start_method = heuristic_named(settings.warm_start)
        may_bar = all(m.forces_leaves for m in (settings.method, self._start_method) if m)
        is_recorded = proof is not None or settings.store is not None
        instance, pricing = priced_instance(statement, may_bar, is_recorded, ceiling)
        self.scaling = pricing.scaling
        if statement.components is None:
            require_links(statement.network)
            require_connected(instance, WAY_ON)
        settings.method.require_accepts(instance)
        if settings.is_split:
            require_splittable(instance, settings.method, proof is not None)
        partition = Partition(instance)
        self.components = [
            Component(vertices, self._search_on(part))
            for vertices, part in zip(partition.vertices, partition.instances, strict=True)
        ]
        self.obstacle = next(filter(None, map(self._obstacle_in, self.components)), None)
        self.caveats: list[str] = []

        if self._start_method:
            self._start_method.require_accepts(instance)
        elif settings.warm_start is not None and not self.obstacle:
            trees = partition.divide(start_tree(settings.warm_start, statement, instance))
            for component, tree in zip(self.components, trees, strict=True):
                best, part = component.whole.best, component.whole.instance
                if part.size < 3 or leaf_mask(part.size, tree)[part.forced_leaves].all():
                    best.offer_tree(tree)
                else:  # it pays a prohibitive cost
                    best.offer_backbone(pricing.known[component.vertices])

    def _search_on(self, instance: Instance) -> Search:
        settings = self.settings
        return Search(
            instance,
            Incumbent(instance.native),
            self.budget,
            settings.threads,
            settings.seed,
            self.stats,
            tolerance=self.scaling.tolerance,
            unit=abs(float(self.scaling.unit)),
            has_warm_start=settings.warm_start is not None,
        )

    def _obstacle_in(self, component: Component) -> str | None:
        labels = self.statement.network.labels
        return obstacle(component.whole.instance, lambda v: repr(labels[component.vertices[v]]))

    def run(self) -> None:
        if self.obstacle:
            self.caveats += no_proof(self.proof, self.obstacle)
            return
        settings = self.settings
        if settings.is_split:
            where = settings.scheduler, settings.store
            with splitter(
                self.statement, settings.method, *where, self.budget, self.caveats
            ) as own:
                self._solve(own.runner_for, None)
        elif self.proof is None:
            self._solve(lambda blocks: settings.method.run, None)
        else:
            with closing(ProofWriter(self.statement, self.scaling.weights, self.proof)) as writer:
                self._solve(lambda blocks: settings.method.run, writer)
                self.caveats += writer.write(self.stats, *self._steps())
        wanted = self.settings.repeatable and self.is_closed
        if wanted and not all(component.make_repeatable() for component in self.components):
            self.caveats.append(NOT_REPEATABLE)
        if settings.method.exact and not settings.is_split and self.proof is None:
            self._sharpen()

    def _sharpen(self) -> None:
        """If weights far above the answer's loss have hidden its last digits, it solves again."""
        statement = self.statement
        if not statement.weights or self.budget.expired or self._is_proved(*self._steps()):
            return
        found = self.result()
        ceiling = ceiling_above(
            statement.weights, statement.sign, found._is_leaf, statement.forced_leaves
        )
        if ceiling is not None and (self._ceiling is None or ceiling < self._ceiling):
            settings = replace(self.settings, warm_start=found)
            sharper = Job(statement, settings, None, self.budget, ceiling)
            sharper.started, sharper.caveats = self.started, self.caveats
            self._sharper = sharper
            sharper.run()

    def _is_proved(self, steps: int, limit: int) -> bool:
        return steps >= limit and self.scaling.is_sharp(self.scaling.ideal - steps)

    def give_up(self, reason: str) -> None:
        if self._sharper:
            self._sharper.give_up(reason)
            return
        self.stats["gave_up"] = reason
        if "proof_bytes" not in self.stats:
            self.caveats += no_proof(self.proof, reason)
        for whole in (component.whole for component in self.components):
            if whole.instance.size <= 2:
                self._start(whole, keeps_bound=True)
            elif not whole.best.has_tree and not self.obstacle:
                self.settings.method.first_tree(whole)
        if self.settings.repeatable and not self.obstacle and self.is_closed:
            self.caveats.append(NOT_REPEATABLE)

    def _solve(
        self, runner_for: Callable[[list[Search]], Callable[..., None]], writer: ProofWriter | None
    ) -> None:
        method = self.settings.method
        searches = []
        for component in self.components:
            whole = component.whole
            self._start(whole, keeps_bound=not writer)
            if whole.instance.size <= 2:
                continue
            if self.settings.preprocess:
                searches += component.reduce(self.settings, writer)
                continue
            searches.append(whole)
            if writer:
                writer.follow(Split(whole.instance, at_cut_vertices=False), [whole])
        searches.sort(key=lambda search: search.instance.size)
        self._share_time(runner_for(searches), searches)
        if not method.reduces:
            for search in searches:
                tighten_at_once(search)

    def _start(self, whole: Search, keeps_bound: bool) -> None:
        if whole.instance.size <= 2:
            whole.best.offer_tree(whole.instance.edges)
            whole.best.tighten(whole.best.value)
        elif self._start_method:
            # An untimed heuristic stops by itself; a timed one might use all it is given.
            start = whole if keeps_bound else whole.on(whole.instance)
            self._start_method.run(start.within(self.budget.remaining / 4 / len(self.components)))
            whole.best.offer_tree(start.best.tree())
        if self.settings.method.reduces and not whole.best.has_tree:
            self.settings.method.first_tree(whole)

    def _share_time(self, run: Callable[..., None], searches: list[Search]) -> None:
        """Small blocks go first, so that time they do not need passes on to the large ones."""
        method = self.settings.method
        turn = FIRST_TURN_SECONDS if self.settings.gap and method.exact else math.inf
        while searches:
            size_left = sum(search.instance.size for search in searches)
            cut_short: list[Search] = []
            for search in searches:
                share = self.budget.remaining * search.instance.size / size_left
                share = max(share, min(LEAST_SHARE_SECONDS, self.budget.remaining / 20))
                size_left -= search.instance.size
                is_alone = not size_left and not cut_short
                search.budget = self.budget.slice(share if is_alone else min(share, turn))
                if method.default_start and not search.has_warm_start and not search.over:
                    method.default_start(search)
                if not search.over:
                    run(search, **self.settings.options)
                if search.budget.expired and not search.best.closed:
                    cut_short.append(search)
            searches = cut_short if method.exact and not self.budget.expired else []
            turn *= 3

    @property
    def has_answer(self) -> bool:
        return bool(self.obstacle) or all(part.whole.best.has_tree for part in self.components)

    @property
    def can_be_left(self) -> bool:
        return self.has_answer and self.proof is None and not self.settings.repeatable

    def _steps(self) -> tuple[int, int]:
        values, bounds = zip(*(component.standing() for component in self.components), strict=True)
        return sum(values), sum(bounds)

    def standing(self) -> tuple[Number, Number]:
        """The best value and the bound, more cheaply than `result`."""
        if self._sharper:
            return self._sharper.standing()
        value, bound = self._steps()
        return self.scaling.value(value), self.scaling.value(bound)

    @property
    def is_closed(self) -> bool:
        return self.has_answer and len(set(self._steps())) == 1

    def _incumbents(self) -> list[Incumbent]:
        return [search.best for component in self.components for search in component.searches]

    def authors(self) -> tuple[str, str] | None:
        return self._authors() if "engines" in self.stats else None

    def _authors(self) -> tuple[str, str]:
        """Who found the tree and the bound of the largest block that is open, or else of all."""
        searches = (search for component in self.components for search in component.searches)
        chief = max(searches, key=lambda s: (not s.best.closed, s.instance.size))
        tree, bound = chief.best.authors()
        return tree or START, bound or START

    def result(self) -> Result:
        if self._sharper:
            return self._sharper.result()
        name = self.settings.method.name
        if self.obstacle:
            seconds = clock_seconds() - self.started
            return Result(
                Status.INFEASIBLE,
                None,
                None,
                name,
                seconds,
                self.statement,
                NO_EDGES,
                {},
                self.obstacle,
            )
        trees: list[Edges] = []
        steps = limit = 0
        for component in self.components:
            tree, bound_of_part = component.tree_and_bound()
            trees.append(component.vertices[tree].astype(np.int32))
            steps += component.whole.instance.value_of(tree)
            limit += bound_of_part
        tree = np.concatenate(trees)
        check_tree(self.statement, tree)
        value = self.statement.value_of(tree)
        proved = self._is_proved(steps, limit)
        stats = self._statistics()
        gave_up = stats.pop("gave_up", None)
        bound = self.statement.better(value, self.scaling.bound(max(limit, steps), steps))
        return Result(
            Status.OPTIMAL if proved else Status.FEASIBLE,
            value,
            value if proved else bound,
            name,
            clock_seconds() - self.started,
            self.statement,
            tree,
            stats,
            None if proved else TOO_WIDE if steps >= limit else gave_up,
        )

    def _statistics(self) -> dict[str, Any]:
        # Engines may still be counting; copying a dict is atomic, but iterating over one is not.
        stats = {name: copy(value) for name, value in self.stats.copy().items()}
        scaled = self.scaling.value
        trace = summed_traces([component.trace() for component in self.components], 0)
        stats["trace"] = [
            [clock - self.started, scaled(value), scaled(bound)] for clock, value, bound in trace
        ]
        if seconds := stats.pop("member_seconds", None):
            stats["members"] = member_table(self._incumbents(), seconds)
            stats["tree_by"], stats["bound_by"] = self._authors()
        if self.settings.method.reports_root_bound:
            root_bound = sum(part.root_bound() for part in self.components)
            stats["root_bound"] = self.scaling.real_bound(Fraction(root_bound))
        return stats
