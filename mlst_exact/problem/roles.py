"""Sets of sites as the caller names them, and the roles that they give."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass

from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import name_among
from mlst_exact.problem.network import Network
from mlst_exact.problem.summary import listed, nearest

Pair = tuple[int, int]
Sites = tuple[int, ...]  # ascending positions among the network's labels


@dataclass(frozen=True)
class Roles:
    serve: Sites | None = None  # None for all
    candidates: Sites | None = None
    gateways: Sites = ()
    existing: Sites = ()


NO_ROLES = Roles()


def site_of(network: Network, label: object, role: str) -> int:
    try:
        return network.index[label]
    except (KeyError, TypeError):
        raise InputError(
            f"{role} names {label!r}, which is not a site{nearest(label, network.labels)}"
        ) from None


def _is_written_as(value: object, text: str) -> bool:
    with suppress(ValueError):
        if isinstance(value, int | float) and not isinstance(value, bool):
            return value == float(text) or str(value) == text
    return str(value).strip().casefold() == text.casefold()


def sites_where(network: Network, condition: str) -> list[Hashable]:
    """Of COLUMN=VALUE. Several values may have commas between them."""
    column, _, wanted = (part.strip() for part in condition.partition("="))
    if (column := name_among(column, network.vertex_data)) not in network.vertex_data:
        known = listed(list(network.vertex_data)) or "none"
        raise InputError(f"{condition}: no site has the column {column!r} (they have: {known})")
    values = network.vertex_data[column]

    def having(text: str) -> list[int]:
        return [site for site, value in values.items() if _is_written_as(value, text.strip())]

    if whole := having(wanted):
        return [network.labels[site] for site in whole]
    found = {text: having(text) for text in wanted.split(",")}
    for text in (text for text, sites in found.items() if not sites):
        known = nearest(text, dict.fromkeys(map(str, values.values())))
        raise InputError(f"{condition}: no site has the {column} {text!r}{known}")
    return [network.labels[site] for sites in found.values() for site in sites]


def sites_named(network: Network, labels: Iterable[Hashable], role: str) -> Sites:
    if isinstance(labels, str) and "=" in labels and labels not in network.index:
        labels = sites_where(network, labels)
    if isinstance(labels, str) or not isinstance(labels, Iterable):
        raise InputError(f"{role} must be a collection, such as [{labels!r}]")
    return tuple(sorted({site_of(network, label, role) for label in labels}))


def pairs_named(network: Network, demands: Iterable[tuple[Hashable, Hashable]]) -> tuple[Pair, ...]:
    """Each once, in whichever direction it came. A site needs no route to itself."""
    ends = (sorted(site_of(network, label, "a demand") for label in pair) for pair in demands)
    return tuple(sorted({(first, second) for first, second in ends if first != second}))
