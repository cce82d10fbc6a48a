"""Matrix Market files, and their relative .mtx.rnd. Each stored entry is an edge.

SciPy's reader refuses the off-standard banners that circulate.
"""

import re

import numpy as np

from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import (
    content_lines,
    integers,
    numbered_network,
    pairs_after,
    sample_lines,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.network import Network

COMMENTS = ("%", "#", "Nombre")
SQUARE_SIZE = r"([0-9]{1,18})[ \t]+\1[ \t]+([0-9]{1,18})[ \t]*$"


def _evidence(source: Source) -> Evidence:
    if re.match(r"\s*(%+ *MatrixMarket|Nombre del problema)", source.head, re.IGNORECASE):
        return Evidence.SIGNED
    header = re.match(SQUARE_SIZE, "".join(sample_lines(source, COMMENTS)[:1]))
    if not header or source.columns:
        return Evidence.NONE
    entries = sum(1 for _ in content_lines(source.text, COMMENTS)) - 1
    return Evidence.STRONG if entries == int(header[2]) > 0 else Evidence.WEAK


def _size_line(source: Source) -> tuple[int, str, int]:
    """Some collections have put a comment mark before it."""
    line, text, offset = next(content_lines(source.text, COMMENTS), (0, "", len(source.text)))
    if not re.match(SQUARE_SIZE, text):
        for found in re.finditer(rf"^%+ *{SQUARE_SIZE}", source.text[:offset], re.MULTILINE):
            return source.text.count("\n", 0, found.end()) + 1, found[0].strip("% "), found.end()
    if not line:
        raise source.error("the line 'rows columns entries' is missing")
    return line, text, offset


def _from_array(source: Source, size: int, body: str, banner: str) -> Network:
    """By columns. A symmetric matrix has its lower half, and a skew one lacks the diagonal too."""
    is_full, is_skew = "general" in banner, "skew" in banner
    parts = 2 if "complex" in banner else 1
    fields = [field for _, text, _ in content_lines(body, COMMENTS) for field in text.split()]
    expected = parts * (size * size if is_full else size * (size + 1) // 2 - size * is_skew)
    if len(fields) != expected:
        raise source.error(f"the header promises {expected} values, but the file has {len(fields)}")
    with source.library_errors("as an array of numbers"):
        values = np.array(fields, dtype=float).reshape(-1, parts)
    if not np.isfinite(values).all():
        source.note("entries of inf or nan were read as no link")
    columns, rows = np.triu_indices(size, -size if is_full else int(is_skew))
    kept = np.flatnonzero(values.any(axis=1) & np.isfinite(values).all(axis=1))
    network = numbered_network(source, size, np.column_stack([rows, columns])[kept] + 1, None)
    if parts == 1:
        network.edge_data["weight"] = numbers_where_possible([fields[i] for i in kept.tolist()])
    return network


def _attach_values(source: Source, network: Network, body: str, is_complex: bool) -> None:
    rows = [text.split()[2:4] or [""] for _, text, _ in content_lines(body, COMMENTS)]
    values = numbers_where_possible([row[0] for row in rows])
    if is_complex:
        imaginary = numbers_where_possible([row[-1] for row in rows])
        values = [real or other for real, other in zip(values, imaginary, strict=True)]
    else:
        network.edge_data["weight"] = values
    is_zero = np.array([value == 0 for value in values], dtype=bool)
    if zeros := np.count_nonzero(is_zero & (network.edges[:, 0] != network.edges[:, 1])):
        source.note(
            f"{zeros} of the stored entries are 0 (zero), and were kept as edges; to leave them "
            "out, delete those lines and lower the count in the header"
        )


def _read(source: Source) -> Network:
    banner = source.text[:200].lstrip().partition("\n")[0].lower()
    is_array = "matrixmarket" in banner and "array" in banner
    line, text, offset = _size_line(source)
    size, columns, *entries = integers(source, text.split(), line, 2 if is_array else 3)
    if size != columns:
        raise source.no_graph(f"a {size} x {columns} matrix is not square, so it is no graph")
    source.check_size(size, *entries)
    if is_array:
        network = _from_array(source, size, source.text[offset:], banner)
    else:
        pairs = pairs_after(source, line, offset, size, COMMENTS)
        network = numbered_network(source, size, pairs, entries[0])
        first_entry = next(content_lines(source.text[offset : offset + 2000], COMMENTS), (0, "", 0))
        if "pattern" not in banner and len(first_entry[1].split()) > 2:
            _attach_values(source, network, source.text[offset:], "complex" in banner)
    if "general" in banner:
        source.note_directions(network)
    return network


EXAMPLE = "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 4\n2 1\n3 1\n3 2\n4 3\n"
FORMAT = Format(("matrix-market", "mtx"), "Matrix Market", ("mtx",), _evidence, _read, EXAMPLE)
