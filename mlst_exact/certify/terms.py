"""Says which question an answer was checked against, as its record may have been edited."""

from collections.abc import Sequence

from mlst_exact.problem.network import Network
from mlst_exact.problem.request import Request
from mlst_exact.problem.roles import NO_ROLES
from mlst_exact.problem.statement import Statement
from mlst_exact.problem.summary import listed, printable

MOST_NAMED = 12


def _forced(network: Network, vertices: Sequence[int], role: str) -> list[str]:
    names = listed([repr(network.labels[vertex]) for vertex in vertices], MOST_NAMED)
    return [f"{len(vertices)} {role}: {names}"] if vertices else []


def _origin(noun: str, attribute: str | None, were_given: bool) -> str:
    if attribute:
        return f"{noun} from the graph's {attribute!r}"
    return f"the {noun} that were given" if were_given else f"{noun} from the record alone"


def result_terms(statement: Statement, were_given: bool) -> str:
    terms = [statement.objective]
    if statement.leaf_range:
        terms.append(f"costs from the graph's {statement.cost_attribute!r}")
        terms.append("from {} to {} leaves".format(*statement.leaf_range))
    elif statement.weights is None:
        terms.append("unweighted")
    else:
        terms.append(_origin("weights", statement.weight_attribute, were_given))
    terms += [f"components: {statement.components}"] if statement.components else []
    terms += _forced(statement.network, statement.forced_leaves, "forced leaves")
    terms += ["side constraints that the record does not hold"] * statement.has_side_constraints
    return printable("; ".join(terms))


def plan_terms(request: Request, claimed: Request, were_given: bool) -> str:
    attribute, worth_attribute = claimed.cost_attribute, claimed.worth_attribute
    stated = {name: x for name, x in vars(request.terms).items() if x not in (None, "refuse")}
    terms = [", ".join(f"{name} {x}" for name, x in stated.items())]
    terms += [f"the {name} is {text}" for name, text in request.limit.items()]
    terms.append(
        "each relay costs 1"
        if request.given_costs is None
        else _origin("costs", attribute, were_given)
    )
    if request.given_worths:
        terms.append(_origin("worths", worth_attribute, False))
    terms += _forced(request.network, request.force_relays, "forced to relay")
    terms += _forced(request.network, request.force_leaves, "barred from relaying (forced leaves)")
    terms += [f"{len(request.demanded)} demands"] * (request.demands is not None)
    for role, sites in vars(request.roles).items():
        name = "to serve" if role == "serve" else role
        terms += _forced(request.network, sites or (), name) or [f"0 {name}"] * (
            sites == () != getattr(NO_ROLES, role)
        )
    return printable("; ".join(terms))
