"""Rows of fields as edges, with the other columns as their attributes."""

import ast
import re
import warnings
from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import Any

from mlst_exact.formats.tables import size_header
from mlst_exact.formats.tables.ends import Columns, Pair, find_ends
from mlst_exact.formats.tables.heading import split_heading
from mlst_exact.formats.tables.names import PRESENCE, TREE_HEADER, named_ends
from mlst_exact.formats.tables.records import chosen_ends, distinct_columns
from mlst_exact.formats.tables.sites import network_of_sites, place_ends
from mlst_exact.formats.tables.splitting import ATTRIBUTES, Row, Table
from mlst_exact.formats.text.labels import PLAIN_INTEGER, look_alikes, network_from_text
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import NUMERIC, is_numeric, numbers_of_column
from mlst_exact.problem.geography import coordinate_names, squashed
from mlst_exact.problem.network import Network

SPREADSHEET_ERRORS = {"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"}
MISSING = ("NA", "NaN", "nan", "N/A", "NULL", "null", "None", "<NA>")
WITH_POINT = re.compile(r"(0|-?[1-9][0-9]{0,17})\.0+")


def _check_extra_fields(source: Source, table: Table, rows: list[Row], names: list[str]) -> None:
    """Fields after the first two may be more neighbours, or the rest of a label with spaces."""
    width = max(2, len(names))
    longer = [row for row in rows if len(row[1]) > width]
    if not longer:
        return
    spaces = "quote labels with spaces"
    if table.delimiter is None:
        for line, fields in longer:
            if fields[-1][0:1] == "{" and len(fields) > 3:
                raise source.error(f"this row has more than two labels; {spaces}", line)
            is_text = not is_numeric(fields[2]) and not fields[2].startswith("{")
            if len(fields) > table.usual_width and is_text:
                raise source.error(
                    f"this row has more fields than the others; {spaces}, "
                    "or pass --format adjlist if rows list neighbours",
                    line,
                )
    is_ragged = len({len(fields) for _, fields in rows}) > 1
    has_text = not all(is_numeric(row[2]) or row[2].startswith("{") for _, row in longer)
    if names or not (is_ragged or (has_text and table.delimiter is None)):
        return
    firsts, seconds = ({fields[i] for _, fields in rows if len(fields) > i} for i in (0, 1))
    extras = [text for _, fields in longer for text in fields[2:]]
    known = sum(text in firsts or text in seconds for text in extras)
    lists_neighbours = is_ragged and len(firsts) == len(rows) > 2 and 2 * known >= len(extras)
    is_split_label = has_text and table.delimiter is None and (is_ragged or not firsts & seconds)
    if lists_neighbours or is_split_label or (has_text and known):
        source.doubt(
            "the fields after the second look like labels too; --format adjlist reads rows of "
            f"neighbours, --format edgelist ignores these fields, or else {spaces}",
            longer[0][0],
        )


def _end_labels(source: Source, rows: list[Row], ends: Pair) -> tuple[list[str], list[str]]:
    last = max(ends)
    for line, fields in rows:
        if len(fields) <= last or not (fields[ends[0]] and fields[ends[1]]):
            way_on = "; --format adjlist reads rows of neighbours" * (len(fields) == 1)
            raise source.error(
                f"an edge needs two labels, but the row is {' '.join(fields)[:60]!r}{way_on}", line
            )
    first, second = ([fields[end] for _, fields in rows] for end in ends)
    labels = {*first, *second}
    texts = set(filterfalse(NUMERIC.fullmatch, filterfalse(str.isdigit, labels)))
    among_numbers = len(labels) > len(texts) + 2 and texts <= set(MISSING)
    broken = texts if among_numbers else texts & SPREADSHEET_ERRORS
    for (line, _), *pair in zip(rows if broken else (), first, second, strict=False):
        if wrong := broken.intersection(pair):
            raise source.error(
                f"an end is {wrong.pop()}, which is a missing value, not a label", line
            )
    if missing := texts.intersection(MISSING):
        source.note(f"{min(missing)} was read as a vertex, not as a missing value")
    if 0 < len(texts) <= 4 and len(labels) > 2 * len(texts) and named_ends(sorted(texts)):
        for (line, fields), *pair in zip(rows, first, second, strict=True):
            if texts.issuperset(pair) and any(found.is_plain for found in named_ends(fields)):
                source.doubt("a second table seems to begin here; keep only the links", line)
    return (first, second) if texts else _one_spelling(source, first, second, labels)


