"""MATPOWER, PGLib and PYPOWER cases: the buses, and the branches in service.

A case is a program. Its tables are read as data, and nothing in it is run.
"""

import re
from typing import Any

from mlst_exact.formats.tables.splitting import Row
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible, real_number
from mlst_exact.problem.network import Network

BUS_FIELDS = {"type": 1, "Pd": 2, "Qd": 3, "area": 6, "baseKV": 9, "zone": 10}
BRANCH_FIELDS = {"r": 2, "x": 3, "b": 4, "rateA": 5, "ratio": 8}
STATUS, ISOLATED = 10, 4
COMMENT = re.compile(r"('[^'\n]*')|^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}|\Z)|[%#].*", re.MULTILINE)
# Cases often rescale these columns after the tables, which leaves the graph as it is.
RESCALING = r"\(\s*:\s*,[\s\[\],]*((BR_[RXB]|[PQ]D|[GB]S|V[MA]|VM(AX|IN)|BASE_KV|RATE_[ABC]|[3-9])\b[\s\[\],]*)+\)"


def _variable(name: str) -> str:
    return rf"""(?:^|;)[ \t]*(?:(?:\w+\.)?{name}\b|\w+\[["']{name}["']\])"""


def _table(source: Source, code: str, name: str) -> list[Row]:
    assignments = list(re.finditer(_variable(name) + r"([^=\n;]*)=(?!=)", code, re.MULTILINE))
    if not assignments:
        return []
    line = code.count("\n", 0, assignments[0].end()) + 1
    rest = code[assignments[0].end() :]
    table = re.match(r"\s*(?:\w+\.)?array\(\s*\[([^()]*)\]\s*[,)]|\s*\[([^\[\]=]*)\](?!')", rest)
    if not table or assignments[0][1].strip():
        raise source.error(f"{name} is no plain table of numbers, or is cut off", line)
    for later in assignments[1:]:
        is_deletion = re.match(r"\s*\[\s*\]", code[later.end() : later.end() + 20])
        if is_deletion or not re.fullmatch(RESCALING, later[1].strip()):
            raise source.error(
                f"this statement changes {name}, and a case is not run; write it out with savecase",
                code.count("\n", 0, later.end()) + 1,
            )
    rows: list[Row] = []
    body, is_continued = table[1] or table[2] or "", False
    for number, text in enumerate(body.split("\n"), line):
        for part in re.split(r"[;\]]", text.partition("...")[0]):
            fields = re.findall(r"[^\s,\[]+", part)
            if is_continued and rows:
                rows[-1][1].extend(fields)
            elif fields:
                rows.append((number, fields))
            is_continued = False
        last = text.partition("...")[0].rstrip(", \t")
        is_continued = bool(last) and last[-1] not in ";]" and ("..." in text or bool(table[1]))
    for number, fields in rows:
        if len(fields) != len(rows[0][1]) or len(fields) < 2:
            raise source.error(f"the rows of {name} differ in length, or are too short", number)
    return rows


def _named(places: dict[str, int], fields: list[str]) -> dict[str, Any]:
    present = {name: fields[at] for name, at in places.items() if at < len(fields)}
    return dict(zip(present, numbers_where_possible(list(present.values())), strict=True))


def _bus(source: Source, text: str, line: int) -> int:
    number = real_number(source, text, "a bus number", line)
    if not number.is_integer():
        raise source.error(f"the bus number {text} is not whole", line)
    return int(number)


def _bus_names(code: str) -> list[str]:
    cells = re.search(
        _variable("bus_name") + r"\s*=\s*\{((?:'[^'\n]*'|[^}'])*+)\}", code, re.MULTILINE
    )
    names = re.findall(r"'((?:[^'\n]|'')*)'", cells[1]) if cells else []
    return [name.replace("''", "'").strip() for name in names]


def _read(source: Source) -> Network:
    code = COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), source.text)
    buses, branches = _table(source, code, "bus"), _table(source, code, "branch")
    if not buses or not branches:
        raise source.error("a MATPOWER case needs the tables bus and branch; is it cut off?")
    graph, names = Assembly(source), _bus_names(code)
    for i, (line, fields) in enumerate(buses):
        name = {"name": names[i]} if len(names) == len(buses) else {}
        graph.vertex(_bus(source, fields[0], line), name | _named(BUS_FIELDS, fields), line)
    isolated = {bus for bus, data in graph.vertices.items() if data["type"] == ISOLATED}
    for line, fields in branches:
        ends = [_bus(source, text, line) for text in fields[:2]]
        in_service = len(fields) <= STATUS or real_number(source, fields[STATUS], "a status", line)
        if in_service and isolated.isdisjoint(ends):
            graph.link(ends[0], ends[1], _named(BRANCH_FIELDS, fields))
    for bus in isolated:
        del graph.vertices[bus]
    if unused := len(branches) - len(graph.pairs):
        source.note(
            f"{unused} of the {len(branches)} branches are out of service, and were left out"
        )
    if isolated:
        source.note(
            f"{len(isolated)} of the buses are marked as isolated (type 4), and were left out"
        )
    if re.search(_variable("dcline") + r"\s*=\s*\[\s*[0-9]", code, re.MULTILINE):
        source.note("its DC lines are not branches, and were left out")
    return graph.network()


EXAMPLE = """function mpc = case4
mpc.bus = [1 3; 2 1; 3 1; 4 1];
mpc.branch = [
  1 2 0 0.1 0 0 0 0 0 0 1;
  1 3 0 0.1 0 0 0 0 0 0 1;
  2 3 0 0.1 0 0 0 0 0 0 1;
  3 4 0 0.1 0 0 0 0 0 0 1;
];
"""
SIGNATURE = _variable("(?:bus|branch)") + r"\s*=\s*(\[|(\w+\.)?array\()|^function +mpc *="
FORMAT = Format(("matpower",), "a MATPOWER case", ("m",), matching(SIGNATURE), _read, EXAMPLE)
