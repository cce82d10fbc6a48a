"""Pajek .net. networkx reads neither comments, nor unlisted vertices, nor the list sections."""

from mlst_exact.formats.labels import as_written
from mlst_exact.formats.limits import check_size
from mlst_exact.formats.numbers import content_lines, integers, numbered_network, vertices_in_range
from mlst_exact.formats.source import Source
from mlst_exact.formats.table import split_words
from mlst_exact.formats.values import is_numeric, numbers_where_possible
from mlst_exact.problem.network import Network

SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(source: Source) -> Network:
    size, section, matrix_row, has_arcs = None, "", 0, False
    names: dict[int, str] = {}
    edges: list[tuple[int, int, str]] = []
    for line, text, _ in content_lines(source.text, ("%", "#")):
        fields = split_words(text) or [text]
        if text.startswith("*"):
            section, matrix_row = fields[0].lower(), 0
            if section not in SECTIONS or (section == "*vertices" and size is not None):
                raise source.error(
                    f"cannot read {fields[0][:40]}; save the one network as .net", line
                )
            if section == "*vertices":
                size = integers(source, fields[1:], line, 1)[0]
                check_size(source, size)
            continue
        if size is None:
            raise source.error("expected '*Vertices N'", line)
        has_arcs |= section in ("*arcs", "*arcslist", "*matrix")
        if section == "*vertices":
            names[vertices_in_range(source, fields, line, size, 1)[0]] = fields[
                min(1, len(fields) - 1)
            ]
        elif section == "*matrix":
            matrix_row += 1
            if len(fields) != size or matrix_row > size or not all(map(is_numeric, fields)):
                raise source.error(f"the matrix needs {size} rows of {size} numbers", line)
            edges += [
                (matrix_row, v, x) for v, x in enumerate(fields, 1) if float(x.replace(",", "."))
            ]
        elif section.endswith("list"):
            tail, *heads = vertices_in_range(source, fields, line, size)
            edges += [(tail, head, "") for head in heads]
        else:
            tail, head = vertices_in_range(source, fields, line, size, 2)
            edges.append((tail, head, fields[2] if len(fields) > 2 else ""))
    if size is None:
        raise source.error("expected '*Vertices N'")
    network = numbered_network(source, size, [[u, v] for u, v, _ in edges], None)
    if any(edge[2] for edge in edges):
        network.edge_data["weight"] = numbers_where_possible([edge[2] for edge in edges])
    if len(set(names.values())) == size:
        network.labels = as_written([names[vertex] for vertex in range(1, size + 1)])
    elif names:
        source.note("labels are missing or repeated, so vertices go by their numbers")
    if has_arcs:
        source.note_directions(network)
    return network
