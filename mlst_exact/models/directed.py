"""The reinforced directed formulation (Lucena, Maculan and Simonetti).

y_ij = 1 makes i the parent of j. No arc enters the root r, and x_ij = y_ij + y_ji.

s.t.  y(δ⁻(j)) = 1            for j != r
      the leaf rows of a tree formulation
lazy  y(δ⁻(S)) >= 1           for S without r; the same as y(A(S)) <= |S| - 1
cuts  y_ij + z_i <= 1         "y+z", for i != r
      Fujie's facets
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.models.directed_cuts import starved_sets
from mlst_exact.models.formulation import ABSENT, VIOLATION, Row, equation, row
from mlst_exact.models.tree_formulation import TreeFormulation
from mlst_exact.problem.arrays import Reals
from mlst_exact.problem.instance import Instance


def default_root(instance: Instance) -> int:
    """A known relay if there is one, since the root has no y+z rows to lose."""
    if instance.costless.any():
        return int(np.argmax(np.where(instance.costless, instance.degrees, -1)))
    return instance.hub


class Directed(TreeFormulation):
    name = "directed"
    cut_families = ("y+z", "facets")

    def __init__(
        self,
        instance: Instance,
        cuts: Sequence[str],
        root: int | None = None,
        exact_leaves: bool = False,
    ) -> None:
        super().__init__(instance, cuts, exact_leaves)
        self.root = default_root(instance) if root is None else root
        exists = instance.heads != self.root
        self.arcs = np.column_stack([instance.tails, instance.heads])[exists]
        self.y = self.add_variables("arc", self.arcs, integer=self.integral_edges)
        outgoing = np.full(len(exists), ABSENT)
        outgoing[exists] = self.y
        self.outgoing = outgoing
        self.incoming = outgoing[np.argsort(instance.heads, kind="stable")]
        self.x = np.column_stack([self.outgoing, self.incoming])
        self.lazy = {"connectivity": self.connectivity}
        self.enable_cuts(cuts, {"y+z": self.childless_leaves, "facets": self.facets})

    def rows(self) -> Iterator[Row]:
        for j in range(self.instance.size):
            if j != self.root:
                yield equation((1, self.incoming[self.around(j)]), equals=1)
        yield from self.leaf_rows()

    def connectivity(self, values: Reals) -> Iterator[Row]:
        size = self.instance.size
        terminals = (j for j in range(size) if j != self.root)
        for side in starved_sets(size, self.arcs, values[self.y], self.root, terminals):
            ends_inside = side[self.arcs]
            within = self.y[ends_inside[:, 1] & ends_inside[:, 0]]
            entering = self.y[ends_inside[:, 1] & ~ends_inside[:, 0]]
            if len(within) < len(entering):
                yield row((1, within), upper=side.sum() - 1)
            else:
                yield row((1, entering), lower=1)

    def childless_leaves(self, values: Reals) -> Iterator[Row]:
        parents = self.arcs[:, 0]
        violated = (values[self.y] + values[self.z[parents]] > 1 + VIOLATION) & (
            parents != self.root
        )
        return map(self.childless_leaf, np.flatnonzero(violated).tolist())

    def childless_leaf(self, arc: int) -> Row:
        return row((1, self.y[arc]), (1, self.z[self.arcs[arc, 0]]), upper=1)
