"""Builds a formulation by its name."""

import inspect
from collections.abc import Iterable
from typing import Any

from mlst_exact.models.backbone_formulation import BackboneFormulation
from mlst_exact.models.directed import Directed
from mlst_exact.models.fernandes_gouveia import FernandesGouveia, Flow
from mlst_exact.models.formulation import Formulation
from mlst_exact.models.fujie import Fujie
from mlst_exact.models.reinforced_steiner import ReinforcedSteiner
from mlst_exact.models.separator import Separator
from mlst_exact.models.steiner import Steiner
from mlst_exact.problem.errors import InputError, unknown_choice
from mlst_exact.problem.instance import Instance
from mlst_exact.problem.options import Vertex, checked_value, chosen_names

FORMULATIONS: dict[str, type[Formulation]] = {
    kind.name: kind
    for kind in (Fujie, Directed, Steiner, ReinforcedSteiner, FernandesGouveia, Separator)
}


SPANNING_TREE_BOUND = "p1"  # which `lp_bound` offers beside them


def _kind(name: str) -> type[Formulation]:
    if not isinstance(name, str) or name not in FORMULATIONS:
        raise unknown_choice("formulation", name, FORMULATIONS)
    return FORMULATIONS[name]


def is_spanning_tree_bound(name: object) -> bool:
    return str(name).lower() == SPANNING_TREE_BOUND


def cut_families_of(name: str) -> tuple[str, ...]:
    if is_spanning_tree_bound(name):
        return ()
    return _kind(name).cut_families + _kind(name).added_families


def arguments_of(name: str) -> dict[str, Any]:
    """Which of a root and a flow it takes, with their annotations."""
    takes = () if is_spanning_tree_bound(name) else inspect.signature(_kind(name)).parameters
    return {key: kind for key, kind in (("root", Vertex), ("flow", Flow)) if key in takes}


def build_formulation(
    name: str,
    instance: Instance,
    cuts: str | Iterable[str] | None,
    root: int | None,
    flow: str | None,
    exact_leaves: bool = False,
) -> Formulation:
    """With `cuts` None, the families of its paper."""
    kind = _kind(name)
    if issubclass(kind, BackboneFormulation) and not instance.is_domination:
        others = [
            other for other, k in FORMULATIONS.items() if not issubclass(k, BackboneFormulation)
        ]
        raise InputError(
            f"{name!r} cannot model min-leaves or negative weights; use: {', '.join(others)}"
        )
    takes = inspect.signature(kind).parameters
    arguments: dict[str, Any] = {
        "cuts": kind.cut_families
        if cuts is None
        else chosen_names(f"{name} cut family", cuts, cut_families_of(name))
    }
    for key, value in (("root", root), ("flow", flow and checked_value("flow", flow, Flow))):
        if value is not None and key not in takes:
            raise InputError(f"the formulation {name!r} has no {key}")
        if value is not None:
            arguments[key] = value
    if "exact_leaves" in takes:
        arguments["exact_leaves"] = exact_leaves
    return kind(instance, **arguments)
