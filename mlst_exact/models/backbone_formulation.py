"""What the formulations of the connected dominating set have in common.

r_i = 1 puts i in the backbone.

max   w(V) - sum of w_i r_i
"""

import numpy as np

from mlst_exact.models.formulation import Formulation
from mlst_exact.problem.arrays import Edges, Reals
from mlst_exact.problem.instance import Instance


class BackboneFormulation(Formulation):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.constant = instance.total_weight
        self.r = self.add_variables(
            "relay",
            np.arange(instance.size),
            integer=True,
            upper=~instance.forced_leaves,
            objective=-instance.weights,
        )

    def decode(self, values: Reals) -> Edges | None:
        return self.instance.tree_on(values[self.r] > 0.5)
