"""The Steiner arborescence, reinforced by the idea of the y+z rows: a leaf has no child.

b_uv is an arc between relays, and l_uv an arc to a leaf. An artificial root has one arc s_v, into
a known relay or else into the closed neighbourhood of a vertex of least degree. It counts as a b.

    s.t.  b(δ⁻(v)) = r_v
          l(δ⁻(v)) + r_v = 1
          b_uv + b_vu + l_uv <= r_u                              for both directions of each edge
          b(δ⁻(N[v])) >= 1
    lazy  b(δ⁻(S)) + l(from outside S to t) + [t not in S] r_t >= 1     for each t, and S

A known relay and its neighbours need no l and no N[v] row; their lazy rows are b(δ⁻(S)) >= r_t
for t in S. With `exact_leaves` no relay is known and the arcs are integer, so they are the tree.
kernels/steiner/ solves the same LP without l.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from mlst_exact.kernels._native import Budget, Incumbent, SteinerSearch, fits_steiner
from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.directed import default_root
from mlst_exact.models.directed_cuts import support_network
from mlst_exact.models.formulation import ABSENT, VIOLATION, Row, equation, row
from mlst_exact.problem.arrays import Edges, Ints, Mask, Reals
from mlst_exact.problem.instance import Instance


class ReinforcedSteiner(BackboneFormulation):
    name = "reinforced-steiner"

    def __init__(
        self, instance: Instance, cuts: Sequence[str] = (), exact_leaves: bool = False
    ) -> None:
        super().__init__(instance)
        self.exact_leaves = exact_leaves
        # A user's own rows may forbid a free vertex to relay.
        known = instance.costless & (not exact_leaves)
        self.lower[self.r[known]] = 1
        self.is_served: Mask = known | instance.boundary(known)
        self.starts = (
            np.array([default_root(instance)])
            if known.any()
            else self._closed_neighbourhood(int(instance.degrees.argmin()))
        )
        self.arcs = np.column_stack([instance.tails, instance.heads])
        self.reverse = np.argsort(instance.heads, kind="stable")
        self.s = self.add_variables("start", self.starts, integer=exact_leaves)
        self.b = self.add_variables("arc", self.arcs, integer=exact_leaves)
        self.l = np.full(len(self.arcs), ABSENT)
        to_leaf = ~self.is_served[instance.heads]
        self.l[to_leaf] = self.add_variables("serves", self.arcs[to_leaf], integer=exact_leaves)
        self.lazy = {"connectivity": self.connectivity}

    def _closed_neighbourhood(self, v: int) -> Ints:
        return np.append(self.instance.neighbours(v), v)

    def _arcs_into(self, v: int) -> Ints:
        return self.reverse[slice(*self.instance.offsets[v : v + 2])]

    def _entering(self, side: Ints) -> Ints:
        """The columns of b(δ⁻(S))."""
        arcs = np.concatenate([self._arcs_into(v) for v in side.tolist()])
        crossing = self.b[arcs[~np.isin(self.arcs[arcs, 0], side)]]
        return np.concatenate([crossing, self.s[np.isin(self.starts, side)]])

    def rows(self) -> Iterator[Row]:
        yield equation((1, self.s), equals=1)
        for v in range(self.instance.size):
            yield equation((1, self._entering(np.array([v]))), (-1, self.r[v]), equals=0)
            if not self.is_served[v]:
                yield equation((1, self.l[self._arcs_into(v)]), (1, self.r[v]), equals=1)
                yield row((1, self._entering(self._closed_neighbourhood(v))), lower=1)
        uses = np.column_stack([self.b, self.b[self.reverse], self.l])
        for columns, u in zip(uses, self.instance.tails.tolist(), strict=True):
            yield row((1, columns), (-1, self.r[u]), upper=0)

    def likely_rows(self, budget: Budget) -> Iterator[Row]:
        """The cuts that the first-order method ends with. A simplex method's points stand at
        corners, and cutting those off one round after another takes very long."""
        instance = self.instance
        if not fits_steiner(instance.native):
            return
        best = Incumbent(instance.native)
        best.offer_backbone(~instance.forced_leaves)
        lp = SteinerSearch(best, 0)
        lp.solve_root(budget.slice(budget.remaining / 3))
        for side, t in lp.priced_cuts():
            entering = self._entering(np.array(side))
            yield row((1, entering), (-1, ABSENT if t < 0 else self.r[t]), lower=t < 0)

    def connectivity(self, values: Reals) -> Iterator[Row]:
        """Exact. Vertex t has a twin n + t, which its l and r_t lead to. The root is 2n."""
        size, vertices = self.instance.size, np.arange(self.instance.size)
        to_leaf = self.l != ABSENT
        arcs = [
            np.column_stack([np.full(len(self.starts), 2 * size), self.starts]),
            self.arcs,
            self.arcs[to_leaf] + np.array([0, size]),
            np.column_stack([vertices, vertices + size]),
        ]
        columns = np.concatenate([self.s, self.b, self.l[to_leaf], self.r])
        network = support_network(2 * size + 1, np.concatenate(arcs), values[columns])
        seen = set()
        for t in range(size):
            demand = values[self.r[t]] if self.is_served[t] else 1
            if demand < VIOLATION or network.carries(2 * size, size + t, demand - VIOLATION):
                continue
            inside = network.sink_side()[:size]
            entering = self._entering(np.flatnonzero(inside)) if inside.any() else self.b[:0]
            if self.is_served[t]:
                found = row((1, entering), (-1, self.r[t]), lower=0)
            else:
                into = self._arcs_into(t)
                from_outside = self.l[into[~inside[self.arcs[into, 0]]]]
                found = row((1, entering), (1, from_outside), (not inside[t], self.r[t]), lower=1)
            if (key := tuple(found.columns)) not in seen:
                seen.add(key)
                yield found

    def decode(self, values: Reals) -> Edges | None:
        if not self.exact_leaves:
            return super().decode(values)
        return self.spanning_tree(self.arcs[values[self.b] + values[self.l] > 0.5])
