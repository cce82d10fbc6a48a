"""Checks a caller's own warm start, and turns it into a tree."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.errors import InputError, VerificationError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Result, TreeBasis
from mlst_exact.problem.statement import Statement

ROLE = "the warm start"


def start_tree(start: Any, statement: Statement, instance: Instance) -> Edges:
    """From a Result, a networkx tree, a collection of edges or a backbone."""
    network = statement.network
    if isinstance(start, Result):
        basis = TreeBasis.of(start)
        pairs = basis.statement.network.label_pairs(basis.tree)
        tree = _edges(network, ([*map(network.label_written_as, pair)] for pair in pairs))
    elif hasattr(start, "edges"):
        tree = _edges(network, start.edges())
    elif isinstance(start, Iterable):
        items = list(start)
        if items and all(_is_edge(network, item) for item in items):
            tree = _edges(network, items)
        else:
            tree = _tree_on_backbone(network, instance, items)
    else:
        raise InputError(f"{ROLE} must be a heuristic's name, a tree, a backbone or a Result")
    try:
        check_tree(statement, tree)
    except VerificationError as error:
        raise InputError(f"{ROLE} cannot be used: {error}") from None
    return tree


def _is_edge(network: Network, item: Any) -> bool:
    if isinstance(item, list):
        return len(item) == 2
    return isinstance(item, tuple) and len(item) == 2 and item not in network.index


def _edges(network: Network, pairs: Iterable[Any]) -> Edges:
    ends = [network.vertex(label, ROLE) for pair in pairs for label in pair]
    return np.array(ends, dtype=np.int32).reshape(-1, 2)


def _tree_on_backbone(network: Network, instance: Instance, labels: list[Any]) -> Edges:
    if network.size <= 2 and not labels:
        return instance.edges
    backbone = np.zeros(network.size, dtype=bool)
    backbone[[network.vertex(label, ROLE) for label in labels]] = True
    undominated = np.flatnonzero(~backbone & ~instance.boundary(backbone))
    if len(undominated):
        raise InputError(
            f"{ROLE} is no backbone: it does not dominate {network.labels[undominated[0]]!r}"
        )
    if not instance.is_backbone(backbone):
        raise InputError(f"{ROLE} is no backbone: it is not connected")
    return instance.native.tree_from_backbone(backbone)
