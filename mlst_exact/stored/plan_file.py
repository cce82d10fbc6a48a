"""Plans as JSON."""

from collections.abc import Hashable, Sequence
from dataclasses import asdict, fields
from itertools import chain
from typing import Any

from mlst_exact.formats.text.json_document import label_from_json
from mlst_exact.problem.errors import VerificationError
from mlst_exact.problem.lengths import Measure
from mlst_exact.problem.network import Network
from mlst_exact.problem.plan import Plan, PlanBasis
from mlst_exact.problem.request import Request
from mlst_exact.problem.result import Status
from mlst_exact.problem.roles import Roles, pairs_named
from mlst_exact.problem.statement import Number, as_number
from mlst_exact.problem.terms import Terms
from mlst_exact.stored.labels import plain_labels

FORMAT, FORMAT_VERSION = "mlst-exact plan", 3
# A plan has the earliest version that can state its question. The first lacks these terms.
SERVICE_TERMS = ("access", "unreachable", "max_stretch", "survive", "budget", "share")
FIELDS = (
    *("format", "format_version", "status", "cost", "bound", "gap", "reason", "seconds", "relays"),
    *("sites", "talking_pairs", "fingerprint", *(field.name for field in fields(Terms))),
    *("force_relays", "force_leaves", "cost_attribute", "costs", "stats", "reading"),
    *("unit", "lengths_from", "network_width", *(field.name for field in fields(Roles))),
    *("served", "unserved", "causes", "new_relays", "demands", "unrouted", "losses"),
    *("worth", "worth_bound", "worths", "worth_attribute"),
)


def reading_field(network: Network) -> dict[str, Any]:
    """So that `verify` need not be told again how to read the file."""
    return {"reading": network.reading} if network.reading else {}


def _service_fields(plan: Plan, labels: Sequence[Hashable]) -> dict[str, Any]:
    basis = PlanBasis.of(plan)
    request, record = basis.request, dict[str, Any]()
    if basis.stored_graph and basis.stored_served is None:
        return record  # the file that it came from had none
    own = dict(zip(request.network.labels, labels, strict=True))
    for name in ("served", "unserved", "new_relays"):
        sites = getattr(plan, name)
        record[name] = [written for label, written in own.items() if label in sites]
    if not request.is_plain:
        record["causes"] = [[own[label], cause] for label, cause in plan.causes.items()]
        record |= {name: getattr(request.terms, name) for name in SERVICE_TERMS}
        record |= {
            name: sites and [labels[site] for site in sites]
            for name, sites in vars(request.roles).items()
        }
        record["demands"] = request.demands and [[labels[a], labels[b]] for a, b in request.demands]
        for name in ("unrouted", "losses"):
            record[name] = [[own[label] for label in group] for group in getattr(plan, name)]
    return record


def _version(request: Request) -> int:
    return 3 if request.terms.limited_by or request.given_worths else 1 if request.is_plain else 2


def _by_label(labels: Sequence[Hashable], amounts: list[Number | None] | None) -> list[Any] | None:
    return amounts and [pair for pair in zip(labels, amounts, strict=True) if pair[1] is not None]


def plan_record(plan: Plan) -> dict[str, Any]:
    basis = PlanBasis.of(plan)
    request, labels = basis.request, plain_labels(basis.request.network.labels)
    fingerprint, size, pairs = basis.graph_identity
    worths = {
        "worth_attribute": request.worth_attribute,
        "worths": _by_label(labels, request.given_worths),
    }
    return {
        "format": FORMAT,
        "format_version": _version(request),
        "status": plan.status.value,
        "cost": plan.cost,
        "bound": plan.bound,
        "gap": plan.gap,
        "reason": plan.reason,
        "seconds": plan.seconds,
        "relays": [labels[site] for site in basis.is_relay.nonzero()[0].tolist()],
        "sites": size,
        "talking_pairs": pairs,
        "fingerprint": fingerprint,
        **{name: x for name, x in asdict(request.terms).items() if name not in SERVICE_TERMS},
        **_service_fields(plan, labels),
        "unit": request.measure and request.measure.unit,
        "lengths_from": request.measure and request.measure.origin,
        "network_width": basis.width,
        "force_relays": [labels[site] for site in request.force_relays],
        "force_leaves": [labels[site] for site in request.force_leaves],
        "cost_attribute": request.cost_attribute,
        "costs": _by_label(labels, request.given_costs),
        **(worths if request.given_worths else {}),
        "stats": plan.stats,
        "worth": plan.worth,
        "worth_bound": plan.worth_bound,
        **reading_field(request.network),
        **basis.unknown_fields,
    }


