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

NODE_FIELDS = {"junction": ("elevation", "demand"), "reservoir": ("head",), "tank": ("elevation",)}
LINK_FIELDS = {"pipe": ("length", "diameter", "roughness"), "pump": (), "valve": ("diameter",)}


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