def _one_spelling(
    source: Source, first: list[str], second: list[str], labels: set[str]
) -> tuple[list[str], list[str]]:
    """A column of whole numbers that once had a gap is saved as 1.0, 2.0 and so on."""
    short = {
        text: found[1] for text in labels if "." in text and (found := WITH_POINT.fullmatch(text))
    }
    if not short or len(short) == len(labels):
        return first, second
    kinds = [{text in short for text in ends} for ends in (first, second)]
    makes_loop = any(short.get(u, u) == short.get(v, v) for u, v in zip(first, second, strict=True))
    if all(len(kind) == 1 for kind in kinds) and not makes_loop:
        source.note(
            "one column writes its labels like 1.0 and the other like 1; these are the same"
        )
        return [short.get(text, text) for text in first], [short.get(text, text) for text in second]
    if twice := sorted(text for text in short if short[text] in labels):
        source.doubt(
            f"{twice[0]} and {short[twice[0]]} may be one vertex or two; write them alike, "
            "or pass --format edgelist to keep them apart"
        )
    return first, second


def _dict_attributes(rows: list[Row], delimiter: str | None) -> dict[str, Sequence[Any]]:
    """As networkx writes them. What is no literal, such as np.float64(2), is unwrapped or left out."""
    records: list[dict[Any, Any]] = []
    with warnings.catch_warnings(action="ignore"):
        for _, fields in rows:
            text = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", (delimiter or " ").join(fields[2:]))
            try:
                record = ast.literal_eval(text) if 2 < len(text) < 10_000 else {}
            except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                record = {}
            records.append(record if isinstance(record, dict) else {})
    names = list(dict.fromkeys(name for record in records for name in record))[:100]
    return {str(name): [record.get(name) for record in records] for name in names}


def note_zeros(source: Source, network: Network) -> None:
    """Such rows stay edges, since 0 is also a length or a cost."""
    for name, column in network.edge_data.items():
        if len(network.edge_data) == 1 or PRESENCE.fullmatch(squashed(name)):
            zeros = sum(
                value in (0, "False", "false", "FALSE")
                for value in column
                if isinstance(value, (int, float, str))
            )
            if 0 < zeros < len(column):
                source.note(
                    f"{zeros} of the {len(column)} rows have the {name} 0 (zero or false), and were "
                    "kept as edges; to leave them out, delete those rows"
                )


def _attributes(
    source: Source, table: Table, columns: Columns, rows: list[Row], ends: Pair
) -> dict[str, Sequence[Any]]:
    others = {i: name for i, name in enumerate(columns.names) if name and i not in ends}
    if not columns.names and columns.width > max(ends) + 1:
        if re.match(ATTRIBUTES, " ".join(rows[0][1][2:])):
            return _dict_attributes(rows, table.delimiter)
        others = {max(ends) + 1: "weight"}
        if not columns.is_numeric(max(ends) + 1):
            source.note(
                f"the columns {columns.shown(ends)} were read as the ends, and text after them ignored"
            )
    source.check_cells(len(others) * len(rows))
    others = {i: "weight" if name.lower() == "weight" else name for i, name in others.items()}
    for name in {columns.name(end) for end in ends}.intersection(others.values()):
        source.note(f"two columns are named {name}, and the first is an end; see --columns")
    return {
        name: numbers_of_column(source, name, text, table.delimiter == ";")
        for name, text in distinct_columns(source, columns, others).items()
    }


def _commented_names(table: Table, rows: list[Row]) -> list[str]:
    names = table.last_comment
    if not rows or len(names) != len(rows[0][1]):
        return []
    return (
        names if coordinate_names(names) or any(ends.is_plain for ends in named_ends(names)) else []
    )


def _check_marked_rows(source: Source, table: Table, network: Network, has_header: bool) -> None:
    """A line such as `#1,b` is a link that was commented out, or a link from the vertex #1."""
    labels = set(map(str, network.labels)) if table.marked_rows else set()
    for line, fields in table.marked_rows:
        is_below_header = has_header and line > table.rows[0][0]
        is_like_a_row = len(fields) == table.usual_width and (
            is_below_header or labels & {*fields[1:2]} or line > table.rows[0][0]
        )
        if not (is_like_a_row or fields[-1].endswith("}")):
            continue
        if fields[0] not in labels and not all(isinstance(x, int) for x in network.labels[:1]):
            source.doubt(
                "this may be a comment, or a link whose first label begins with the comment "
                "mark; put a space after the mark, or quote the label",
                line,
            )
        source.note(f"line {line} was skipped as a comment")