def plan_from_record(record: dict[str, Any]) -> Plan:
    costs, worths = (
        {label_from_json(label): amount for label, amount in own or ()}
        for own in (record["costs"], record.get("worths"))
    )
    relays, *forced = (
        list(map(label_from_json, record[key]))
        for key in ("relays", "force_relays", "force_leaves")
    )
    sets = {
        name: list(map(label_from_json, record[name]))
        for name in (*(field.name for field in fields(Roles)), "served", "unserved", "new_relays")
        if record.get(name) is not None
    }
    causes = {label_from_json(label): str(cause) for label, cause in record.get("causes", ())}
    demands, unrouted, losses = (
        [tuple(map(label_from_json, own)) for own in record.get(name) or ()]
        for name in ("demands", "unrouted", "losses")
    )
    network = Network.from_pairs(
        [],
        chain(*demands, *losses, *unrouted, costs, relays, *forced, *sets.values(), causes, worths),
    )
    named = {name: tuple(map(network.index.__getitem__, sites)) for name, sites in sets.items()}
    terms = {
        field.name: record[field.name]
        for field in fields(Terms)
        if field.name in record or field.name not in SERVICE_TERMS
    }
    network.reading = dict(record.get("reading", {}))

    def by_site(amounts: dict[Hashable, Any], noun: str) -> list[Number | None]:
        """Whether a site may lack one is for `verify` to say, which knows all sites."""
        return [as_number(amounts[own], noun) if own in amounts else None for own in network.labels]

    request = Request(
        network,
        Terms(**terms),
        None if record["costs"] is None else by_site(costs, "a cost"),
        record["cost_attribute"],
        tuple(network.index[label] for label in forced[0]),
        tuple(network.index[label] for label in forced[1]),
        Measure(record.get("unit"), origin) if (origin := record.get("lengths_from")) else None,
        Roles(
            named.get("serve"),
            named.get("candidates"),
            named.get("gateways", ()),
            named.get("existing", ()),
        ),
        None
        if record.get("demands") is None
        else pairs_named(network, ((a, b) for a, b in demands)),
        None if record.get("worths") is None else by_site(worths, "a worth"),
        record.get("worth_attribute"),
    )
    # In a file without a worth, each served site counts one.
    count = len(sets["served"]) if "served" in sets else record["sites"]
    figures = {"worth": None if record["cost"] is None else count, "worth_bound": None} | record
    cost, bound, worth, worth_bound = (
        None if figures[key] is None else as_number(figures[key], key)
        for key in ("cost", "bound", "worth", "worth_bound")
    )
    status = Status(record["status"])
    if status == Status.UNKNOWN:
        raise ValueError("no plan has the status unknown")
    identity = record["fingerprint"], record["sites"], record["talking_pairs"]
    seconds, stats = float(record["seconds"]), dict(record["stats"])
    width = None if record.get("network_width") is None else float(record["network_width"])
    stored = identity, {name: record[name] for name in record if name not in FIELDS}, width
    plan = Plan(
        status,
        set(relays),
        cost,
        bound,
        seconds,
        request,
        record["reason"],
        stats,
        *stored,
        causes,
        set(sets["served"]) if "served" in sets else None,
        [(a, b) for a, b in unrouted],
        losses,
        worth,
        worth_bound,
    )
    listed = len(relays) + len(record["costs"] or ()) + len(record.get("worths") or ())
    if len(plan.relays) + len(costs) + len(worths) < listed:
        raise VerificationError("the plan lists a site twice")
    for name in {"unserved", "new_relays"} & sets.keys() if not request.is_plain else ():
        if set(sets[name]) != getattr(plan, name):
            raise VerificationError(f"the plan's {name} field does not agree with its others")
    if record["gap"] != plan.gap:
        raise VerificationError("the plan's gap is not that of its cost and bound")
    return plan
