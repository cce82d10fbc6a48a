"""Pajek .net and .paj. networkx reads neither comments, unlisted vertices nor lists."""

import re
from dataclasses import dataclass, field
from typing import Any

from mlst_exact.formats.tables.splitting import Row, split_words
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.labels import as_written, with_entities_decoded
from mlst_exact.formats.text.lines import (
    content_lines,
    integers,
    numbered_network,
    vertices_in_range,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric, numbers_where_possible
from mlst_exact.problem.network import Network

LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# The other parts of a project, each with a *Vertices line of its own.
OTHER_PARTS = ("*partition", "*vector", "*cluster", "*permutation", "*hierarchy")
Link = tuple[int, int, str]


@dataclass
class _Section:
    name: str
    line: int
    arguments: list[str]
    rows: list[Row] = field(default_factory=list)


def _networks(source: Source) -> list[list[_Section]]:
    """The sections of each, beginning with its *Vertices."""
    networks: list[list[_Section]] = []
    current, in_other_part = None, False
    for line, text, _ in content_lines(source.text, ("%", "#")):
        if not text.startswith("*"):
            if current:
                current.rows.append((line, split_words(text, current.name != "*vertices")))
            elif not in_other_part:
                raise source.error("expected '*Vertices N'", line)
            continue
        name, *arguments = text.lower().split()
        in_other_part = name in OTHER_PARTS or (in_other_part and name != "*network")
        if in_other_part or name in ("*network", "*description", "*colors"):
            current = None if in_other_part else _Section(name, line, [])
        elif name == "*vertices":
            networks.append([current := _Section(name, line, arguments)])
        elif name in LINKS and networks:
            networks[-1].append(current := _Section(name, line, arguments))
        else:
            raise source.error(f"cannot read {name[:40]} here; save the network as .net", line)
    return networks


def _vertex_attributes(fields: list[str]) -> dict[str, Any]:
    """After the label come coordinates, a shape, and names with their values."""
    placed = next((i for i, text in enumerate(fields) if not is_numeric(text)), len(fields))
    rest = fields[placed:][(len(fields) - placed) % 2 :]
    named = dict(zip("xy", fields[:placed] if placed > 1 else (), strict=False))
    named |= dict(zip(rest[::2], rest[1::2], strict=True))
    return {name: numbers_where_possible([text])[0] for name, text in named.items()}


def _describe_vertices(source: Source, network: Network, rows: list[Row]) -> None:
    names: dict[int, str] = {}
    for line, fields in rows:
        vertex = vertices_in_range(source, fields, line, network.size, 1)[0] - 1
        if vertex in names:
            raise source.error(
                f"vertex {vertex + 1} is listed twice; a partition or a vector is no graph", line
            )
        names[vertex] = with_entities_decoded(fields[min(1, len(fields) - 1)], named=False)
        for name, value in _vertex_attributes(fields[2:]).items():
            network.vertex_data.setdefault(name, {})[vertex] = value
    if all(set(network.vertex_data.get(axis, {}).values()) == {0} for axis in "xy"):
        del network.vertex_data["x"], network.vertex_data["y"]  # networkx's filler
    if len(set(names.values())) == network.size:
        network.labels = as_written([names[vertex] for vertex in range(network.size)])
    elif names:
        source.note("labels are missing or repeated, so vertices go by their numbers")


def _matrix_links(source: Source, section: _Section, size: int, first_mode: int) -> list[Link]:
    """Rows may be wrapped. With two modes, the rows are the first and the columns the second."""
    height, width = first_mode or size, size - first_mode
    cells = [text for _, fields in section.rows for text in fields]
    if len(cells) != height * width or not all(map(is_numeric, cells)):
        raise source.error(f"the matrix needs {height} rows of {width} numbers", section.line)
    return [
        (place // width + 1, place % width + 1 + first_mode, text)
        for place, text in enumerate(cells)
        if float(text.replace(",", "."))
    ]


def _listed_links(source: Source, section: _Section, size: int) -> list[Link]:
    links: list[Link] = []
    for line, fields in section.rows:
        if fields and re.fullmatch("[0-9]+:", fields[0]):  # the number of a relation
            fields = fields[1:]
        if section.name.endswith("list"):
            unsigned = [text.removeprefix("-") for text in fields]
            ends = vertices_in_range(source, unsigned, line, size)
            links += [(ends[0], head, "") for head in ends[1:]]
        else:
            tail, head = vertices_in_range(source, fields, line, size, 2)
            links.append((tail, head, "".join(filter(is_numeric, fields[2:3]))))
    return links


def _read(source: Source) -> Network:
    vertices, *sections = source.one_of(_networks(source), "networks")
    size = integers(source, vertices.arguments, vertices.line, 1)[0]
    source.check_size(size)
    modes = [int(text) for text in vertices.arguments[1:2] if re.fullmatch("[0-9]{1,9}", text)]
    first_mode = modes[0] if modes and modes[0] < size else 0
    links: list[Link] = []
    for section in sections:
        if section.name == "*matrix":
            links += _matrix_links(source, section, size, first_mode)
        else:
            links += _listed_links(source, section, size)
    network = numbered_network(source, size, [[u, v] for u, v, _ in links], None)
    if any(link[2] for link in links):
        network.edge_data["weight"] = numbers_where_possible([link[2] or "1" for link in links])
    _describe_vertices(source, network, vertices.rows)
    if not first_mode and any(part.rows and "edges" not in part.name for part in sections):
        source.note_directions(network)
    return network


FORMAT = Format(
    ("pajek",),
    "a Pajek network",
    (),
    matching(r"^ *\*vertices[ \t]+[0-9]"),
    _read,
    '*Vertices 4\n1 "ash"\n2 "birch"\n3 "cedar"\n4 "dale"\n*Edges\n1 2\n1 3\n2 3\n3 4\n',
)
