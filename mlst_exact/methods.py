"""The table of methods."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import partial
from inspect import Parameter
from typing import Any

import numpy as np

from mlst_exact.engines.branch_and_cut import directed, fernandes_gouveia, fujie, separator, steiner
from mlst_exact.engines.cover_search import cover_search
from mlst_exact.engines.fujie import fujie_dfs, fujie_pq
from mlst_exact.engines.reinforced_steiner import reinforced_steiner
from mlst_exact.engines.tree_dp import tree_dp
from mlst_exact.heuristics.annealing import annealing
from mlst_exact.heuristics.bee_colony import bee_colony
from mlst_exact.heuristics.bfs import bfs, first_bfs_tree
from mlst_exact.heuristics.genetic import genetic
from mlst_exact.heuristics.genetic_tabu import genetic_tabu
from mlst_exact.heuristics.greedy_cds import first_tree, greedy_cds
from mlst_exact.heuristics.local_search import improve_briefly
from mlst_exact.heuristics.lu_ravi import lu_ravi
from mlst_exact.heuristics.memetic import memetic
from mlst_exact.heuristics.priority_bfs import max_priority_bfs, priority_bfs
from mlst_exact.heuristics.scatter_search import scatter_search
from mlst_exact.heuristics.solis_oba import solis_oba
from mlst_exact.heuristics.strategic_oscillation import strategic_oscillation
from mlst_exact.heuristics.weighted_annealing import weighted_annealing
from mlst_exact.models.catalogue import FORMULATIONS
from mlst_exact.models.scip_settings import Controls
from mlst_exact.portfolio.methods import auto, local_search
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.options import checked_options, option_parameters
from mlst_exact.problem.search import Search


class Scope(Enum):
    """The problems that a method takes."""

    ANY = "max-leaves and min-leaves, any weights"
    DOMINATION = "max-leaves, non-negative weights"
    MOST_LEAVES = "max-leaves, unweighted"
    FEWEST_LEAVES = "min-leaves, unweighted"

    def covers(self, instance: Instance) -> bool:
        match self:
            case Scope.ANY:
                return True
            case Scope.DOMINATION:
                return instance.is_domination
            case _:
                return bool(np.all(instance.weights == (1 if self is Scope.MOST_LEAVES else -1)))


@dataclass(frozen=True)
class Method:
    name: str
    run: Callable[..., None]
    scope: Scope
    source: str
    exact: bool = False
    reduces: bool = False  # whether it takes the option `preprocess`, which is on by default
    forces_leaves: bool = True
    reports_root_bound: bool = False
    on_scip: bool = False  # whether it takes the `Controls`
    first_tree: Callable[[Search], None] = first_tree
    default_start: Callable[[Search], None] | None = None  # run on each block, if no start is given

    def accepts(self, instance: Instance) -> bool:
        return self.scope.covers(instance) and (
            self.forces_leaves or not instance.forced_leaves.any()
        )

    def require_accepts(self, instance: Instance) -> None:
        if self.accepts(instance):
            return
        others = ", ".join(name for name, method in METHODS.items() if method.accepts(instance))
        limit = "no forced leaves" if self.scope.covers(instance) else f"only {self.scope.value}"
        raise InputError(f"method {self.name!r} handles {limit}; for this objective use: {others}")

    def checked(self, options: Mapping[str, Any]) -> dict[str, Any]:
        annotations = {name: p.annotation for name, p in self._parameters.items()}
        annotations |= {"preprocess": bool} if self.reduces else {}
        checked = checked_options(options, annotations)
        if checked.get("scip"):
            checked["scip"] = Controls(scip=checked["scip"]).scip
        return checked

    @property
    def _parameters(self) -> dict[str, Parameter]:
        return option_parameters(self.run) | (option_parameters(Controls) if self.on_scip else {})

    def families(self, options: Mapping[str, Any]) -> list[str]:
        """Those whose cuts a run counts."""
        lazy = FORMULATIONS[self.name].lazy_families
        return [*lazy, *(self.defaults() | dict(options)).get("cuts", ())]

    def defaults(self) -> dict[str, Any]:
        own = {name: p.default for name, p in self._parameters.items()}
        return own | ({"preprocess": True} if self.reduces else {})


OURS = "this package"
LUCENA = "Lucena, Maculan and Simonetti 2009"
REPORT = "Brüggemann and Radzik, TR-09-08"

_exact = partial(Method, exact=True, reduces=True, default_start=improve_briefly)
_model = partial(_exact, reports_root_bound=True, on_scip=True, default_start=None)
_fujie = partial(_exact, default_start=None, first_tree=first_bfs_tree)
_unforced = partial(Method, forces_leaves=False)

METHODS = {
    method.name: method
    for method in (
        _exact("auto", auto, Scope.ANY, OURS, default_start=None),
        _model("fujie", fujie, Scope.ANY, "Fujie 2003, 2004"),
        _model("directed", directed, Scope.ANY, LUCENA),
        _model("steiner", steiner, Scope.DOMINATION, LUCENA),
        _exact(
            "reinforced-steiner",
            reinforced_steiner,
            Scope.DOMINATION,
            OURS,
            reports_root_bound=True,
        ),
        _model("fernandes-gouveia", fernandes_gouveia, Scope.ANY, "Fernandes and Gouveia 1998"),
        _model(
            "separator", separator, Scope.DOMINATION, "Buchanan, Sung, Butenko and Pasiliao 2015"
        ),
        _fujie("fujie-dfs", fujie_dfs, Scope.DOMINATION, "Fujie 2003"),
        _fujie("fujie-pq", fujie_pq, Scope.DOMINATION, REPORT),
        _exact("cover-search", cover_search, Scope.DOMINATION, OURS),
        _exact("tree-dp", tree_dp, Scope.DOMINATION, OURS, default_start=None),
        Method("bfs", bfs, Scope.MOST_LEAVES, "Fujie 2003"),
        Method("priority-bfs", priority_bfs, Scope.MOST_LEAVES, REPORT),
        Method("max-priority-bfs", max_priority_bfs, Scope.MOST_LEAVES, REPORT),
        _unforced("lu-ravi", lu_ravi, Scope.MOST_LEAVES, "Lu and Ravi 1998"),
        _unforced("solis-oba", solis_oba, Scope.MOST_LEAVES, "Solis-Oba 1998"),
        Method("greedy-cds", greedy_cds, Scope.DOMINATION, LUCENA),
        Method("local-search", local_search, Scope.ANY, OURS, reduces=True),
        _unforced(
            "strategic-oscillation",
            strategic_oscillation,
            Scope.MOST_LEAVES,
            "Sánchez-Oro and Duarte",
        ),
        _unforced("annealing", annealing, Scope.MOST_LEAVES, REPORT),
        _unforced("genetic", genetic, Scope.MOST_LEAVES, REPORT),
        _unforced("bee-colony", bee_colony, Scope.MOST_LEAVES, REPORT),
        _unforced("weighted-annealing", weighted_annealing, Scope.ANY, "Czaderna and Wala"),
        _unforced("genetic-tabu", genetic_tabu, Scope.ANY, "Czaderna and Wala"),
        _unforced("scatter-search", scatter_search, Scope.FEWEST_LEAVES, "Kardam et al."),
        _unforced("memetic", memetic, Scope.FEWEST_LEAVES, "Cerrone et al., after Kardam et al."),
    )
}


def given_tree(name: str) -> Method:
    """For a caller's function, which has made its tree before the job begins."""
    return Method(name, lambda search: None, Scope.ANY, "the caller")


def method_named(name: Any) -> Method:
    if not isinstance(name, str) or name not in METHODS:
        raise unknown_choice("method", name, METHODS)
    return METHODS[name]


def heuristic_named(name: Any) -> Method:
    heuristics = [method.name for method in METHODS.values() if not method.exact]
    if name not in heuristics:
        raise unknown_choice("warm start", name, heuristics)
    return METHODS[name]
