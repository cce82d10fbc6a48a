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


def _assignments(code: str, name: str) -> list[tuple[str, int]]:
    """Wherever they stand: what follows the name on the left side, and where the right side begins."""
    masked = re.sub(
        r"'[^'\n]*'", lambda text: text[0] if text[0][1:-1] == name else "_" * len(text[0]), code
    )
    found = []
    for start in re.finditer(
        rf"""(?<![\w.'"])(?:(?:\w+\.)?{name}\b|\w+(?:\[|\.\()["']{name}["'][\])])""", masked
    ):
        depth, at = 0, start.end()
        while at < len(masked) and (depth or masked[at] in "([{ \t"):
            depth += (masked[at] in "([{") - (masked[at] in ")]}")
            at += 1
        is_among_several = "." in start[0] and re.compile(r"[,\w. ]*\][ \t]*=(?!=)").match(
            masked, at
        )
        if sign := re.compile(r"(?:\.\.\.\s*)?[-+*/]?=(?!=)").match(masked, at) or is_among_several:
            found.append((code[start.end() : sign.end() - 1].strip(), sign.end()))
    return found


def _elements(text: str) -> str:
    """Within brackets, a / b and a - b are one element each, but a -b is two."""
    if not re.search(r"[*/^(]|[-+][ \t]", text):
        return text
    text = re.sub(r"\([^()\n]*\)", lambda group: re.sub(r"[\s,]", "", group[0]), text)
    return re.sub(r"[ \t]*+(\.?[*/^]|[-+](?=[ \t]))[ \t]*", r"\1", text)


def _table(source: Source, code: str, name: str) -> list[Row]:
    if not (assignments := _assignments(code, name)):
        return []
    (index, start), line = assignments[0], code.count("\n", 0, assignments[0][1]) + 1
    table = re.match(
        r"\s*(?:\w+\.)?array\(\s*\[([^()]*)\]\s*[,)]|\s*\[([^\[\]=]*)\](?!')", code[start:]
    )
    if not table or index:
        raise source.error(f"{name} is no plain table of numbers, or is cut off", line)
    for index, start in assignments[1:]:
        is_deletion = re.match(r"\s*\[\s*\]", code[start : start + 20])
        if is_deletion or not re.fullmatch(RESCALING, index):
            raise source.error(
                f"this statement changes {name}, and a case is not run; write it out with savecase",
                code.count("\n", 0, start) + 1,
            )
    rows: list[Row] = []
    body, is_continued = _elements(table[1] or table[2] or ""), False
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
    if changed := re.search(
        r"(?:^|[;,])[ \t]*mpc[ \t]*=[ \t]*(\w+)\([^\n]*\bmpc\b", code, re.MULTILINE
    ):
        source.note(f"the case passes itself to {changed[1]}, which was not run")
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
