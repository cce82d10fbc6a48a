"""Checks a caller's own warm start, and turns it into a tree."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from mlst_exact.certify.tree import check_tree
from mlst_exact.problem.arrays import Edges
from mlst_exact.problem.errors import InputError, VerificationError
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.network import Network
from mlst_exact.problem.result import Result, TreeBasis
from mlst_exact.problem.statement import Statement
from mlst_exact.problem.trade_off import TradeOff


def start_tree(
    start: Any, statement: Statement, instance: Instance, role: str = "the warm start"
) -> Edges:
    """From a Result, a networkx tree, a collection of edges or a backbone."""
    network = statement.network
    if isinstance(start, Result):
        basis = TreeBasis.of(start)
        pairs = basis.statement.network.label_pairs(basis.tree)
        tree = _edges(network, ([*map(network.label_written_as, pair)] for pair in pairs), role)
    elif hasattr(start, "edges"):
        tree = _edges(network, start.edges(), role)
    elif isinstance(start, Iterable) and not isinstance(start, str | TradeOff):
        items = list(start)
        if items and all(_is_edge(network, item) for item in items):
            tree = _edges(network, items, role)
        else:
            tree = _tree_on_backbone(network, instance, items, role)
    else:
        raise InputError(
            f"{role} must be a tree, a backbone or a Result, not {type(start).__name__}"
        )
    try:
        check_tree(statement, tree)
    except VerificationError as error:
        raise InputError(f"{role} cannot be used: {error}") from None
    return tree


def is_part_of_an_answer(network: Network, item: Any) -> bool:
    """Whether it is a vertex or an edge. A backbone of two is told from an edge by being no tuple."""
    is_vertex = isinstance(item, Hashable) and not isinstance(item, tuple) and item in network.index
    return is_vertex or (isinstance(item, tuple) and _is_vertex_or_pair(network, item))


def _is_vertex_or_pair(network: Network, item: tuple[Any, ...]) -> bool:
    with suppress(TypeError):
        return item in network.index or (len(item) == 2 and set(item) <= network.index.keys())
    return False


def _is_edge(network: Network, item: Any) -> bool:
    if isinstance(item, list):
        return len(item) == 2
    return isinstance(item, tuple) and len(item) == 2 and item not in network.index


def _edges(network: Network, pairs: Iterable[Any], role: str) -> Edges:
    ends = [network.vertex(label, role) for pair in pairs for label in pair]
    return np.array(ends, dtype=np.int32).reshape(-1, 2)


def _tree_on_backbone(network: Network, instance: Instance, labels: list[Any], role: str) -> Edges:
    if network.size <= 2 and not labels:
        return instance.edges
    backbone = np.zeros(network.size, dtype=bool)
    backbone[[network.vertex(label, role) for label in labels]] = True
    undominated = np.flatnonzero(~backbone & ~instance.boundary(backbone))
    if len(undominated):
        raise InputError(
            f"{role} is no backbone: it does not dominate {network.labels[undominated[0]]!r}"
        )
    if not instance.is_backbone(backbone):
        raise InputError(f"{role} is no backbone: it is not connected")
    return instance.native.tree_from_backbone(backbone)
