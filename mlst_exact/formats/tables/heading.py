"""Separates a table's titles and header from its data."""

import re
from collections import Counter
from itertools import islice

from mlst_exact.formats.tables.names import STARTS, is_measure, named_ends
from mlst_exact.formats.tables.splitting import MOST_TITLE_ROWS, Row, Table
from mlst_exact.formats.text.labels import PLAIN_INTEGER
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric
from mlst_exact.problem.angles import two_angles
from mlst_exact.problem.geography import EITHER_FIRST, coordinate_names, names_like, squashed
from mlst_exact.problem.positions import cell_of

WAY_ON = "say which with --header yes or --header no (header= in Python)"
ROWS_TO_COMPARE = 1000


def _pattern(label: str) -> str:
    """Equal for the labels of one series, such as n1 and n25, or a and b."""
    return "a letter" if len(label) == 1 and label.isalpha() else re.sub("[0-9]+", "0", label)


def _ends_by_name(fields: list[str]) -> tuple[int, int] | None:
    for ends in named_ends(fields):
        if ends.is_plain or squashed(fields[ends.columns[0]]) in (*STARTS, "f"):
            return ends.columns
    return None


def _names_positions(fields: list[str]) -> bool:
    return bool(coordinate_names(fields) or names_like("wkt|(the)?geom(etry)?|gps", fields))


def _is_heading(fields: list[str], rest: list[Row], table: Table) -> bool:
    """Whether a row at the top is unlike the data below it."""
    ends = _ends_by_name(fields)
    if not rest:
        is_named = ends is not None or coordinate_names(fields) is not None
        return is_named and min(map(len, fields)) > 1 and fields[0].isalpha()
    if not fields[0] and len(fields) > 2 and all(later[0] for _, later in rest):
        return True  # the blank corner above row names
    if _names_positions(fields) and not any(
        set(fields) & set(later) for _, later in rest[:ROWS_TO_COMPARE] if later != fields
    ):
        is_spelt_out = max(map(len, fields)) > 1
        if is_spelt_out and not any(map(is_numeric, fields)):
            return True
    cells = zip(fields, rest[0][1], strict=False)
    if any(names_like(EITHER_FIRST, [name]) and two_angles(cell) for name, cell in cells):
        return True
    own = [fields[i] for i in ends] if ends else fields[:2]
    rest = [row for row in rest if row[1] != fields] if ends else rest
    recurs = any(label in later for _, later in rest for label in own)
    for column, text in enumerate(fields):
        filled = (later[column] for _, later in rest if column < len(later) and later[column])
        below = islice(filled, 100 * ROWS_TO_COMPARE)
        first = next(below, "")
        is_over_numbers = text and is_numeric(first) and all(map(is_numeric, set(below)))
        if is_over_numbers and not is_numeric(text) and not (ends and recurs and column in ends):
            return not recurs or (column >= 2 and text.lower() not in ("na", "nan", "inf"))
    patterns = {_pattern(text) for _, later in rest[:ROWS_TO_COMPARE] for text in later[:2]}
    is_data = all(_pattern(label) in patterns for label in own) and len(patterns) <= 2
    has_values = any(is_numeric(text) or text.startswith("{") for text in fields[2:])
    if recurs or (is_data and (len(fields) == 2 or has_values)) or all(map(is_numeric, own)):
        return False
    if ends or len(fields) != table.usual_width:
        return True
    if has_values:
        return False
    has_known_name = any(map(is_measure, fields)) or coordinate_names(fields) is not None
    return has_known_name or (table.delimiter is not None and len(rest) >= 4)


def _check_guess(source: Source, table: Table, rows: list[Row], is_header: bool) -> None:
    """Speaks up where the first row could as well be the other thing."""
    (line, fields), rest = rows[0], rows[1:]
    shown = ", ".join(fields)[:80]
    if not is_header:
        if [name.lower() for name in fields] in (["source", "target"], ["from", "to"]):
            source.doubt(
                f"'{shown}' may be a header, but vertices have these names; {WAY_ON}", line
            )
        may_be_header = len(rest) >= 4 and not any(map(is_numeric, fields))
        if may_be_header and not any(name in later for _, later in rest for name in fields):
            source.note(f"line {line} was read as an edge; if it is a header, pass --header yes")
        return
    is_unnamed = not named_ends(fields) and not any(map(is_measure, fields))
    labels = (text for _, later in rest for text in later[:2])
    if is_unnamed and any(map(is_numeric, fields[1:])) and not all(map(is_numeric, labels)):
        source.doubt(f"'{shown}' may be a header, or an edge; {WAY_ON}", line)
    is_vague = len(fields) == 2 and is_unnamed
    if is_vague and not any(is_numeric(text) for text in rest[0][1]):
        degrees = Counter(text for _, later in rest for text in later)
        lone_edges = sum(all(degrees[text] == 1 for text in later) for _, later in rest)
        if 0 < lone_edges < len(rest):
            source.doubt(f"'{shown}' may be a header, or an edge on its own; {WAY_ON}", line)
    if _ends_by_name(fields) or _names_positions(fields):
        return
    is_over_numbers = any(
        text
        and not is_numeric(text)
        and all(is_numeric(row[i]) for _, row in rest if row[i : i + 1] > [""])
        for i, text in enumerate(fields[: len(rest[0][1])])
    )
    if not (is_over_numbers and len(fields) > 2):
        source.note(f"line {line} was read as a header: {shown}")


