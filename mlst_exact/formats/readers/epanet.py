"""EPANET .inp. Pumps and valves are links of no length, and a closed link is still a link."""

import re
from collections import defaultdict
from typing import Any

from mlst_exact.formats.tables.splitting import Row
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.lines import content_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible, real_number
from mlst_exact.problem.network import Network
from mlst_exact.problem.reference import WGS_84, plane_in
from mlst_exact.problem.statement import Number, as_number, exact_sum

NODE_FIELDS = {"junction": ("elevation", "demand"), "reservoir": ("head",), "tank": ("elevation",)}
LINK_FIELDS = {"pipe": ("length", "diameter", "roughness"), "pump": (), "valve": ("diameter",)}
# The unit of flow decides that of the pipes' lengths. The default is gallons, and so feet.
METRIC_FLOWS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI")
BACKDROPS = {"DEGREES": WGS_84, "METERS": plane_in("m"), "FEET": plane_in("ft")}


def _sections(source: Source) -> dict[str, list[Row]]:
    """By name in the singular. A section may come more than once."""
    sections: dict[str, list[Row]] = defaultdict(list)
    name = ""
    for line, text, _ in content_lines(source.text, ";"):
        if heading := re.match(r"\[(\w+?)[Ss]?\]", text):
            name = heading[1].lower()
            if name == "end":
                break
        else:
            fields = re.findall(r'"([^"]*)"|(\S+)', text.partition(";")[0])
            sections[name].append((line, [quoted or bare for quoted, bare in fields]))
    return sections


def _named(names: tuple[str, ...], fields: list[str]) -> dict[str, Any]:
    return dict(zip(names, numbers_where_possible(fields[: len(names)]), strict=False))


def _units(rows: list[Row]) -> str:
    given = [fields[1] for _, fields in rows if len(fields) > 1 and fields[0].upper() == "UNITS"]
    return given[-1].upper() if given else ""


def _set_demands(source: Source, graph: Assembly, rows: list[Row]) -> None:
    """The rows for a junction add up, and replace the demand in its own row. The default is 0."""
    listed: dict[str, list[Number]] = defaultdict(list)
    for line, (label, *fields) in rows:
        if label in graph.vertices and fields:
            real_number(source, fields[0], "a demand", line)
            listed[label].append(as_number(fields[0], "a demand"))
    for name, data in graph.vertices.items():
        own = listed.get(str(name))
        data["demand"] = exact_sum(own) if own else data.get("demand", 0)


def _read(source: Source) -> Network:
    sections, graph = _sections(source), Assembly(source)
    if sections["conduit"]:
        raise source.no_graph(
            "this is an SWMM drainage model, which is not read; save its conduits as CSV"
        )
    for kind, names in NODE_FIELDS.items():
        for line, (label, *fields) in sections[kind]:
            graph.vertex(label, {"type": kind} | _named(names, fields), line)
    for kind, names in LINK_FIELDS.items():
        for line, (name, *fields) in sections[kind]:
            if len(fields) < 2:
                raise source.error(f"the {kind} {name!r} needs two nodes", line)
            data = {"id": name, "type": kind, "length": None if kind == "pipe" else 0}
            graph.link(fields[0], fields[1], data | _named(names, fields[2:]))
    for line, (label, *fields) in sections["coordinate"]:
        for axis, text in zip("xy", fields if label in graph.vertices else (), strict=False):
            graph.vertices[label][axis] = real_number(source, text, "a coordinate", line)
    _set_demands(source, graph, sections["demand"])
    flow, backdrop = (_units(sections[name]) for name in ("option", "backdrop"))
    graph.declared.length_unit = "m" if flow in METRIC_FLOWS else "ft"
    graph.declared.crs = BACKDROPS.get(backdrop)
    if not graph.pairs:
        raise source.error("this EPANET file has no pipes, pumps or valves; is it cut off?")
    return graph.network()


EXAMPLE = """[JUNCTIONS]
a 10
b 10
c 10
[TANKS]
d 30
[PIPES]
1 a b 100
2 a c 100
3 b c 100
4 c d 100
[END]
"""
SIGNATURE = r"^[ \t]*\[(JUNCTIONS|RESERVOIRS|TANKS|PIPES|CONDUITS)\][ \t]*(;.*)?$"
FORMAT = Format(("epanet",), "an EPANET model", ("inp",), matching(SIGNATURE), _read, EXAMPLE)
