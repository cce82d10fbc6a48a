"""Runs one method on one question, and can give the best answer so far at any moment."""

import math
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from copy import copy
from fractions import Fraction
from operator import add
from typing import Any, Generic

import numpy as np

from mlst_exact.heuristics.quick_bounds import tighten_at_once
from mlst_exact.kernels._native import Incumbent
from mlst_exact.portfolio.blocks import share_time
from mlst_exact.portfolio.component import Component, summed_traces
from mlst_exact.portfolio.figures import FIRST_TURN_SECONDS
from mlst_exact.portfolio.methods import repeated
from mlst_exact.preprocess.blocks import Split
from mlst_exact.problem.arrays import NO_EDGES, Mask, leaf_mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.scaling import TOO_WIDE
from mlst_exact.problem.search import Search
from mlst_exact.problem.statement import Number
from mlst_exact.solving.proving import ProofWriter, no_proof
from mlst_exact.solving.question import Answer, Outcome, Question
from mlst_exact.solving.setup import Partition
from mlst_exact.splitting.splitter import splitter

NOT_REPEATABLE = (
    "the answer is optimal, but the solve was stopped before it found the repeatable one"
)
START = "start"  # the author of whatever no member has improved


class Job(Generic[Answer]):
    """Another thread may read it while it runs."""

    def __init__(self, question: Question[Answer]) -> None:
        self.question: Question[Answer] = question
        self.settings, self.budget = question.settings, question.budget
        self.stats: dict[str, Any] = {}
        self.caveats: list[str] = []  # what was asked for beside the answer, and not done
        self._sharper: Job[Answer] | None = None
        self._components: list[Component] = []
        if question.instance is None:
            return
        if question.choices:
            self._components = [
                Component(self._search_on(own.instance)) for own in question.choices
            ]
            return
        self._partition = partition = Partition(question.instance)
        self._components = [Component(self._search_on(part)) for part in partition.instances]
        if question.start is not None:
            for part, tree in zip(self._components, partition.divide(question.start), strict=True):
                part.whole.best.offer_tree(tree)

    def _search_on(self, instance: Instance) -> Search:
        settings, scaling = self.settings, self.question.scaling
        return Search(
            instance,
            Incumbent(instance.native),
            self.budget,
            settings.threads,
            settings.seed,
            self.stats,
            tolerance=scaling.tolerance,
            unit=abs(float(scaling.unit)),
            has_warm_start=settings.warm_start is not None,
        )

    def run(self) -> None:
        question, settings = self.question, self.settings
        if question.known or question.obstacle:
            self.caveats += no_proof(question.proof, question.obstacle)
            return
        with ExitStack() as stack:
            split = writer = None
            if settings.is_split:
                where = settings.scheduler, settings.store, self.budget, self.caveats
                split = stack.enter_context(splitter(question.statement, settings.method, *where))
            if question.proof is not None:
                writer = ProofWriter(
                    question.statement, question.scaling.weights, question.proof, question.service
                )
                stack.enter_context(closing(writer))
            blocks = []
            for number, part in enumerate(self._components):
                if writer and question.service:
                    writer.begin_part(question.choices[number])
                start = question.choices[number].start if question.choices else None
                blocks += self._prepare(part, writer, start)
            self._solve(blocks, split.runner_for(blocks) if split else settings.method.run)
            if writer:
                self.caveats += writer.write(self.stats, *self._steps())
        is_wanted = settings.repeatable and self.is_closed
        if is_wanted and not all(part.make_repeatable(repeated) for part in self._components):
            self.caveats.append(NOT_REPEATABLE)
        is_open = (
            settings.method.exact
            and not self.budget.expired
            and not self._is_proved(*self._steps())
        )
        if is_open and (sharper := question.sharper(self.outcome())):
            job = Job(sharper)
            job.caveats, self._sharper = self.caveats, job
            job.run()

    def _start(self, whole: Search, keeps_bound: bool) -> None:
        if whole.instance.is_trivial:
            whole.best.offer_tree(whole.instance.edges)
            whole.best.tighten(whole.best.value)
        elif heuristic := self.settings.start_method:
            # An untimed heuristic stops by itself; a timed one might use all it is given.
            start = whole if keeps_bound else whole.on(whole.instance)
            heuristic.run(start.within(self.budget.remaining / 4 / len(self._components)))
            whole.best.offer_tree(start.best.tree())
        if self.settings.method.reduces and not whole.best.has_tree:
            self.settings.method.first_tree(whole)

    def _prepare(
        self, component: Component, writer: ProofWriter | None, start: Mask | None
    ) -> list[Search]:
        """The searches that the component comes to."""
        whole, settings = component.whole, self.settings
        self._start(whole, keeps_bound=not writer)
        if whole.instance.is_trivial:
            return []
        if start is not None:
            whole.best.offer_backbone(start)
        # No reduction knows of wishes.
        if settings.preprocess and not whole.instance.wishes.names:
            # A repeated or a resumed solve must come to the same blocks.
            is_patient, method = settings.repeatable or settings.is_split, settings.method
            return component.reduce(method.first_tree, method.exact, is_patient, writer)
        if writer:
            writer.follow(Split(whole.instance, at_cut_vertices=False), [whole])
        return [whole]

    def _solve(self, blocks: list[Search], run: Callable[..., None]) -> None:
        method, options = self.settings.method, self.question.options

        def solve_block(block: Search) -> None:
            if method.default_start and not block.has_warm_start:
                method.default_start(block)
            if not (block.must_stop() or (len(self.question.choices) > 1 and self.is_closed)):
                run(block, **options)

        turn = FIRST_TURN_SECONDS if self.settings.gap and method.exact else math.inf
        share_time(blocks, self.budget, solve_block, method.exact, turn)
        for block in () if method.reduces else blocks:
            tighten_at_once(block)

    def give_up(self, reason: str) -> None:
        """After a run that a shortage has ended. It then has an answer."""
        job = self._latest
        job.stats["gave_up"] = reason
        if "proof_bytes" not in self.stats:
            self.caveats += no_proof(self.question.proof, reason)
        for whole in (part.whole for part in self._components if not part.whole.best.has_tree):
            self.settings.method.first_tree(whole)
        if self.settings.repeatable and self.is_closed:
            self.caveats.append(NOT_REPEATABLE)

    @property
    def _latest(self) -> "Job[Answer]":
        return self._sharper._latest if self._sharper else self

    @property
    def has_answer(self) -> bool:
        return all(part.whole.best.has_tree for part in self._components)

    @property
    def can_be_left(self) -> bool:
        """Whether it has an answer, and owes neither a proof nor a caveat."""
        return self.has_answer and self.question.proof is None and not self.settings.repeatable

    @property
    def is_closed(self) -> bool:
        return self.has_answer and len(set(self._steps())) == 1

    def _of_all(self, figures: Iterable[int]) -> int:
        """From the value or the bound of each component."""
        choices = self.question.choices
        return max(map(add, figures, (own.offset for own in choices))) if choices else sum(figures)

    def _steps(self) -> tuple[int, int]:
        standings = [part.standing() for part in self._components]
        return self._of_all(own[0] for own in standings), self._of_all(own[1] for own in standings)

    def _is_proved(self, value: int, bound: int) -> bool:
        scaling = self.question.scaling
        return not self._components or (value >= bound and scaling.is_sharp(scaling.ideal - value))

    def standing(self) -> tuple[Number, Number] | None:
        """The best value and the bound, more cheaply than `result`. None before there are any."""
        job = self._latest
        if not job._components or not job.has_answer:
            return None
        value, bound = map(job.question.figure, job._steps())
        return value, bound

    def _searches(self) -> list[Search]:
        return [search for part in self._components for search in part.searches]

    def authors(self) -> tuple[str, str] | None:
        """Who found the answer and the bound of the largest block that is open, or else of all."""
        if "engines" not in self.stats:
            return None
        chief = max(self._searches(), key=lambda own: (not own.best.closed, own.instance.size))
        tree, bound = chief.best.authors()
        return tree or START, bound or START

    def outcome(self) -> Outcome:
        instance, tree, choice, parts = self.question.instance, NO_EDGES, 0, self._components
        assert instance is not None
        found, bounds = zip(*(part.solution_and_bound() for part in parts), strict=True)
        if self.question.choices:
            values = [
                part.whole.instance.value_of(own) for part, own in zip(parts, found, strict=True)
            ]
            choice = max(
                range(len(parts)), key=lambda at: values[at] + self.question.choices[at].offset
            )
            value = self._of_all(values)
            relays = parts[choice].whole.instance.relays_of(found[choice])
        else:
            pairs = zip(self._partition.vertices, found, strict=True)
            tree = np.concatenate([vertices[own] for vertices, own in pairs]).astype(np.int32)
            relays = ~leaf_mask(instance.size, tree)
            value = int(instance.weights[~relays].sum())
        bound, stats = self._of_all(bounds), self._statistics()
        is_proved, gave_up = self._is_proved(value, bound), stats.pop("gave_up", None)
        reason = None if is_proved else TOO_WIDE if value >= bound else gave_up
        return Outcome(relays, tree, value, max(value, bound), is_proved, reason, stats, choice)

    def result(self) -> Answer:
        job = self._latest
        return job.question.answer(job.outcome() if job._components else None)

    def _statistics(self) -> dict[str, Any]:
        # Engines may still be counting; copying a dict is atomic, but iterating over one is not.
        stats = {name: copy(value) for name, value in self.stats.copy().items()}
        question, figure = self.question, self.question.figure
        traces = [part.trace() for part in self._components]
        offset = question.choices[0].offset if question.choices else 0
        trace = summed_traces(traces, offset) if len(question.choices) < 2 else []
        stats["trace"] = [
            [at - question.started, figure(one), figure(other)] for at, one, other in trace
        ]
        if (seconds := stats.pop("member_seconds", None)) and (authors := self.authors()):
            table = {
                name: {"seconds": used, "trees": 0, "bounds": 0} for name, used in seconds.items()
            }
            for search in self._searches():
                for name, credit in search.best.credits().items():
                    if name in table:
                        table[name]["trees"] += credit.trees
                        table[name]["bounds"] += credit.bounds
            stats["members"], (stats["tree_by"], stats["bound_by"]) = table, authors
        if self.settings.method.reports_root_bound:
            families = self.settings.method.families(question.options)
            stats["cuts"] = dict.fromkeys(families, 0) | stats.get("cuts", {})
            stats = {"nodes": 0, "separation_seconds": 0.0} | stats
            root_bound = sum(part.root_bound() for part in self._components)
            stats["root_bound"] = question.scaling.real_bound(Fraction(root_bound))
        return stats