def _network(
    source: Source, table: Table, names: list[str], rows: list[Row], is_counted: bool = False
) -> Network:
    """`is_counted` says that a line of counts precedes the rows, so they are links."""
    commented = [] if names else _commented_names(table, rows)
    width = max((len(fields) for _, fields in rows), default=0)
    columns = Columns(
        names or commented,
        max(width, len(names)),
        lambda i: [fields[i] if i < len(fields) else "" for _, fields in rows],
    )
    if source.columns:
        ends: Pair | None = chosen_ends(source, columns.names)
    elif is_counted or (source.format == "edgelist" and not columns.names):
        ends = 0, 1
    else:
        ends = find_ends(source, columns)
    if ends is None:
        return network_of_sites(source, columns, table.delimiter == ";")
    if not source.columns and (ends == (0, 1) or (table.delimiter is None and names)):
        _check_extra_fields(source, table, rows, columns.names)
    elif not source.columns and table.delimiter is None and not columns.names:
        source.doubt(
            f"the ends seem to be the fields {columns.shown(ends)}, unless labels have spaces; "
            f"{source.way_to_name_ends}"
        )
    pairs: Iterable[tuple[str, str]] = zip(*_end_labels(source, rows, ends), strict=True)
    if names == TREE_HEADER:
        pairs = [(u.removeprefix("'"), v.removeprefix("'")) for u, v in pairs]
    network = network_from_text(pairs)
    _check_marked_rows(source, table, network, bool(names))
    if rows and isinstance(network.labels[0], str) and (alike := look_alikes(network.labels)):
        source.note(f"{alike[0]!r} and {alike[1]!r} look alike, but were read as two vertices")
    network.edge_data = _attributes(source, table, columns, rows, ends)
    if commented and network.edge_data:  # as in any table without a header
        network.edge_data.setdefault("weight", next(iter(network.edge_data.values())))
    note_zeros(source, network)
    place_ends(source, network)
    return network


def _refuse_other_shapes(source: Source, rows: list[Row]) -> None:
    """Matrices that are not square, whose first two columns would pass for edges."""
    for skipped in (0, 1):
        cells = [fields[skipped:] for _, fields in rows]
        if len(cells) < 2 or min(map(len, cells)) < (3 if len(cells) > 2 else 4):
            return
        is_binary = all(text in ("0", "1", "-1", "0.0", "1.0") for row in cells for text in row)
        side = min(len(cells), *map(len, cells))
        is_mirrored = side > 2 and all(
            cells[i][j] == cells[j][i] and not cells[i][i].strip("0.")
            for i in range(side)
            for j in range(i + 1)
        )
        if is_mirrored or (is_binary and (not skipped or len(cells[0]) > 3)):
            raise source.error(
                f"this looks like a matrix of {len(cells)} rows and {len(cells[0])} columns, which is "
                f"not square or is cut off; if it lists links, {source.way_to_name_ends}"
            )


def network_from_table(source: Source, table: Table) -> Network:
    names, rows = split_heading(source, table)
    if source.columns or source.coordinates or not rows:
        return _network(source, table, names, rows)
    if not any(ends.is_plain for ends in named_ends(names)) and source.format != "edgelist":
        _refuse_other_shapes(source, rows)
    if names:
        return _network(source, table, names, rows)
    line, first = rows[0]
    if len(first) == 1 and len(rows) == 1 and table.delimiter is None and is_numeric(first[0]):
        return network_from_text([], first)
    if counts := size_header.counts_above(source, rows):
        rest = _network(source, table, [], rows[len(counts) :], is_counted=True)
        return size_header.apply_counts(source, line, counts, rest)
    is_count = 2 <= len(first) <= 3 and all(map(PLAIN_INTEGER.fullmatch, first[:2]))
    # In a list with weights, a third field other than 0 makes the first row an edge like the rest.
    if is_count and (source.header or first[2:] in ([], ["0"])):
        size, count = int(first[0]), int(first[1])
        size_header.refuse_listed_nodes(source, size, count, rows[1:])
        rest = _network(source, table, [], rows[1:], is_counted=True)
        if size_header.is_size_header(source, line, size, count, rest):
            return size_header.apply_size_header(source, line, size, count, rest)
    counts_up = is_count and table.delimiter and first == [str(i) for i in range(len(first))]
    if counts_up and source.header is None and not any("0" in row[:2] for _, row in rows[1:]):
        source.note(
            f"line {line} was read as an edge; if it numbers the columns, pass --header yes"
        )
    return _network(source, table, names, rows)
