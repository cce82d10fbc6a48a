"""Checks a result against the graph that it claims to be for."""

from dataclasses import replace
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.conversion import as_network
from mlst_exact.problem.errors import InputError, VerificationError
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Result, Status
from mlst_exact.problem.statement import Statement, largest_component


def _restated(network: Network, result: Result) -> tuple[Statement, Edges]:
    """The result's problem and tree in the numbering of `network`."""
    claimed = result._statement
    if claimed.components == "largest" and network.size:
        first = network.label_written_as(claimed.network.labels[0])
        network = largest_component(network, network.index.get(first))
    fingerprint, edge_count = result._graph_identity
    if network.fingerprint != fingerprint:
        raise VerificationError(
            f"the result is for another graph: it was found on {claimed.network.size} vertices and "
            f"{edge_count} edges, and this graph, with {network.size} and "
            f"{len(network.simple_keys)}, has another fingerprint"
        )
    labels = [network.label_written_as(label) for label in claimed.network.labels]
    weights = None if claimed.weights is None else dict(zip(labels, claimed.weights, strict=True))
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
    return statement, position[result._tree]


def _check_claims(statement: Statement, tree: Edges, result: Result) -> None:
    check_tree(statement, tree)
    value = statement.value_of(tree)
    if value != result.value:
        raise VerificationError(f"the result claims the value {result.value}; its tree has {value}")
    if result.bound is None or not statement.sign * (result.bound - value) >= 0:
        raise VerificationError(f"the tree, with value {value}, beats the bound {result.bound}")
    if result.status == Status.OPTIMAL and result.bound != value:
        raise VerificationError(
            f"the status is optimal, but the bound {result.bound} is not {value}"
        )


def verify(graph: Any, result: Result) -> str:
    """Check that the result's tree spans this graph and has the value claimed.

    Returns a sentence on what was checked, or raises VerificationError with the reason.
    """
    statement, tree = _restated(as_network(graph, result.objective == "min-cost"), result)
    _check_claims(statement, tree, result)
    return f"The tree spans the graph and has the value {result.value}."
