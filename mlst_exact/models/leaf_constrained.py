"""The problem of Fernandes and Gouveia: the cheapest spanning tree with a given number of leaves.

min   sum of c_ij y_ij
s.t.  least <= z(V) <= most
      the directed formulation, with an exact leaf indicator
"""

from collections.abc import Iterator

from mlst_exact.models.directed import Directed
from mlst_exact.models.formulation import Row, row
from mlst_exact.problem.arrays import Ints
from mlst_exact.problem.instance import Instance


class LeafConstrained(Directed):
    def __init__(self, instance: Instance, gains: Ints, least: int, most: int) -> None:
        """`gains` holds the negated cost of each of `instance.edges`."""
        super().__init__(instance, Directed.cut_families, exact_leaves=True)
        self.least, self.most = least, most
        self.objective[self.z] = 0
        self.objective[self.y] = gains[self.edge_of_arc()][instance.heads != self.root]

    def rows(self) -> Iterator[Row]:
        yield from super().rows()
        yield row((1, self.z), lower=self.least, upper=self.most)
