"""The instances that a request comes to. The plan is the cheapest answer to any of them."""

import numpy as np

from mlst_exact.planning.feasibility import Feasibility
from mlst_exact.problem.arrays import Ints, Mask
from mlst_exact.problem.instance import ALL_ENDS, Ends, Instance
from mlst_exact.solving.question import Choice


def _required(
    plain: Instance, feasible: Feasibility, allowed: Mask, forced: Mask, is_proved: bool
) -> Mask:
    """The sites that some cheapest plan has, for a simple reason. A proof knows only the first."""
    if feasible.wishes.demands:
        return np.asarray(forced | (allowed & (plain.weights == 0)))
    if is_proved:
        return np.asarray(forced | plain.costless)
    wishes, choices = feasible.wishes, plain.neighbour_counts(allowed)
    required = forced | (plain.served & (choices < wishes.coverage))
    if wishes.coverage >= wishes.connectivity:
        required |= plain.costless  # any plan can take them in
    if not plain.spans:
        return required & allowed
    if wishes.connectivity == 1:
        required |= plain.native.blocks(allowed)[0]
    least = min(wishes.connectivity, wishes.coverage)
    need = np.where(required, wishes.connectivity, np.where(allowed, least, wishes.coverage))
    if wishes.connectivity == 1:
        need[allowed & (plain.degrees == plain.size - 1)] = 0  # it may be the only relay
    return np.asarray((required | (plain.neighbour_counts(choices == need) > 0)) & allowed)


def _choice(feasible: Feasibility, plans: list[Mask], weights: Ints, is_proved: bool) -> Choice:
    layout, wishes, allowed = feasible.layout, feasible.wishes, np.logical_or.reduce(plans)
    served, ends = feasible.instance.served, ALL_ENDS
    frame = feasible.routes.frame(feasible.ends, plans[0]) if feasible.routes else None
    kept, graph = frame.kept if frame else allowed | served, layout.links.native
    vertices, offset = np.flatnonzero(kept), int(weights[~kept].sum())
    if layout.request.is_plain:
        plain = Instance(graph, weights, ~allowed)
    else:
        number, edges = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1), layout.links.edges
        owners = None if layout.owners is None else number[layout.owners[kept]].astype(np.int32)
        ends = Ends(feasible.ends[kept], owners, int(number[layout.hub]))
        spans = (
            len(vertices) > 2
            and not wishes.demands
            and (feasible.ends if wishes.names else served)[kept].all()
        )
        whole = Instance(graph, weights, ~allowed, served=None if spans else served)
        plain = whole.part(number[edges[kept[edges].all(axis=1)]], kept)
    if not wishes.names:
        return Choice(plain, vertices, offset, feasible.ends)
    required = _required(plain, feasible, allowed[kept], layout.required[kept], is_proved)
    instance = Instance(
        plain.native,
        plain.weights * ~required,
        plain.forced_leaves,
        wishes,
        required,
        [plan[kept] for plan in plans],
        None if plain.spans else plain.served | required,
        ALL_ENDS if plain.spans else ends,
        frame.needs if frame else None,
    )
    return Choice(instance, vertices, offset, feasible.ends)


def choices_of(feasible: Feasibility, weights: Ints, is_proved: bool) -> list[Choice]:
    """One for each connected part of the sites that could relay."""
    plans = feasible.widest_plans
    if len(plans) < 2 or feasible.layout.request.is_plain:
        return [_choice(feasible, plans, weights, is_proved)] if plans else []
    part = feasible.instance.native.components(np.logical_or.reduce(plans))
    groups: dict[int, list[Mask]] = {}
    for plan in plans:
        groups.setdefault(int(part[plan.argmax()]), []).append(plan)
    return [_choice(feasible, group, weights, is_proved) for group in groups.values()]
