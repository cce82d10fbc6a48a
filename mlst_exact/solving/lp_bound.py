"""The LP bound of a formulation."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from mlst_exact.formats.objects import as_network
from mlst_exact.kernels._native import Budget, clock_seconds
from mlst_exact.problem.statement import Statement, WeightSource
from mlst_exact.solving.posing import Cuts, Posed
from mlst_exact.solving.settings import checked_time_limit
from mlst_exact.solving.supervisor import supervise


@dataclass(frozen=True)
class LpBound:
    """No tree beats `value`. It is the LP optimum if `complete`, and weaker if time ran out.

    `solution` maps each variable's name, such as "leaf" or "arc", to its values by vertex labels.
    """

    value: float
    complete: bool
    formulation: str
    seconds: float
    rounds: int
    cuts: dict[str, int]
    solution: dict[str, dict[Any, float]] = field(repr=False)


def lp_bound(
    graph: Any,
    formulation: str = "directed",
    cuts: Cuts = None,
    root: Hashable = None,
    *,
    flow: str | None = None,
    objective: str = "max-leaves",
    weight: WeightSource = None,
    force_leaves: Iterable[Hashable] = (),
    preprocess: bool = False,
    time_limit: float | None = None,
) -> LpBound:
    """The optimum of a formulation's LP relaxation, with all its lazy rows.

    `cuts` names the optional families to add; by default all that the formulation has. `root`
    defaults to the first vertex of greatest degree. `flow` is "single" or "multi", for
    fernandes-gouveia.

    Examples
    --------
    >>> import networkx as nx
    >>> round(lp_bound(nx.petersen_graph(), "fujie", cuts=()).value, 2)
    6.0
    """
    from mlst_exact.models.highs_backend import solve_relaxation

    started, budget = clock_seconds(), Budget(checked_time_limit(time_limit))
    statement = Statement.of(as_network(graph), objective, weight, force_leaves)
    posed = Posed(statement, formulation, cuts, root, flow, preprocess=preprocess)
    found = []
    if lack := supervise(lambda: found.append(solve_relaxation(posed.formulation, budget)), budget):
        raise MemoryError(lack)
    relaxation, labels = found[0], statement.network.labels
    solution = {
        name: dict(
            zip(block.labelled_keys(labels), relaxation.values[block.columns].tolist(), strict=True)
        )
        for name, block in posed.formulation.blocks.items()
        if relaxation.values is not None
    }
    value = posed.scaling.real_bound(relaxation.bound)
    seconds = clock_seconds() - started
    return LpBound(
        value,
        relaxation.complete,
        formulation,
        seconds,
        relaxation.rounds,
        dict(relaxation.cuts),
        solution,
    )
