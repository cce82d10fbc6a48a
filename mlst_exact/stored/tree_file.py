"""Writes a result's tree, with each vertex's role, as CSV, GraphML or DOT."""

import csv
import re
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from mlst_exact.formats.tables.names import TREE_HEADER
from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.result import Result, TreeBasis
from mlst_exact.stored.atomic import check_writable, writing_text
from mlst_exact.stored.labels import spreadsheet_text

Pairs = list[list[int]]


def _csv(stream: TextIO, labels: list[str], roles: list[str], edges: Pairs) -> None:
    cells = [spreadsheet_text(label) for label in labels]
    touched = {vertex for edge in edges for vertex in edge}
    lone = [[vertex, vertex] for vertex in range(len(labels)) if vertex not in touched]
    if not all(map(str.isascii, labels)):
        stream.write("\ufeff")  # without it, Excel assumes a code page
    writer = csv.writer(stream)
    writer.writerow(TREE_HEADER)
    writer.writerows([cells[u], cells[v], roles[u], roles[v]] for u, v in edges + lone)


def _graphml(stream: TextIO, labels: list[str], roles: list[str], edges: Pairs) -> None:
    from xml.sax.saxutils import quoteattr  # slow to import

    for label in labels:
        if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", label):
            raise InputError(f"XML cannot hold the control character in the label {label!r}")
    ids = [quoteattr(label) for label in labels]
    stream.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="role" for="node" attr.name="role" attr.type="string"/>\n'
        '<graph edgedefault="undirected">\n'
    )
    for name, role in zip(ids, roles, strict=True):
        stream.write(f'<node id={name}><data key="role">{role}</data></node>\n')
    stream.writelines(f"<edge source={ids[u]} target={ids[v]}/>\n" for u, v in edges)
    stream.write("</graph>\n</graphml>\n")


def _dot(stream: TextIO, labels: list[str], roles: list[str], edges: Pairs) -> None:
    ids = ['"' + label.replace("\\", "\\\\").replace('"', '\\"') + '"' for label in labels]
    stream.write("graph tree {\n")
    for name, role in zip(ids, roles, strict=True):
        stream.write(f"  {name} [role={role}{', style=filled' if role == 'backbone' else ''}];\n")
    stream.writelines(f"  {ids[u]} -- {ids[v]};\n" for u, v in edges)
    stream.write("}\n")


WRITERS: dict[str, Callable[[TextIO, list[str], list[str], Pairs], None]] = {
    ".csv": _csv,
    ".graphml": _graphml,
    ".dot": _dot,
    ".gv": _dot,
}


def check_tree_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in WRITERS:
        raise InputError(f"cannot write {path}: a tree file ends in {', '.join(WRITERS)}")
    check_writable(path)


def write_tree(result: Result, path: PathLike) -> None:
    """Write the tree as .csv, .graphml or .dot, with the role "leaf" or "backbone" on each vertex.

    In CSV, a label that a spreadsheet would reinterpret, such as 007 or =A1, gets an apostrophe.
    """
    check_tree_path(path)
    if result.value is None:
        raise InputError(f"there is no tree to write: {result.reason}")
    basis = TreeBasis.of(result)
    labels = [str(label) for label in basis.statement.network.labels]
    if len(set(labels)) < len(labels):
        raise InputError("two vertices would be written the same way; relabel them first")
    roles = ["leaf" if is_leaf else "backbone" for is_leaf in basis.is_leaf.tolist()]
    with writing_text(path) as stream:
        WRITERS[Path(path).suffix.lower()](stream, labels, roles, basis.tree.tolist())
