"""Decides how long the links are: by which attribute or drawing, and in which unit."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from mlst_exact.problem.arrays import Edges, Reals, edge_keys
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.geography import (
    ANY_UNIT,
    REPEAT_MARK,
    UNIT_COLUMN,
    is_length,
    name_among,
    names_like,
    squashed,
    unit_named,
    unit_of_column,
)
from mlst_exact.problem.network import Network
from mlst_exact.problem.positions import has_positions, positions_of
from mlst_exact.problem.statement import as_number, is_number

WITH_UNIT = re.compile(rf"\s*([-+0-9.eE]+?)\s*({ANY_UNIT})\s*", re.IGNORECASE)
# GIS programs fill these in from the drawing, in the unit of its coordinates.
COMPUTED = re.compile("shapelen(g|gth)?")


@dataclass(frozen=True)
class Measure:
    """What a reach or a radius is measured in."""

    unit: str | None
    origin: str
    notes: tuple[str, ...] = ()

    def shown(self, distance: float) -> str:
        return f"{distance:.10g} {self.unit or 'units'}"

    def describe(self, limit: float) -> str:
        unknown = "" if self.unit else " (the input names none)"
        return f"{self.shown(limit)}{unknown}, from {self.origin}"


def _split_unit(value: Any) -> tuple[Any, str | None]:
    found = WITH_UNIT.fullmatch(value) if isinstance(value, str) and len(value) < 60 else None
    return (found[1], unit_named(found[2])) if found else (value, None)


def _stated_names(network: Network) -> list[str]:
    """The attributes that are named like a length. `length` itself beats all but its repeats."""
    data, is_drawn = network.edge_data, network.declared.drawn_as is not None
    names = [name for name in data if is_length(name) and not (is_drawn and name == "length")]
    plain = [name for name in names if squashed(REPEAT_MARK.sub("", name)) == "length"]
    if "length" in names:
        return [
            name for name in plain if name == "length" or list(data[name]) != list(data["length"])
        ]
    by_hand = [name for name in names if not COMPUTED.fullmatch(squashed(name))]
    return by_hand if by_hand or is_drawn else names


def _beside_drawing(network: Network, names: list[str], notes: list[str]) -> str:
    data, drawn_unit = network.edge_data, network.declared.length_unit
    whole = [name for name in names if all(is_number(_split_unit(x)[0]) for x in data[name])]
    alike = [name for name in whole if unit_of_column(name) == drawn_unit]
    if len(whole) > 1 and len(alike) != 1:
        raise InputError(f"the lengths may be {' or '.join(whole)}; say which with --length")
    if not whole:
        notes += [
            f"not every link has a number as its {name}, so lengths are as drawn" for name in names
        ]
        return "length"
    chosen = (alike or whole)[0]
    if not alike or not drawn_unit:
        notes.append(
            f"the links' {chosen} counts, in its own unit; --length length takes them as drawn"
        )
    return chosen


def _attribute(network: Network, given: str | None, notes: list[str]) -> str | None:
    """None for the distance between a link's ends."""
    data = network.edge_data
    known = ", ".join(map(str, data)) or "none"
    if given is not None:
        if (name := name_among(given, data)) not in data:
            raise InputError(f"no link has the length {given!r} (they have: {known})")
        return name
    names = _stated_names(network)
    if network.declared.drawn_as and "length" in data:
        return _beside_drawing(network, names, notes)
    if len(names) > 1:
        raise InputError(f"the lengths may be {' or '.join(names)}; say which with --length")
    if names:
        if COMPUTED.fullmatch(squashed(names[0])):
            notes.append(f"the links' {names[0]} was taken as their length; it may be in degrees")
        return names[0]
    if has_positions(network):
        way_on = f"; --length names an attribute instead ({known})" * bool(data)
        notes.append(
            f"the links have no lengths, so they were measured between coordinates{way_on}"
        )
        return None
    if "weight" not in data:
        raise InputError(
            "a reach needs the links' lengths or the sites' coordinates; --length names the "
            f"attribute (length= in Python; the links have: {known})"
        )
    notes.append("the links' weight was taken as their length")
    return "weight"


def _unit(network: Network, name: str) -> str | None:
    """By its cells, a column of units, its heading or its format. They must agree."""
    data = network.edge_data
    if name == "length" and network.declared.drawn_as:
        return network.declared.length_unit
    units = (
        {_split_unit(value)[1] for value in set(map(str, data[name]))}
        if any(isinstance(x, str) for x in data[name])
        else set()
    )
    own = names_like(f"{re.escape(squashed(name))}(?:units?|uom)", data)
    for column in own or ([] if unit_of_column(name) else names_like(UNIT_COLUMN, data)):
        written = {part.strip() for cell in data[column] if cell for part in str(cell).split(",")}
        if own or any(map(unit_named, written)):
            units |= {unit_named(text) or text for text in written}
    units |= {unit_of_column(name), network.declared.length_unit if name == "length" else None}
    found = sorted(filter(None, units))
    if len(found) > 1:
        raise InputError(
            f"the links' {name} is in mixed units ({', '.join(found)}); give all in one unit"
        )
    return found[0] if found else None


def measure_of_links(network: Network, given: str | None) -> tuple[str | None, Measure]:
    """The attribute that holds the lengths, or None for coordinates; and what it means."""
    notes: list[str] = []
    declared = network.declared
    with network.naming_its_file():
        name = _attribute(network, given, notes)
        unit = _unit(network, name) if name is not None else None
    if name is None:
        positions = positions_of(network)
        return None, Measure(positions.reference.unit, positions.origin, (*notes, *positions.notes))
    if name == "length" and declared.drawn_as:
        notes += filter(None, [declared.drawn_doubt])
        return name, Measure(unit, f"the lines as drawn, as {declared.drawn_as}", tuple(notes))
    return name, Measure(unit, f"the links' {name!r}", tuple(notes))


def link_lengths(network: Network, attribute: str | None) -> tuple[Edges, Reals]:
    """Without loops, and with only the shortest of parallel links."""
    kept = np.flatnonzero(network.edges[:, 0] != network.edges[:, 1])
    links = network.edges[kept]
    if attribute is None:
        return shortest_of_parallel(network.size, links, positions_of(network).distances(links))
    column = network.edge_data[attribute]
    if all(type(own) in (int, float) and 0 <= own < 1e308 for own in column):  # no cell to explain
        return shortest_of_parallel(network.size, links, np.array(column, dtype=float)[kept])
    lengths = np.zeros(len(links))
    with network.naming_its_file():
        for i, (u, v) in enumerate(network.label_pairs(links)):
            value = _split_unit(column[kept[i]])[0]
            if value is None:
                raise InputError(f"the link {u!r} - {v!r} has no length {attribute!r}")
            lengths[i] = as_number(value, f"the length of the link {u!r} - {v!r}")
            if lengths[i] < 0:
                raise InputError(f"the length of the link {u!r} - {v!r} is negative: {value}")
    return shortest_of_parallel(network.size, links, lengths)


def shortest_of_parallel(size: int, links: Edges, lengths: Reals) -> tuple[Edges, Reals]:
    order = np.argsort(lengths, kind="stable")
    order = order[links[order, 0] != links[order, 1]]
    first = order[np.unique(edge_keys(size, links[order]), return_index=True)[1]]
    return links[first], lengths[first]