def _marked_header(source: Source, table: Table) -> int | None:
    """The row that has the caller's columns, or else names two ends or two coordinates."""
    named = source.columns or map(cell_of, source.coordinates or ())
    wanted = {squashed(name) for name in named if isinstance(name, str) and not name.isdigit()}
    for i, (_, fields) in enumerate(table.rows[:MOST_TITLE_ROWS]):
        if wanted:
            if wanted <= set(map(squashed, fields)):
                return i
        elif _ends_by_name(fields) or _names_positions(fields):
            # Titles are narrower than the table, so a row as wide as this one is data.
            follows_data = any(len(row) >= len(fields) for _, row in table.rows[:i])
            is_first = not follows_data or table.delimiter is None or len(fields) == 2
            is_first |= i == 1 and not any(map(is_numeric, table.rows[0][1]))  # groups of columns
            if is_first and _is_heading(fields, table.rows[i + 1 :], table):
                return i
    return None


def _title_rows(table: Table) -> int:
    for i, (_, fields) in enumerate(table.rows[:-1][:MOST_TITLE_ROWS]):
        if len(fields) == 1:
            is_title = not is_numeric(fields[0])
        else:
            is_odd = table.delimiter is None and len(fields) != table.usual_width
            is_odd &= len(table.rows) > i + 2  # one row shows no usual width
            is_title = is_odd and _is_heading(fields, table.rows[i + 1 :], table)
            is_title &= not _lacks_row_name(fields, table.rows[i + 1 :])
        if not is_title:
            return i
    return min(len(table.rows) - 1, MOST_TITLE_ROWS)


def _lacks_row_name(names: list[str], rows: list[Row]) -> bool:
    """R numbers its rows, and gives that column no name."""
    is_short = all(len(fields) == len(names) + 1 for _, fields in rows)
    is_numbered = all(fields[0] == str(i) for i, (_, fields) in enumerate(rows, 1))
    return is_short and bool(rows) and is_numbered and not any(map(is_numeric, names))


def split_heading(source: Source, table: Table) -> tuple[list[str], list[Row]]:
    """The column names, if any, and the rows of data."""
    if not table.rows:
        return [], []
    marked = _marked_header(source, table)
    start = _title_rows(table) if marked is None else 0 if source.header is False else marked
    skipped, rows = table.rows[:start], table.rows[start:]
    if sum(len(fields) == len(rows[0][1]) > 1 for _, fields in skipped) > 2:
        source.doubt("a second table seems to begin here; keep only the links", rows[0][0])
    for line, _ in skipped:
        source.note(f"line {line} was skipped as a title")
    names = rows[0][1]
    if source.header is False or (marked is None and all(map(PLAIN_INTEGER.fullmatch, names[:2]))):
        return [], rows
    if not source.header:
        is_header = marked is not None or _is_heading(names, rows[1:], table)
        if len(rows) > 1:
            _check_guess(source, table, rows, is_header)
        if not is_header:
            return [], rows
    return _aligned(source, names, rows[1:]), _without_repeats(source, names, rows[1:])


def _aligned(source: Source, names: list[str], rows: list[Row]) -> list[str]:
    if not rows or not all(len(fields) == len(names) + 1 for _, fields in rows):
        return names
    is_keyed = len({fields[0] for _, fields in rows}) == len(rows)
    is_quoted = f'\n"{rows[0][1][0]}"' in source.head
    if is_keyed and is_quoted:
        return ["", *names]
    if _lacks_row_name(names, rows):
        # It may as well be a path or a tree with a weight that has no name.
        ends = [{fields[i] for _, fields in rows} for i in range(3)] if len(names) > 1 else []
        if not ends or not ends[0] & ends[1] or any(row[0] == row[1] for _, row in rows):
            return ["", *names]
        if ends[1] & ends[2] and not source.columns:
            source.doubt(f"the first column may be row numbers; {source.way_to_name_ends}")
    return names


def _without_repeats(source: Source, names: list[str], rows: list[Row]) -> list[Row]:
    """Files that were joined end to end repeat their header."""
    kept = [row for row in rows if row[1] != names]
    if len(kept) < len(rows) and not source.header:
        source.note("the header is repeated further down, and was skipped there too")
        return kept
    return rows
