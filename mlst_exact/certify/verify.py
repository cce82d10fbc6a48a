"""Checks a result against the graph that it claims to be for."""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from mlst_exact.certify.proof import check_proof
from mlst_exact.certify.terms import result_terms
from mlst_exact.certify.tree import check_tree
from mlst_exact.certify.verify_plan import Finding, verify_plan
from mlst_exact.formats.joining import with_sites
from mlst_exact.formats.objects import as_network
from mlst_exact.formats.reading import renamings
from mlst_exact.problem.arrays import Edges, component_leaders, leaf_mask
from mlst_exact.problem.errors import InputError, OtherGraphError, VerificationError
from mlst_exact.problem.network import Network
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.result import Result, Status, TreeBasis, relative_gap
from mlst_exact.problem.statement import OWN_OBJECTIVES, Statement, WeightSource, largest_component
from mlst_exact.problem.trade_off import TradeOff


def _restated(network: Network, result: Result) -> tuple[Statement, Edges]:
    """The result's problem and tree in the numbering of `network`."""
    claimed = TreeBasis.of(result).statement
    if claimed.components == "largest" and network.size:
        first = network.label_written_as(next(iter(claimed.network.labels), None))
        network = largest_component(network, network.index.get(first))
    _, size, edge_count = identity = TreeBasis.of(result).graph_identity
    if network.identity != identity:
        raise OtherGraphError(
            f"the result is for another graph: it was found on {size} vertices and "
            f"{edge_count} edges, and this graph, with {network.size} and "
            f"{len(network.simple_keys)}, is not that one"
        )
    labels = [network.label_written_as(label) for label in claimed.network.labels]
    weights = None if claimed.weights is None else dict(zip(labels, claimed.weights, strict=True))
    if len(set(labels)) < len(labels):
        raise VerificationError("the result names one vertex in two ways")
    try:
        position = np.array([network.vertex(label, "the result") for label in labels], dtype=int)
        forced = [labels[vertex] for vertex in claimed.forced_leaves]
        checked = Statement.of(network, weight=weights, force_leaves=forced)
        statement = replace(
            claimed, network=network, weights=checked.weights, forced_leaves=checked.forced_leaves
        )
        attribute = claimed.weight_attribute
        if attribute and Statement.of(network, weight=attribute).weights != statement.weights:
            raise VerificationError(
                f"the result is for other weights than the graph's {attribute!r}"
            )
    except InputError as error:
        raise VerificationError(str(error)) from None
    return statement, position[TreeBasis.of(result).tree]


def _check_views(result: Result) -> None:
    """The sets and the graph that a result hands out can be changed, and are what a user acts on."""
    fresh = replace(result)
    for name in ("leaves", "backbone"):
        if getattr(result, name) != getattr(fresh, name):
            raise VerificationError(f"the result's {name} field is not that of its tree")
    if "tree" in vars(result) and _shape(result.tree) != _shape(fresh.tree):
        raise VerificationError("the result's tree was changed after the solve")


def _shape(tree: Any) -> object:
    return None if tree is None else {vertex: set(tree[vertex]) for vertex in tree}


def _check_claims(statement: Statement, tree: Edges, result: Result) -> None:
    check_tree(statement, tree)
    if statement.components != "each" and len(tree) < statement.network.size - 1:
        raise VerificationError("the graph is disconnected, but the result claims one tree")
    value = result.value if statement.objective in OWN_OBJECTIVES else statement.value_of(tree)
    assert value is not None
    if value != result.value:
        raise VerificationError(f"the result claims the value {result.value}; its tree has {value}")
    if result.bound is None or not statement.sign * (result.bound - value) >= 0:
        raise VerificationError(f"the tree, with value {value}, beats the bound {result.bound}")
    if result.status == Status.OPTIMAL and result.bound != value:
        raise VerificationError(
            f"the status is optimal, but the bound {result.bound} is not {value}"
        )


def _is_infeasible(statement: Statement) -> bool:
    """Whether, in some component of three or more vertices, those that may relay are no backbone."""
    network = statement.network
    edges = network.edges[network.edges[:, 0] != network.edges[:, 1]]
    free = np.ones(network.size, dtype=bool)
    free[list(statement.forced_leaves)] = False
    leaders = component_leaders(network.size, edges)
    counts = np.bincount(leaders)[leaders] >= 3
    dominated = free.copy()
    dominated[edges[free[edges].any(axis=1)]] = True
    parts = component_leaders(network.size, edges[free[edges].all(axis=1)])
    is_split = len(set(parts[free & counts].tolist())) > len(set(leaders[free & counts].tolist()))
    return is_split or bool((counts & ~dominated).any())


def _without_tree(statement: Statement, result: Result, terms: str, has_proof: bool) -> str:
    if (
        result.status not in (Status.INFEASIBLE, Status.UNKNOWN)
        or result.value is not None
        or len(TreeBasis.of(result).tree)
    ):
        raise VerificationError(
            f"the status {result.status} contradicts the result's tree or value"
        )
    if result.status == Status.INFEASIBLE and result.bound is not None:
        raise VerificationError("the status is infeasible, but the result has a bound")
    if statement.leaf_range or statement.has_side_constraints:
        if has_proof:
            raise VerificationError("no proof covers a result without a tree")
        return (
            f"The result belongs to this graph and holds no tree ({terms}). "
            "Its status was not checked."
        )
    if not _is_infeasible(statement):
        raise VerificationError(
            "the result says infeasible, but a tree with these forced leaves exists"
        )
    return f"No spanning tree has these forced leaves ({terms}), so the problem is infeasible as claimed."


