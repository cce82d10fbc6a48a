"""Rows of fields as edges: finds the title, the header and the two columns of ends."""

import re

from mlst_exact.formats.labels import PLAIN_INTEGER, look_alikes, network_from_text
from mlst_exact.formats.size_header import apply_size_header, is_size_header
from mlst_exact.formats.source import Source
from mlst_exact.formats.table import TREE_HEADER, Row, Table
from mlst_exact.formats.values import is_numeric, numbers_where_possible
from mlst_exact.problem.network import Network

END_NAMES = (
    (
        r"(source|src|from|start|origin|tail|f)[ _-]?(node|vertex|bus)?[ _-]?(id)?",
        r"(target|tgt|dst|dest|destination|to|end|head|t)[ _-]?(node|vertex|bus)?[ _-]?(id)?",
    ),
    (r"(node|vertex|bus|id|site)[ _-]?[1a]", r"(node|vertex|bus|id|site)[ _-]?[2b]"),
)
MOST_TITLE_ROWS = 10


def _named_ends(fields: list[str]) -> tuple[int, int] | None:
    for patterns in END_NAMES:
        found = [
            [i for i, name in enumerate(fields) if re.fullmatch(p, name, re.IGNORECASE)]
            for p in patterns
        ]
        if all(found):
            return found[0][0], found[1][0]
    return None


def _is_heading(row: Row, rest: list[Row], table: Table) -> bool:
    """Whether a row at the top is unlike the data below it."""
    fields = row[1]
    if not rest:
        return _named_ends(fields) is not None and min(map(len, fields)) > 1 and fields[0].isalpha()
    ends = _named_ends(fields)
    own = [fields[i] for i in ends] if ends else fields[:2]
    recurs = any(label in later for _, later in rest for label in own)
    if ends:
        # Short names such as f and t may be vertices, as may node1 in a graph with a node3.
        return not recurs
    for column, text in enumerate(fields):
        below = [later[column] for _, later in rest if column < len(later) and later[column]]
        if text and below and not is_numeric(text) and all(map(is_numeric, below)):
            return column >= 2 or not recurs
    if recurs or all(map(is_numeric, own)):
        return False
    return len(fields) != table.usual_width or (table.delimiter is not None and len(rest) >= 4)


def _split_heading(source: Source, table: Table) -> tuple[list[str], list[Row]]:
    """The column names, if any, and the rows of data."""
    rows = table.rows
    wanted = [
        column
        for column in source.columns or ()
        if isinstance(column, str) and not column.isdigit()
    ]
    top = rows[:MOST_TITLE_ROWS]
    marked = [
        i
        for i, (_, fields) in enumerate(top)
        if (
            set(wanted) <= set(fields)
            if wanted
            else _named_ends(fields) and _is_heading(top[i], rows[i + 1 :], table)
        )
    ]
    start = marked[0] if marked and source.header is not False else 0
    while start < min(len(rows) - 1, MOST_TITLE_ROWS) and not marked:
        fields = rows[start][1]
        is_title = len(fields) == 1 or (
            len(fields) != table.usual_width
            and _is_heading(rows[start], rows[start + 1 :], table)
            and table.delimiter is None
        )
        if not is_title or (len(fields) == 1 and is_numeric(fields[0])):
            break
        start += 1
    for line, _ in rows[:start]:
        source.note(f"line {line} was skipped as a title")
    rows = rows[start:]
    if (
        not rows
        or source.header is False
        or (all(map(PLAIN_INTEGER.fullmatch, rows[0][1][:2])) and not wanted)
    ):
        return [], rows
    if source.header or marked or _is_heading(rows[0], rows[1:], table):
        if not source.header:
            source.note(f"line {rows[0][0]} was read as a header: {', '.join(rows[0][1])[:80]}")
        return rows[0][1], rows[1:]
    return [], rows


def _end_columns(source: Source, names: list[str]) -> tuple[int, int]:
    if not source.columns:
        first = int(len(names) > 2 and names[0].lower() in ("", "id", "index", "no", "nr", "#"))
        return _named_ends(names) or (first, first + 1)
    positions = []
    for column in source.columns:
        if column in names:
            positions.append(names.index(str(column)))
        elif PLAIN_INTEGER.fullmatch(str(column)) and int(column) >= 1:
            positions.append(int(column) - 1)
        else:
            raise source.error(
                f"there is no column {column!r}; give numbers from 1, or names from the header"
            )
    return positions[0], positions[1]


def _network(source: Source, table: Table, names: list[str], rows: list[Row]) -> Network:
    ends = _end_columns(source, names)
    for line, fields in rows:
        if len(fields) <= max(ends) or not all(fields[end] for end in ends):
            raise source.error(
                f"an edge needs two labels, but the row is {' '.join(fields)[:60]!r}", line
            )
        if (
            table.delimiter is None
            and len(fields) > max(2, table.usual_width, len(names))
            and not is_numeric(fields[2])
            and not fields[2].startswith("{")
        ):
            raise source.error(
                "this row has more fields than the others; quote labels with spaces", line
            )
    pairs = [(fields[ends[0]], fields[ends[1]]) for _, fields in rows]
    if names == TREE_HEADER:
        pairs = [(u.removeprefix("'"), v.removeprefix("'")) for u, v in pairs]
    network = network_from_text(pairs)
    if alike := look_alikes(network.labels):
        source.note(f"{alike[0]!r} and {alike[1]!r} look alike, but were read as two vertices")
    others = {i: name for i, name in enumerate(names) if name and i not in ends}
    if not names and any(len(fields) > max(ends) + 1 for _, fields in rows):
        others = {max(ends) + 1: "weight"}
    for i, name in others.items():
        column = [fields[i] if i < len(fields) else "" for _, fields in rows]
        if not names and not all(is_numeric(text) or not text or text[0] == "{" for text in column):
            source.note(
                f"columns {ends[0] + 1} and {ends[1] + 1} were read as the ends, and text after them ignored"
            )
        key = "weight" if name.lower() == "weight" else name
        network.edge_data[key] = numbers_where_possible(column, table.delimiter == ";")
    return network


def network_from_table(source: Source, table: Table) -> Network:
    names, rows = _split_heading(source, table)
    if rows and not names and not source.columns:
        line, first = rows[0]
        if len(first) == 1 and len(rows) == 1 and table.delimiter is None and is_numeric(first[0]):
            return network_from_text([], first)
        is_count = 2 <= len(first) <= 3 and all(map(PLAIN_INTEGER.fullmatch, first[:2]))
        # In a list with weights, a third field other than 0 makes the first row an edge like the rest.
        if is_count and (source.header or first[2:] in ([], ["0"])):
            header = (
                source,
                line,
                int(first[0]),
                int(first[1]),
                _network(source, table, [], rows[1:]),
            )
            if is_size_header(*header):
                return apply_size_header(*header)
    return _network(source, table, names, rows)
