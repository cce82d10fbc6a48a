"""What the formulations with a variable for each tree edge have in common.

z_i = 1 marks a leaf, x_e = 1 a tree edge, and d(i) is the degree of i in the graph.

max   sum of w_i z_i
s.t.  x(δ(i)) + (d(i) - 1) z_i <= d(i)       a leaf has one edge
      x(δ(i)) + z_i >= 2                     any other vertex has two; stated where w_i < 0,
                                             or everywhere for an exact indicator
cuts  x(F) + (|F| - 1) z_i <= |F|            Fujie's facets, for F in δ(i) with |F| >= 2
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.models.formulation import VIOLATION, Formulation, Row, row
from mlst_exact.models.vertex_rows import VERTEX_FAMILIES, VertexRows
from mlst_exact.problem.arrays import Edges, Ints, Reals, edge_keys
from mlst_exact.problem.instance import Instance


class TreeFormulation(Formulation):
    added_families = VERTEX_FAMILIES
    # For each arc (tail, head) of the instance, the columns whose sum is x on that edge.
    x: Ints

    def __init__(self, instance: Instance, cuts: Sequence[str], exact_leaves: bool) -> None:
        super().__init__(instance)
        self.exact_leaves = exact_leaves
        # Otherwise z alone decides the solution: x may stay continuous, and the tree is rebuilt.
        self.integral_edges = exact_leaves or not instance.is_domination
        self.z = self.add_variables(
            "leaf",
            np.arange(instance.size),
            integer=True,
            lower=instance.forced_leaves,
            upper=1 if self.integral_edges else ~instance.costless,
            objective=instance.weights,
        )
        self.enable_vertex_rows(cuts, VertexRows(instance, self.z, mark_leaves=True))

    def around(self, vertex: int) -> slice:
        """The arcs that leave a vertex."""
        return slice(*self.instance.offsets[vertex : vertex + 2])

    def edge_of_arc(self) -> Ints:
        instance = self.instance
        arcs = np.column_stack([instance.tails, instance.heads])
        return np.searchsorted(
            edge_keys(instance.size, instance.edges), edge_keys(instance.size, arcs)
        )

    def edge_usage(self, values: Reals) -> Reals:
        usage: Reals = np.append(values, 0)[self.x].sum(axis=1)
        return usage

    def leaf_rows(self) -> Iterator[Row]:
        for i, degree in enumerate(self.instance.degrees.tolist()):
            edges = self.x[self.around(i)]
            yield row((1, edges), (degree - 1, self.z[i]), upper=degree)
            if self.exact_leaves or self.instance.weights[i] < 0:
                yield row((1, edges), (1, self.z[i]), lower=2)

    def facets(self, values: Reals) -> Iterator[Row]:
        """The row reads sum over F of (x_e + z_i - 1) <= z_i, so F takes the positive terms."""
        tails, z = self.instance.tails, values[self.z]
        terms = np.maximum(self.edge_usage(values) + z[tails] - 1, 0)
        for i in np.flatnonzero(np.bincount(tails, terms) > z + VIOLATION).tolist():
            chosen = self.x[self.around(i)][terms[self.around(i)] > 1e-9]
            if len(chosen) >= 2:
                yield row((1, chosen), (len(chosen) - 1, self.z[i]), upper=len(chosen))

    def decode(self, values: Reals) -> Edges | None:
        instance = self.instance
        if not self.integral_edges:
            return instance.tree_on(values[self.z] < 0.5)
        used = (self.edge_usage(values) > 0.5) & (instance.tails < instance.heads)
        return self.spanning_tree(np.column_stack([instance.tails[used], instance.heads[used]]))
