"""A planner's question, from the arguments that state it in Python."""

import warnings
from dataclasses import fields
from typing import Any

from mlst_exact.formats.demands import demands_of
from mlst_exact.formats.joining import with_sites
from mlst_exact.formats.objects import as_network
from mlst_exact.problem.errors import InputWarning, unknown_choice
from mlst_exact.problem.plan import Plan
from mlst_exact.problem.request import Request
from mlst_exact.problem.roles import Roles
from mlst_exact.problem.terms import Terms

TERMS = [own.name for own in fields(Terms)]
OTHERS = ["cost", "worth", "force_relays", "force_leaves", *(own.name for own in fields(Roles))]


def request_of(graph: Any, *, sites: Any = None, demands: Any = None, **given: Any) -> Request:
    """Its warnings point at the caller of the function that calls it."""
    for name in given.keys() - {*TERMS, *OTHERS}:
        raise unknown_choice("argument", name, [*TERMS, *OTHERS, "sites", "demands"])
    terms = Terms(**{name: given.pop(name) for name in TERMS if name in given})
    has_radius, notes = terms.radius is not None, list[str]()
    network = as_network(graph, with_edge_data=terms.reach is not None, accept_sites=has_radius)
    if sites is not None:
        network, notes = with_sites(network, sites, has_radius)
    if isinstance(existing := given.get("existing"), Plan):
        given["existing"] = map(network.label_written_as, existing.relays)
    pairs, more = (None, []) if demands is None else demands_of(demands, network)
    request = Request.of(network, terms, demands=pairs, **given)
    for note in (*notes, *more, *request.notes):
        warnings.warn(note, InputWarning, stacklevel=3)
    return request
