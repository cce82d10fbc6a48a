"""The question of `solve`: the best spanning tree."""

from dataclasses import replace

from mlst_exact.certify.tree import check_tree
from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Budget
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.problem.arrays import NO_EDGES, Edges, leaf_mask
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.prohibitive import Pricing, ceiling_above
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.proving import require_provable
from mlst_exact.solving.question import Outcome, Question
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.setup import Partition, priced_instance, require_connected, require_links
from mlst_exact.solving.start import start_tree
from mlst_exact.splitting.splitter import require_splittable

WAY_ON = (
    ". Use --components largest, or --components each for a spanning forest (components= in Python)"
)


class TreeQuestion(Question[Result]):
    def __init__(
        self,
        statement: Statement,
        settings: Settings,
        proof: PathLike | None = None,
        budget: Budget | None = None,
        ceiling: Number | None = None,
    ) -> None:
        super().__init__(settings, proof, budget)
        self.statement, self._ceiling = statement, ceiling
        if proof is not None:
            require_provable(statement, settings, proof)
        methods = [method for method in (settings.method, settings.start_method) if method]
        may_bar = all(method.forces_leaves for method in methods)
        is_recorded = proof is not None or settings.store is not None
        instance, pricing = priced_instance(statement, may_bar, is_recorded, ceiling)
        self.scaling = pricing.scaling
        if statement.components is None:
            require_links(statement.network)
            require_connected(instance, WAY_ON)
        for method in methods:
            method.require_accepts(instance)
        if settings.is_split:
            require_splittable(instance, settings.method, proof is not None)
        self.obstacle = self._obstacle_in(instance) if statement.forced_leaves else None
        self.instance = None if self.obstacle else instance
        if self.instance and settings.warm_start is not None and not settings.start_method:
            self.start = self._start(instance, pricing)

    def _obstacle_in(self, instance: Instance) -> str | None:
        labels, partition = self.statement.network.labels, Partition(instance)
        for vertices, part in zip(partition.vertices, partition.instances, strict=True):
            if reason := obstacle(part, [labels[vertex] for vertex in vertices.tolist()]):
                return reason
        return None

    def _start(self, instance: Instance, pricing: Pricing) -> Edges | None:
        """One that pays a prohibitive cost gives way to the backbone that was known."""
        tree = start_tree(self.settings.warm_start, self.statement, instance)
        is_allowed = leaf_mask(instance.size, tree)[pricing.barred].all()
        return tree if is_allowed else instance.tree_on(pricing.known)

    def figure(self, steps: int) -> Number:
        return self.scaling.value(steps)

    def answer(self, outcome: Outcome | None) -> Result:
        statement, name = self.statement, self.settings.method.name
        if outcome is None:
            figures = Status.INFEASIBLE, None, None
            return Result(*figures, name, self.seconds, statement, NO_EDGES, {}, self.obstacle)
        check_tree(statement, outcome.tree)
        status, value = Status.OPTIMAL, statement.value_of(outcome.tree)
        bound = value
        if not outcome.is_proved:
            status = Status.FEASIBLE
            bound = statement.better(value, self.scaling.bound(outcome.bound, outcome.value))
        details = outcome.tree, outcome.stats, outcome.reason
        return Result(status, value, bound, name, self.seconds, statement, *details)

    def sharper(self, outcome: Outcome) -> "TreeQuestion | None":
        """Weights far above the answer's loss may have hidden its last digits."""
        statement, settings = self.statement, self.settings
        if not statement.weights or settings.is_split or self.proof is not None:
            return None
        ceiling = ceiling_above(
            statement.weights, statement.sign, ~outcome.relays, statement.forced_leaves
        )
        if ceiling is None or (self._ceiling is not None and ceiling >= self._ceiling):
            return None
        settings = replace(settings, warm_start=self.answer(outcome))
        sharper = TreeQuestion(statement, settings, None, self.budget, ceiling)
        sharper.started = self.started
        return sharper
