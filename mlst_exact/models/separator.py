"""The vertex separator formulation (Buchanan, Sung, Butenko and Pasiliao 2015).

    s.t.  r(N(i)) >= 1       for each i; r(V) >= 1 where i sees the whole graph
    lazy  r(C) >= 1          for each minimal vertex cut C

Integral points are separated by their components. "fractional" also separates the rest, by
minimum cuts, which the LP bound needs.
"""

from collections.abc import Iterator, Sequence

from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.formulation import Row
from mlst_exact.models.vertex_rows import VertexRows
from mlst_exact.problem.instance import Instance


class Separator(BackboneFormulation):
    name = "separator"
    lazy_families = ("integer",)
    cut_families = ("fractional",)

    def __init__(self, instance: Instance, cuts: Sequence[str]) -> None:
        super().__init__(instance)
        self.vertex_rows = rows = VertexRows(instance, self.r, mark_leaves=False)
        self.lazy = {"integer": rows.cuts_around_components}
        self.enable_cuts(cuts, {"fractional": rows.minimum_cuts})
        self.quick = dict.fromkeys(self.cuts, rows.likely_cuts)

    def rows(self) -> Iterator[Row]:
        yield from self.vertex_rows.neighbourhoods()


class Projection(Separator):
    """Another formulation's rows on the vertices alone, under their names there."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance, ())
        self.lazy = {"vertex-cuts": self.vertex_rows.cuts_around_components}
        self.cuts = {"vertex-cuts": self.vertex_rows.likely_cuts}
