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
from mlst_exact.problem.options import checked_value, chosen_names

FORMULATIONS: dict[str, type[Formulation]] = {
    kind.name: kind
    for kind in (Fujie, Directed, Steiner, ReinforcedSteiner, FernandesGouveia, Separator)
}


def build_formulation(
    name: str,
    instance: Instance,
    cuts: str | Iterable[str] | None,
    root: int | None,
    flow: str | None,
    exact_leaves: bool = False,
) -> Formulation:
    """With `cuts` None, every family that the formulation has."""
    if name not in FORMULATIONS:
        raise unknown_choice("formulation", name, FORMULATIONS)
    kind = FORMULATIONS[name]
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
        else chosen_names(f"{name} cut family", cuts, kind.cut_families)
    }
    for key, value in (("root", root), ("flow", flow and checked_value("flow", flow, Flow))):
        if value is not None and key not in takes:
            raise InputError(f"the formulation {name!r} has no {key}")
        if value is not None:
            arguments[key] = value
    if "exact_leaves" in takes:
        arguments["exact_leaves"] = exact_leaves
    return kind(instance, **arguments)
