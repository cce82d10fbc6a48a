"""The question of `solve`: the best spanning tree."""

from dataclasses import replace

from mlst_exact.certify.tree import check_tree
from mlst_exact.formats.text.source import PathLike
from mlst_exact.kernels._native import Budget
from mlst_exact.preprocess.feasibility import obstacle
from mlst_exact.problem.arrays import NO_EDGES, Edges, leaf_mask
from mlst_exact.problem.errors import FunctionError, InputError, Interrupted
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.prohibitive import Pricing, ceiling_above
from mlst_exact.problem.result import Result, Status, TreeBasis
from mlst_exact.problem.statement import Number, Statement
from mlst_exact.solving.own_function import OwnFunction, adopted
from mlst_exact.solving.proving import require_provable
from mlst_exact.solving.question import Outcome, Question
from mlst_exact.solving.settings import Settings
from mlst_exact.solving.setup import Partition, priced_instance, require_connected, require_links
from mlst_exact.solving.small import small_result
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
        self.known = None if proof is not None else small_result(statement, settings, self.started)
        if self.known:
            return
        methods = [method for method in (settings.method, settings.start_method) if method]
        may_bar = all(method.forces_leaves for method in methods) and not settings.function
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
        if self.options.get("root") is not None:
            self.options = self.options | {"root": self._root(instance)}
        if self.instance and settings.function:
            self.start = self._best_of(settings.function, self.budget, instance)
            self.instance = None if self.known else instance
        elif self.instance and settings.warm_start is not None and not settings.start_method:
            self.start = self._start(instance, pricing)

    def _root(self, instance: Instance) -> int:
        network = self.statement.network
        require_connected(instance, ", and so no one root")
        return network.vertex(network.label_written_as(self.options["root"]), "the root")

    def _obstacle_in(self, instance: Instance) -> str | None:
        labels, partition = self.statement.network.labels, Partition(instance)
        for vertices, part in zip(partition.vertices, partition.instances, strict=True):
            if reason := obstacle(part, [labels[vertex] for vertex in vertices.tolist()]):
                return reason
        return None

    def _start(self, instance: Instance, pricing: Pricing) -> Edges | None:
        """One that pays a prohibitive cost gives way to the backbone that was known."""
        start = self.settings.warm_start
        if isinstance(start, OwnFunction):
            tree = self._best_of(start, self.budget.slice(self.budget.remaining / 4), instance)
        else:
            tree = start_tree(start, self.statement, instance)
        is_allowed = leaf_mask(instance.size, tree)[pricing.barred].all()
        return tree if is_allowed else instance.tree_on(pricing.known)

    def _best_of(self, function: OwnFunction, budget: Budget, instance: Instance) -> Edges:
        """A method's Result for this question stands as it is, with its bound and statistics."""
        statement, trees = self.statement, []
        role, is_method = f"the answer of {function.name}", function is self.settings.function
        try:
            for answer in function.answers(statement, budget, self.settings.seed):
                if is_method and (known := adopted(answer, statement, function.name)):
                    self.known, known.seconds = known, self.seconds
                    trees = [TreeBasis.of(known).tree]
                    continue
                trees.append(start_tree(answer, statement, instance, role))
                best = max(trees, key=lambda tree: statement.sign * statement.value_of(tree))
                self.known = self.known if best is trees[0] else None
                trees = [best]
        except (InputError, KeyboardInterrupt) as error:
            so_far = self.known or (self._unproved(trees[0]) if trees else None)
            if isinstance(error, KeyboardInterrupt):
                raise Interrupted(so_far or getattr(error, "result", None)) from None
            failure = error if isinstance(error, FunctionError) else FunctionError(str(error))
            failure.result = so_far or getattr(error.__cause__, "result", None)
            raise failure from error.__cause__
        if not trees:
            raise FunctionError(f"the function {function.name} gave no answer")
        return trees[0]

    def _unproved(self, tree: Edges) -> Result:
        value = self.statement.value_of(tree)
        bound = self.statement.better(value, self.scaling.bound(self.scaling.ideal))
        name = self.settings.method.name
        return Result(Status.FEASIBLE, value, bound, name, self.seconds, self.statement, tree)

    def figure(self, steps: int) -> Number:
        return self.scaling.value(steps)

    def answer(self, outcome: Outcome | None) -> Result:
        statement, name = self.statement, self.settings.method.name
        if self.known:
            return self.known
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