def _proved(
    statement: Statement, tree: Edges, result: Result, proof: str | os.PathLike[str]
) -> Finding:
    # The result's value may be a rounded sum of floats.
    size = statement.network.size
    weights = [int(weight) for weight in statement.weights or [1] * size]
    value = sum(weights[leaf] for leaf in np.flatnonzero(leaf_mask(size, tree)).tolist())
    cost = sum(weights) - value
    least_cost = check_proof(proof, statement, cost)
    # Fewer than three vertices have only one tree.
    if least_cost >= cost or size < 3:
        return "no spanning tree is better", True
    bound = sum(weights) - least_cost
    if result.status == Status.OPTIMAL or bound > (result.bound or 0):
        raise VerificationError(
            f"the result claims the bound {result.bound}; the proof has {bound}"
        )
    return (
        f"no spanning tree is worth more than {bound}. The checked gap is "
        f"{relative_gap(value, bound):.2%}, or {relative_gap(cost, least_cost):.2%} in relays "
        f"({cost} against at least {least_cost})"
    ), False


def _verify_tree(
    network: Network,
    result: Result,
    objective: str | None,
    weight: WeightSource,
    proof: str | os.PathLike[str] | None,
) -> Finding:
    statement, tree = _restated(network, result)
    if objective not in (None, statement.objective):
        raise VerificationError(f"the result is for the objective {statement.objective}")
    if weight is not None:
        wanted = Statement.of(network, weight=weight, components=statement.components)
        if (wanted.network.labels, wanted.weights) != (statement.network.labels, statement.weights):
            raise VerificationError("the result is for other weights")
    _check_views(result)
    terms = result_terms(statement, weight is not None)
    if result.value is None or result.status in (Status.INFEASIBLE, Status.UNKNOWN):
        return _without_tree(statement, result, terms, proof is not None), False
    _check_claims(statement, tree, result)
    checked = f"The tree spans the graph and has the value {result.value} ({terms})."
    if statement.objective in OWN_OBJECTIVES:
        checked = (
            f"The tree spans the graph ({terms}). The record does not hold what its value means."
        )
    if proof is None:
        return f"{checked} Only the tree was checked: status and bound need a proof.", False
    if len(tree) < statement.network.size - 1:
        raise VerificationError("a proof covers one component")
    shown, is_optimal = _proved(statement, tree, result, proof)
    return f"{checked} The proof holds: {shown}.", is_optimal


def _under_some_names(
    check: Callable[[Network], Finding], network: Network, claimed: Network
) -> Finding:
    """The answer may name the vertices by one of their attributes."""
    try:
        return check(network)
    except OtherGraphError:
        for attribute, renamed in renamings(network, claimed.labels):
            with suppress(OtherGraphError):
                said, optimal = check(renamed)
                return f"{said} The vertices go by their {attribute!r}.", optimal
        raise


def _verify_each(curve: TradeOff, check: Callable[[Plan], str]) -> Iterator[str]:
    for value, plan in zip(curve.values, curve, strict=True):
        try:
            yield f"{curve.term} {value}: {check(plan)}"
        except VerificationError as error:
            raise type(error)(f"{curve.term} {value}: {error}") from None


def verify(
    graph: Any,
    result: Result | Plan | TradeOff,
    proof: str | os.PathLike[str] | None = None,
    *,
    objective: str | None = None,
    weight: WeightSource = None,
    optimal: bool = False,
    sites: Any = None,
) -> str:
    """Check that a result belongs to this graph, that its tree spans it, and that its value,
    leaves and backbone are those of that tree.

    With the file that `solve(proof=...)` wrote, check also the status and the bound. The
    objective and the weights are those that the result records; give them here to require particular ones.

    A Plan is checked against its wishes, on the pairs that talk in this graph. `weight` then
    stands for its costs, and `proof` is the file that `plan(proof=...)` wrote. `sites` is the table
    that `plan` was given, if it holds positions, costs or further sites. Of a TradeOff, each plan
    is checked.

    With `optimal`, it also fails unless a proof has shown that no answer is better.

    Returns a sentence on what was checked, or raises VerificationError with the reason.

    Examples
    --------
    >>> import networkx as nx, mlst_exact as mx
    >>> graph = nx.petersen_graph()
    >>> "Only the tree was checked" in verify(graph, mx.solve(graph))
    True
    """
    if isinstance(result, TradeOff):
        if proof is not None:
            raise InputError("a proof is for one plan, and this is a trade-off")
        asked = {"objective": objective, "weight": weight, "optimal": optimal, "sites": sites}
        network = as_network(graph, True, accept_sites=True)
        return "\n".join(_verify_each(result, partial(verify, network, **asked)))
    if isinstance(result, Plan):
        if objective is not None:
            raise InputError("a plan has no objective; it has costs")
        network = as_network(graph, True, accept_sites=True)
        if sites is not None:
            network = with_sites(
                network, sites, PlanBasis.of(result).request.terms.radius is not None
            )[0]
        claimed, unknown = PlanBasis.of(result).request.network, PlanBasis.of(result).unknown_fields
        check = partial(verify_plan, plan=result, cost=weight, proof=proof)
    elif isinstance(result, Result):
        network, basis = as_network(graph, result.objective == "min-cost"), TreeBasis.of(result)
        claimed, unknown = basis.statement.network, basis.unknown_fields
        check = partial(
            _verify_tree, result=result, objective=objective, weight=weight, proof=proof
        )
    else:
        raise InputError("verify takes a Result or a Plan; read_result loads one from a file")
    if unknown:
        raise VerificationError(
            f"the record states {', '.join(map(repr, unknown))}, which this "
            "release does not know and so cannot check"
        )
    said, is_optimal = _under_some_names(check, network, claimed)
    if optimal and not is_optimal:
        raise VerificationError(f"optimality was not proved. {said}")
    return said
