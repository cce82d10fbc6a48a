"""The cheapest spanning tree with a constraint on its number of leaves."""

from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.formats.objects import as_network
from mlst_exact.kernels._native import Budget, first_spanning_tree
from mlst_exact.models.leaf_constrained import LeafConstrained
from mlst_exact.problem.arrays import Edges, edge_keys, leaf_mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.options import Natural, checked_value
from mlst_exact.problem.prohibitive import priced
from mlst_exact.problem.result import Result
from mlst_exact.problem.statement import Statement
from mlst_exact.solving.settings import checked_time_limit
from mlst_exact.solving.setup import instance_of, require_connected
from mlst_exact.solving.side_constrained import SideConstrained


def _solve(statement: Statement, least: int, most: int, budget: Budget) -> Result:
    """Works on gains, the negated integer costs, since the back end maximises."""
    instance = instance_of(statement)[0]
    require_connected(instance)
    keys = edge_keys(instance.size, instance.edges)
    costs = [statement.edge_costs[key] for key in keys.tolist()]
    scaling = priced(costs, -1, np.zeros(len(costs), dtype=bool), None).scaling
    gains = scaling.weights
    no_tree = f"no spanning tree has from {least} to {most} leaves"
    job = SideConstrained(statement, scaling, budget, "directed", no_tree)

    def gain_of(tree: Edges) -> int:
        return int(gains[np.searchsorted(keys, edge_keys(instance.size, tree))].sum())

    def offer(tree: Edges, _: object = None) -> None:
        if least <= leaf_mask(instance.size, tree).sum() <= most:
            job.offer(gain_of(tree), tree)

    def work() -> None:
        by_gain = instance.edges[np.argsort(-gains, kind="stable")]
        unconstrained = first_spanning_tree(instance.size, by_gain)
        job.tighten(gain_of(unconstrained))
        offer(unconstrained)
        if job.best or instance.size < 3 or least > min(most, instance.size - 1):
            job.finished = True
        else:
            job.branch_and_cut(LeafConstrained(instance, gains, least, most), offer)

    return job.finish(work)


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
    return _solve(statement, least, most, Budget(checked_time_limit(time_limit)))
