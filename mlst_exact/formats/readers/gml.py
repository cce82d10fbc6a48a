"""GML. networkx refuses much that igraph and others write, such as NaN, 1e+06 and True."""

import re
from typing import Any

from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.labels import as_written, with_entities_decoded
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.declared import Declared
from mlst_exact.problem.network import Network

# A quotation mark ends a string only before white space, as some writers leave inner ones bare.
TOKEN = re.compile(r'#.*|"(?s:.*?)(?:"(?=[\s\]]|\Z)|\Z)|[\[\]]|[^\s\[\]"]+')
WORDS = {"true": True, "false": False, "none": None, "null": None}
Entries = list[tuple[str, Any]]  # a key may repeat, and a value may be Entries


def _scalar(token: str) -> Any:
    if token.startswith('"'):
        return with_entities_decoded(token[1:-1])
    for convert in (int, float):
        try:
            return convert(token)
        except ValueError:
            continue
    return WORDS.get(token.lower(), token)


def _parse(source: Source) -> Entries:
    stack: list[Entries] = [[]]
    key = None
    for match in TOKEN.finditer(source.text):
        token = match[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token
        elif key is None or token == "]":
            line = source.text.count("\n", 0, match.start()) + 1
            wanted = f"a value for {key}" if key else "a key"
            raise source.error(
                f"this is not valid GML: expected {wanted}, not {token[:40]!r}", line
            )
        else:
            value = [] if token == "[" else _scalar(token)
            stack[-1].append((key, value))
            key = None
            if token == "[":
                stack.append(value)
                source.check_depth(len(stack) - 1)
    if len(stack) > 1 or key:
        raise source.error("this is not valid GML: a bracket is never closed, so it may be cut off")
    return stack[0]


def _record(entries: Entries) -> dict[str, Any]:
    grouped: dict[str, list[Any]] = {}
    for key, value in entries:
        grouped.setdefault(key, []).append(_record(value) if isinstance(value, list) else value)
    return {
        key: values[0] if len(values) == 1 else [x for x in values if x != "_networkx_list_start"]
        for key, values in grouped.items()
    }


def _identifier(source: Source, record: dict[str, Any], kind: str, key: str) -> str:
    value = record.pop(key, None)
    if not isinstance(value, int | float | str):
        raise source.error(f"this is not valid GML: each {kind} needs one {key}")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _read(source: Source) -> Network:
    graphs = [value for key, value in _parse(source) if key == "graph" and isinstance(value, list)]
    graph = Assembly(source)
    whole = source.one_of(graphs)
    graph.declared = Declared.among({key: x for key, x in whole if not isinstance(x, list)})
    for key, entries in whole:
        if key == "directed":
            graph.is_directed = bool(entries)
        elif key == "node" and isinstance(entries, list):
            record = _record(entries)
            label = _identifier(source, record, key, "id")
            if isinstance(drawn := record.get("graphics"), dict):
                record = {axis: drawn[axis] for axis in "xy" if axis in drawn} | record
            graph.vertex(label, record | ({"id": label} if source.labels == "id" else {}))
        elif key == "edge" and isinstance(entries, list):
            record = _record(entries)
            first, second = (_identifier(source, record, key, end) for end in ("source", "target"))
            record.pop("key", None)
            graph.link(first, second, record)
    network = graph.network()
    names = {} if source.labels else network.vertex_data.get("label", {})
    if len({str(name) for name in names.values()}) == network.size:
        network.labels = as_written([names[vertex] for vertex in range(network.size)])
    elif names:
        source.note("labels are missing or repeated, so vertices go by their ids")
    return network


EXAMPLE = """graph [
  node [ id 1 ] node [ id 2 ] node [ id 3 ] node [ id 4 ]
  edge [ source 1 target 2 ] edge [ source 1 target 3 ]
  edge [ source 2 target 3 ] edge [ source 3 target 4 ]
]
"""
OPENING = r'(^|" )[ \t]*graph\s*\[\s*(?:#.*\s*)*+(\w+\s*\[|\w+\s+[^\s=]|\]\s*\Z)'
FORMAT = Format(("gml",), "GML", ("gml",), matching(OPENING), _read, EXAMPLE)
