"""Adjacency lists: a vertex and then its neighbours, with or without a colon between them."""

import re
from collections.abc import Callable
from functools import partial

from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.tables.splitting import (
    COMMENTS,
    DELIMITERS,
    sample_rows,
    split_table,
    split_words,
)
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.labels import network_from_text
from mlst_exact.formats.text.lines import content_lines, sample_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

NETWORKX_HEADER = re.compile(r"#.*\n# GMT .*\n#.*\n")
WITH_COLON = re.compile(r"([^\s:]+) *:(?:\s+\[?([^:()\[\]{}]*)\]?)?")
Rows = list[list[str]]


def _is_complete(rows: Rows) -> bool:
    """Each vertex has one row of its own."""
    heads = {row[0] for row in rows}
    return len(heads) == len(rows) and all(map(heads.issuperset, rows))


def _is_symmetric(rows: Rows) -> bool:
    arcs = {(row[0], other) for row in rows for other in row[1:]}
    return all(u != v and (v, u) in arcs for u, v in arcs)


def _networkx_rows(source: Source) -> Rows | None:
    """It quotes nothing, but gives each vertex a row, which shows where the labels end."""
    lines = [text for text in source.text.split("\n")[3:] if text.strip()]
    splits: list[Callable[[str], list[str]]] = [str.split, partial(split_words, has_comments=False)]
    splits += [partial(str.split, sep=delimiter) for delimiter in DELIMITERS]
    has_one_word_a_line = not any(re.search(rf"[\s{DELIMITERS}]", text) for text in lines)
    for split in splits:
        rows = [split(text) for text in lines]
        if _is_complete(rows) and (has_one_word_a_line or any(len(row) > 1 for row in rows)):
            return rows
    return None


def _has_colons(source: Source) -> bool:
    lines = sample_lines(source, COMMENTS)
    return bool(lines) and all(map(WITH_COLON.fullmatch, lines))


def _colon_rows(source: Source) -> Rows:
    """The House of Graphs puts several graphs in a file, with a blank line between them."""
    graphs: list[Rows] = []
    last_line = 0
    for line, text, _ in content_lines(source.text, COMMENTS):
        if not (found := WITH_COLON.fullmatch(text)):
            raise source.error(f"expected 'VERTEX: NEIGHBOURS', but found {text[:40]!r}", line)
        if not graphs or (line > last_line + 1 and found[1] == graphs[-1][0][0]):
            graphs.append([])
        others = re.split("[,;]" if re.search("[,;]", found[2] or "") else r"\s", found[2] or "")
        labels = (label.strip().strip("'\"") for label in (found[1], *others))
        graphs[-1].append([label for label in labels if label] or [found[1]])
        last_line = line
    return source.one_of(graphs)


def _table_rows(source: Source) -> Rows:
    rows = split_table(source).rows
    return [fields if all(fields) else list(filter(None, fields)) for _, fields in rows]


def _evidence(source: Source) -> Evidence:
    if source.columns:
        return Evidence.NONE
    if NETWORKX_HEADER.match(source.head):
        rows = source.cached(_networkx_rows)
        return Evidence.SIGNED if rows and len(rows[-1]) == 1 else Evidence.STRONG
    if _has_colons(source):
        return Evidence.STRONG
    rows = sample_rows(source)
    widths = set(map(len, rows))
    if widths <= {1} or widths == {2} or len({row[0] for row in rows}) < len(rows):
        return (
            Evidence.WEAK if source.suffix in FORMAT.extensions and widths != {2} else Evidence.NONE
        )
    is_headed = rows[0][0].isalpha() and any(ends.is_plain for ends in named_ends(rows[0]))
    if is_headed and len(widths) == 1:
        return Evidence.NONE
    try:
        rows = _table_rows(source)
    except InputError:
        return Evidence.NONE
    if not _is_complete(rows):
        return Evidence.WEAK
    if _is_symmetric(rows):
        return Evidence.STRONG
    # Rows of one width may be an edge list with weights.
    return (
        Evidence.WEAK if len(widths) == 1 else Evidence.STRONG if len(rows) > 3 else Evidence.FITS
    )


def _read(source: Source) -> Network:
    if NETWORKX_HEADER.match(source.head):
        rows = source.cached(_networkx_rows)
        if rows is None:
            raise source.error(
                "this is networkx's adjacency list, but not every label has one row of its own; "
                "it is cut off, or its labels have spaces and need another delimiter"
            )
    else:
        rows = _colon_rows(source) if _has_colons(source) else _table_rows(source)
    source.note("each row was read as a vertex and its neighbours")
    pairs = ((row[0], other) for row in rows for other in row[1:])
    return network_from_text(pairs, (row[0] for row in rows))


EXAMPLE = "a b c\nb a c\nc a b d\nd c\n"
FORMAT = Format(
    ("adjlist",), "rows of neighbours", ("adjlist", "adj", "lst"), _evidence, _read, EXAMPLE
)
