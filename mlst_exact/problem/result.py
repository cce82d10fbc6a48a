"""The answer to a solve."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from mlst_exact.problem.arrays import Edges, Mask, leaf_mask
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network
from mlst_exact.problem.statement import Number, Statement, exact_sum
from mlst_exact.problem.summary import as_html, as_text, listed

if TYPE_CHECKING:
    import networkx as nx


class Status(StrEnum):
    """Each equals its text: "optimal", "feasible", "infeasible" or "unknown"."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"  # out of time under side constraints, with no tree yet; never from solve

    def __repr__(self) -> str:
        return repr(self.value)


def relative_gap(value: Number, bound: Number) -> float:
    return 0.0 if value == bound else abs(bound - value) / max(abs(bound), abs(value))


@dataclass(repr=False, eq=False)
class Result:
    """A spanning tree, and how far from optimal it can be.

    Attributes
    ----------
    status
        "optimal" (proved), "feasible" (stopped early, or a heuristic) or "infeasible".
    value
        The objective of `tree`. None when infeasible.
    bound
        No spanning tree does better. Equal to `value` when optimal.
    reason
        Why the problem is infeasible, or why a method gave up.
    """

    status: Status
    value: Number | None
    bound: Number | None
    method: str
    seconds: float
    _statement: Statement
    _tree: Edges
    stats: dict[str, Any] = field(default_factory=dict)
    reason: str | None = None
    # A stored result knows its graph only by these: fingerprint, numbers of vertices and edges.
    _stored_graph: tuple[str, int, int] | None = None
    _unknown_fields: dict[str, Any] = field(default_factory=dict)  # of its file

    @property
    def objective(self) -> str:
        return self._statement.objective

    @property
    def gap(self) -> float | None:
        """The difference of bound and value, over the greater of their sizes."""
        if self.value is None or self.bound is None:
            return None
        return relative_gap(self.value, self.bound)

    @cached_property
    def tree(self) -> "nx.Graph[Any] | None":
        if self.value is None:
            return None
        network = self._statement.network
        return Network(network.labels, self._tree, network.vertex_data).to_networkx()

    @cached_property
    def leaves(self) -> set[Hashable]:
        return set(self._labels_of(self._is_leaf))

    @cached_property
    def backbone(self) -> set[Hashable]:
        return set() if self.value is None else set(self._labels_of(~self._is_leaf))

    @cached_property
    def _is_leaf(self) -> Mask:
        return leaf_mask(self._statement.network.size, self._tree)

    def _labels_of(self, vertices: Mask) -> list[Hashable]:
        labels = self._statement.network.labels
        return [labels[vertex] for vertex in np.flatnonzero(vertices).tolist()]

    def _summary(self) -> dict[str, str]:
        rows = {"status": self.status + (" (proved)" if self.status == Status.OPTIMAL else "")}
        if self.reason:
            rows["reason"] = self.reason
        if self.value is not None:
            leaves, size = int(self._is_leaf.sum()), len(self._is_leaf)
            rows["value"] = f"{self.value} ({self.objective})"
            rows["bound"] = f"{self.bound} (gap {self.gap:.2%}){self._bound_in_relays()}"
            rows["tree"] = f"{leaves} leaves and {size - leaves} relays on {size} vertices"
        return rows | {"method": self.method, "seconds": f"{self.seconds:.3f}"}

    def _bound_in_relays(self) -> str:
        """On a large network most vertices are leaves, so the gap in relays is the wider."""
        weights, size = self._statement.weights, len(self._is_leaf)
        if self.value is None or self.bound is None or self.objective != "max-leaves" or size < 3:
            return ""
        if weights and min(weights) < 0:
            return ""
        # The total less the value would lose the prices beside a prohibitive weight.
        own = np.flatnonzero(~self._is_leaf).tolist()
        cost = least = exact_sum([weights[vertex] for vertex in own]) if weights else len(own)
        if self.status != Status.OPTIMAL:
            noise = 2 * math.ulp(self.bound) if isinstance(self.bound, float) else 0
            least = max(cost - (self.bound - self.value) - noise, 0)
        figure = least if isinstance(least, int) else f"{least:.12g}"
        relays = f"relays weigh at least {figure}" if weights else f"at least {figure} must relay"
        return f", so {relays} (gap {relative_gap(cost, least):.2%})"

    def _repr_html_(self) -> str:
        rows = self._summary()
        if self.value is not None:
            rows["relays"] = listed(self._labels_of(~self._is_leaf))
        return as_html(rows)

    def __str__(self) -> str:
        return as_text(self._summary())

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, value={self.value}, bound={self.bound}, "
            f"method={self.method!r}, seconds={self.seconds:.3f})"
        )


class TreeBasis(NamedTuple):
    """What the package's other modules may know of a Result. It is no part of the public face."""

    statement: Statement
    tree: Edges
    is_leaf: Mask
    stored_graph: tuple[str, int, int] | None
    unknown_fields: dict[str, Any]

    @classmethod
    def of(cls, result: Result) -> Self:
        stored = result._stored_graph, result._unknown_fields
        return cls(result._statement, result._tree, result._is_leaf, *stored)

    @property
    def graph_identity(self) -> tuple[str, int, int]:
        return self.stored_graph or self.statement.network.identity


def dominating_set(result: Result) -> set[Hashable]:
    """The backbone, and one end of each edge that is a whole tree: it has two leaves, but one of
    them must dominate it."""
    statement = result._statement
    statement.require_costs()
    if result.status == Status.INFEASIBLE:
        raise InputError(f"no set avoids the forced leaves: {result.reason}")
    labels, costs = statement.network.labels, statement.weights or [1] * statement.network.size
    pairs = result._tree[result._is_leaf[result._tree].all(axis=1)].tolist()
    forced = set(statement.forced_leaves)
    chosen = result.backbone | {
        labels[min(pair, key=lambda v: (v in forced, costs[v]))] for pair in pairs
    }
    if any(labels[vertex] in chosen for vertex in forced):
        raise InputError("no set avoids the forced leaves: all vertices of a component are forced")
    return chosen
