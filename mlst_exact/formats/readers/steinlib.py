"""The graph section of a SteinLib .stp file. Terminals play no part in this problem."""

from mlst_exact.formats.text.evidence import Format, matching
from mlst_exact.formats.text.lines import (
    content_lines,
    integers,
    numbered_network,
    vertices_in_range,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.network import Network


def _read(source: Source) -> Network:
    lines = content_lines(source.text, "#")
    if not any(text.lower().split() == ["section", "graph"] for _, text, _ in lines):
        raise source.error("there is no 'SECTION Graph'")
    counts, pairs, costs = {"nodes": 0, "edges": 0, "arcs": 0}, [], []
    for line, text, _ in lines:
        keyword, *fields = text.lower().split()
        if keyword == "end":
            break
        if keyword in counts:
            counts[keyword] = integers(source, fields, line, 1)[0]
            source.check_size(counts["nodes"], counts["edges"] + counts["arcs"])
        elif keyword in ("e", "a"):
            pairs.append(vertices_in_range(source, fields, line, counts["nodes"], 2))
            costs.append(fields[2] if len(fields) > 2 else "")
        else:
            raise source.error(
                f"expected Nodes, Edges or 'E U V COST', but found {text[:40]!r}", line
            )
    network = numbered_network(source, counts["nodes"], pairs, counts["edges"] + counts["arcs"])
    network.edge_data["weight"] = numbers_where_possible(costs)
    if counts["arcs"]:
        source.note_directions(network)
    return network


FORMAT = Format(
    ("steinlib",),
    "a SteinLib graph",
    ("stp",),
    matching(r"\A\s*33D32945|^SECTION Graph *\n\s*(Nodes|Edges|Arcs) +[0-9]"),
    _read,
    "SECTION Graph\nNodes 4\nEdges 4\nE 1 2 1\nE 1 3 1\nE 2 3 1\nE 3 4 1\nEND\n",
)
