"""GNPy's workbook, with the sheets Nodes and Links. As in its topologies, the sites are the ROADMs."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from mlst_exact.formats.tables.splitting import Row, Table
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import real_number
from mlst_exact.problem.geography import squashed
from mlst_exact.problem.network import Network

DEFAULT_KM = 80.0
PLACE = {"longitude": "lon", "latitude": "lat"}


def _below(table: Table | None, headings: set[str]) -> tuple[list[str], list[Row]] | None:
    """The names of the columns, and the rows under them."""
    for at, (_, fields) in enumerate(table.rows if table else ()):
        if headings <= set(names := list(map(squashed, fields))):
            assert table
            return names, [(line, row + [""] * len(names)) for line, row in table.rows[at + 1 :]]
    return None


def _spans(source: Source, names: list[str], rows: list[Row]) -> list[tuple[str, str, float]]:
    """West is as long as east unless it is given. A signal goes both ways, so the longer counts."""
    distances = [at for at, name in enumerate(names) if name == "distancekm"]
    spans = []
    for line, fields in rows:
        first, second = (fields[names.index(name)] for name in ("nodea", "nodez"))
        if not first or not second:
            raise source.error("a link needs both Node A and Node Z", line)
        given = [
            real_number(source, fields[at], "a distance", line) for at in distances if fields[at]
        ]
        if not distances or not fields[distances[0]]:
            source.note(f"links without a distance are {DEFAULT_KM:g} km long, as in GNPy")
            given.append(DEFAULT_KM)
        spans.append((first, second, max(given)))
    return spans


def with_one_distance(source: Source, table: Table) -> Table:
    """The sheet Links by itself, as any table of links."""
    found = _below(table, {"nodea", "nodez", "distancekm"})
    if not found or found[0].count("distancekm") < 2:
        return table
    names, rows = found
    columns = [at for at, name in enumerate(names) if name == "distancekm"]
    for (_, fields), (*_, km) in zip(rows, _spans(source, names, rows), strict=True):
        for at in columns:
            fields[at] = str(km).removesuffix(".0")
        del fields[len(names) :]
    return Table([*table.rows[: len(table.rows) - len(rows)], *rows], table.delimiter)


def _nodes(source: Source, names: list[str], rows: list[Row]) -> Assembly:
    graph = Assembly(source)
    for line, fields in rows:
        row = {name: text for name, text in zip(names, fields, strict=False) if text}
        data: dict[str, Any] = {
            name: row[name] for name in ("city", "region", "type") if name in row
        }
        place = {
            PLACE[name]: real_number(source, row[name], f"a {name}", line)
            for name in PLACE
            if name in row
        }
        if "city" not in row:
            raise source.error("a node has no City", line)
        graph.vertex(row["city"], data | (place if any(place.values()) else {}), line)
    return graph


def network_of_workbook(source: Source, sheets: Mapping[str, Table]) -> Network | None:
    """None if it is no such workbook."""
    nodes, links = (
        _below(sheets.get("Nodes"), {"city"}),
        _below(sheets.get("Links"), {"nodea", "nodez"}),
    )
    if not nodes or not links:
        return None
    graph, spans = _nodes(source, *nodes), _spans(source, *links)
    meeting: dict[str, list[int]] = defaultdict(list)
    for number, (*ends, _) in enumerate(spans):
        for end in map(str, ends):
            if end not in graph.vertices:
                raise source.error(f"a link names {end!r}, which is not on the sheet Nodes")
            meeting[end].append(number)
    # Whatever is no ROADM is an amplifier or a splice, unless it has other than two links.
    passed = {
        city
        for city, own in meeting.items()
        if len(own) == 2 and str(graph.vertices[city].get("type")).upper() != "ROADM"
    }
    if passed and len(passed) == len(graph.vertices):
        raise source.error("no node has the Type ROADM; --pick reads the sheet Links by itself")
    if passed:
        source.note(f"{len(passed)} nodes are amplifiers or splices, and so no sites")
    used: set[int] = set()
    for start in (city for city in meeting if city not in passed):
        for number in (own for own in meeting[start] if own not in used):
            here, km = start, 0.0
            while True:
                used.add(number)
                first, second, length = spans[number]
                here, km = second if here == first else first, km + length
                if here not in passed:
                    break
                number = sum(meeting[here]) - number
            graph.link(start, here, {"length": round(km, 9)})
    graph.vertices = {city: data for city, data in graph.vertices.items() if city not in passed}
    graph.declared.length_unit = "km"
    return graph.network()
