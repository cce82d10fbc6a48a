"""The cheapest spanning tree with a constraint on its number of leaves."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.engines.branch_and_cut import rounding_noise
from mlst_exact.kernels._native import Budget, clock_seconds, first_spanning_tree
from mlst_exact.models.leaf_constrained import LeafConstrained
from mlst_exact.problem.arrays import NO_EDGES, Edges, edge_keys, leaf_mask
from mlst_exact.problem.conversion import as_network
from mlst_exact.problem.errors import InputError, Interrupted
from mlst_exact.problem.options import Natural, checked_value
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.scaling import Scaling
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.settings import checked_time_limit
from mlst_exact.solving.setup import instance_of, require_connected
from mlst_exact.solving.supervisor import supervise


class _CheapestTree:
    """Works on gains, the negated integer costs, since the back end maximises."""

    def __init__(self, statement: Statement, least: int, most: int, budget: Budget) -> None:
        self.started, self.budget = clock_seconds(), budget
        self.instance = instance_of(statement)[0]
        require_connected(self.instance)
        self.statement, self.least, self.most = statement, least, most
        self.keys = edge_keys(self.instance.size, self.instance.edges)
        self.scaling = Scaling.of([statement.edge_costs[key] for key in self.keys.tolist()], -1)
        self.tree: Edges | None = None
        self.bound = int(self.scaling.weights.clip(min=0).sum())
        self.finished = False

    def gain(self, tree: Edges) -> int:
        positions = np.searchsorted(self.keys, edge_keys(self.instance.size, tree))
        return int(self.scaling.weights[positions].sum())

    def offer(self, tree: Edges) -> None:
        fits = self.least <= leaf_mask(self.instance.size, tree).sum() <= self.most
        if fits and (self.tree is None or self.gain(tree) > self.gain(self.tree)):
            self.tree = tree

    def run(self) -> None:
        instance, gains = self.instance, self.scaling.weights
        unconstrained = first_spanning_tree(
            instance.size, instance.edges[np.argsort(-gains, kind="stable")]
        )
        self.bound = self.gain(unconstrained)
        self.offer(unconstrained)
        if (
            self.tree is not None
            or instance.size < 3
            or self.least > min(self.most, instance.size - 1)
        ):
            self.finished = True
            return
        from mlst_exact.models.scip_backend import BranchAndCut

        noise = rounding_noise(gains)

        def on_bound(bound: float) -> None:
            self.bound = min(self.bound, math.floor(bound + noise))

        formulation = LeafConstrained(instance, gains, self.least, self.most)
        solver = BranchAndCut(formulation, self.budget, self.offer, on_bound)
        outcome = solver.solve(
            -math.inf, 0, {"heuristics/pscostdiving/freq": 5, "heuristics/pscostdiving/freqofs": 0}
        )
        self.finished = outcome.finished and (
            noise < 1 or not self.scaling.integral or self.tree is None
        )

    def result(self) -> Result:
        statement, tree, name = self.statement, self.tree, "directed"
        seconds, bound = clock_seconds() - self.started, self.scaling.bound(self.bound)
        if tree is None and self.finished:
            reason = f"no spanning tree has from {self.least} to {self.most} leaves"
            return Result(
                Status.INFEASIBLE, None, None, name, seconds, statement, NO_EDGES, {}, reason
            )
        if tree is None:
            return Result(
                Status.UNKNOWN, None, bound, name, seconds, statement, NO_EDGES, {}, "time ran out"
            )
        check_tree(statement, tree)
        value = statement.value_of(tree)
        if self.finished or self.gain(tree) >= self.bound:
            return Result(Status.OPTIMAL, value, value, name, seconds, statement, tree)
        return Result(Status.FEASIBLE, value, bound, name, seconds, statement, tree)


def cheapest_tree(
    graph: Any,
    *,
    exactly: int | None = None,
    at_least: int | None = None,
    at_most: int | None = None,
    cost: str = "weight",
    time_limit: float | None = None,
) -> Result:
    """The spanning tree of least edge cost with exactly, at least or at most so many leaves.

    `cost` names an edge attribute. An impossible number of leaves gives the status "infeasible",
    and a time limit that ends before any tree is found gives "unknown".

    Examples
    --------
    >>> import networkx as nx
    >>> graph = nx.complete_graph(4)
    >>> nx.set_edge_attributes(graph, {(u, v): v - u for u, v in graph.edges}, "weight")
    >>> cheapest_tree(graph, exactly=3).value
    4
    """
    if (exactly is None) == (at_least is None and at_most is None):
        raise InputError("give the number of leaves either exactly, or as at least and at most")
    if exactly is not None:
        at_least = at_most = exactly
    network = as_network(graph, with_edge_data=True)
    least = checked_value("the number of leaves", at_least or 0, Natural)
    most = (
        max(network.size, least)
        if at_most is None
        else checked_value("the number of leaves", at_most, Natural)
    )
    statement = replace(
        Statement.of(network), objective="min-cost", cost_attribute=cost, leaf_range=(least, most)
    )
    job = _CheapestTree(statement, least, most, Budget(checked_time_limit(time_limit)))
    try:
        supervise(job.run, job.budget, lambda: True)
    except KeyboardInterrupt:
        raise Interrupted(job.result()) from None
    return job.result()
