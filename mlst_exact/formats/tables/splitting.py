"""Splits delimited text into rows, whoever saved it."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations

from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.text.lines import sample_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric
from mlst_exact.problem.geography import coordinate_names

COMMENTS = ("#", "%", "//")
DELIMITERS = "\t;|,"
MOST_TITLE_ROWS = 10
# networkx writes an edge's attributes as a dict, and a label may be a tuple.
ATTRIBUTES = r"\{(?:['\"].*)?\}$"
TUPLE = r"\((?:[^()]|\([^()]*+\))*+\)"
WORD = re.compile(rf'"((?:""|\\"|[^"])*)"(?!\S)|({TUPLE}(?!\S)|{ATTRIBUTES}|\S+)')
QUOTED = re.compile(r'(?<![^,;|\t ])"(?:[^"]|"")*+"')
GEOMETRY = re.compile(
    r"(SRID=[0-9]+;)?(MULTI)?(POINT|LINESTRING) ?Z?M? ?\([-+0-9eE.,() ]*\)", re.IGNORECASE
)
SEPARATOR_LINE = re.compile('"?sep=."?$')
Row = tuple[int, list[str]]  # line number and fields


@dataclass
class Table:
    rows: list[Row]  # none is blank, and none ends in a blank field
    delimiter: str | None  # None for runs of white space
    last_comment: list[str] = field(default_factory=list)  # above the rows; it may name the columns
    marked_rows: list[Row] = field(default_factory=list)  # comments that begin like a label, as #1

    @cached_property
    def usual_width(self) -> int:
        widths = Counter(len(fields) for _, fields in self.rows[::-1])
        return widths.most_common(1)[0][0] if widths else 0


def tidy(rows: list[Row], delimiter: str | None) -> Table:
    for _, fields in rows:
        fields[:] = map(str.strip, fields)
        while fields and not fields[-1]:
            fields.pop()
    rows = [row for row in rows if row[1]]
    width = max((len(fields) for _, fields in rows), default=0)
    if not any(len(fields) == width and all(fields) for _, fields in rows):
        used = {i for _, fields in rows for i, field in enumerate(fields) if field}
        rows = [
            (line, [field for i, field in enumerate(fields) if i in used]) for line, fields in rows
        ]
    return Table(rows, delimiter)


def split_words(text: str, has_comments: bool = True) -> list[str]:
    if not ('"' in text or "#" in text or "(" in text or "{" in text):
        return text.split()
    fields: list[str] = []
    for quoted, bare in WORD.findall(text):
        if has_comments and (bare == "#" or (bare.startswith("#") and len(fields) >= 2)):
            break
        fields.append(bare or quoted.replace('""', '"').replace('\\"', '"'))
    return fields


def _cut(text: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return split_words(text)
    masked = QUOTED.sub(lambda quoted: re.sub('[,;|\t"]', "_", quoted[0][1:-1]), text)
    return [field.strip() for field in masked.split(delimiter) if field.strip()]


def _shares_labels(rows: list[list[str]], width: int) -> bool:
    columns = [{row[i] for row in rows if i < len(row)} for i in range(width)]
    return any(first & second for first, second in combinations(columns, 2))


def _declared_delimiter(sample: list[str]) -> str | None:
    """By a line `sep=;`, by a header that names ends or coordinates, or by what precedes networkx's dicts."""
    if declared := re.fullmatch('"?sep=([^"\n])"?', sample[0]):
        return declared[1]
    for delimiter in DELIMITERS:
        if all(re.search(f"[{delimiter}] ?{ATTRIBUTES}", text) for text in sample):
            return delimiter
    if all(re.search(f" {ATTRIBUTES}|^{TUPLE} +{TUPLE}", text) for text in sample):
        return " "
    for delimiter in DELIMITERS:
        is_used = 2 * sum(delimiter in text for text in sample) > len(sample)
        names = _cut(sample[0], delimiter)
        is_header = any(ends.is_plain for ends in named_ends(names)) or (
            len(names) > 1 and coordinate_names(names)
        )
        if is_used and is_header:
            return delimiter
    return None


def _delimiter(source: Source) -> str | None:
    """Of those that split most lines, the one under which labels recur from column to column."""
    sample = [GEOMETRY.sub("geometry", text) for text in sample_lines(source, COMMENTS)]
    if not sample:
        return None
    if all(text.strip('"') == "geometry" for text in sample[1:] or sample):
        return "\t"  # which no geometry holds
    body = sample[len(sample) // 4 :]
    words = [text.split() for text in body]
    if all(len(row) > 1 and all(map(is_numeric, row)) and "," not in row[0] for row in words):
        return None
    declared = _declared_delimiter(sample)
    merits: dict[str, tuple[bool, bool, bool]] = {}
    for delimiter in DELIMITERS:
        rows = [row for text in body if (row := _cut(text, delimiter))]
        if 2 * sum(len(row) > 1 for row in rows) > len(rows):
            every_row = all(len(row) > 1 for row in rows)
            is_even = len(_cut(sample[0], delimiter)) == len(rows[-1])
            merits[delimiter] = every_row, _shares_labels(rows, 4), is_even
    best = declared or max(merits, key=merits.__getitem__, default=None)
    if best == "\t" and any(len(_cut(text, "\t")) == 1 < len(text.split()) for text in body):
        return None  # tabs and spaces in turn
    if declared:
        return declared.strip(" ") or None
    if best is None:
        return "," if source.suffix == "csv" and all(len(row) < 2 for row in words) else None
    if best == "\t" or source.suffix == "csv":
        return best
    only_decimals = best == "," and all(
        len(row) > 1 and "," not in "".join(row[:-1]) and is_numeric(row[-1]) for row in words
    )
    quoted_words = [split_words(text) for text in body]
    is_regular = len(set(map(len, quoted_words))) == 1 < len(quoted_words[0])
    spaces_do_better = is_regular and (True, _shares_labels(quoted_words, 2)) > merits[best][:2]
    return None if only_decimals or spaces_do_better else best


def _comment_marks(source: Source, delimiter: str | None) -> tuple[str, ...]:
    """A label may begin with a comment mark, which shows when one stands as a later end."""
    before = re.escape(delimiter) if delimiter else r"^[ \t]*(?![#%]|//)\S+[ \t]+"
    return tuple(
        mark
        for mark in COMMENTS
        if mark not in source.text or not re.search(rf"{before}{mark}\w", source.text, re.MULTILINE)
    )


def _without_comments(source: Source, delimiter: str | None) -> tuple[list[str], str, list[Row]]:
    """The lines with comments blanked, the last comment above the rows, and the marked rows."""
    if not any(mark in source.text for mark in (*COMMENTS, "sep=")):
        return list(io.StringIO(source.text)), "", []
    marks = (*_comment_marks(source, delimiter), "# ", "% ", "// ", "#\t", "#\n", "%\n")
    lines: list[str] = []
    marked_rows: list[Row] = []
    last_comment, in_rows, in_quotes = "", False, False
    for number, text in enumerate(io.StringIO(source.text), 1):
        start = text.lstrip()
        if not in_quotes and (start.startswith(marks) or SEPARATOR_LINE.match(start)):
            lines.append("\n")
            if re.match(r"[#%]\w", start):
                marked_rows.append((number, _cut(start[1:].strip(), delimiter)))
            if not in_rows:
                last_comment = start.lstrip("#%/").strip()
            continue
        lines.append(text)
        in_rows = in_rows or bool(start)
        if delimiter and '"' in text:
            opens = re.search(f'(^|{re.escape(delimiter)}) *"', text)
            in_quotes ^= text.count('"') % 2 == 1 and (in_quotes or bool(opens))
    return lines, last_comment, marked_rows


def _csv_rows(source: Source, lines: list[str], delimiter: str) -> list[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    usual_limit = csv.field_size_limit(1 << 30)  # a geometry can be long
    try:
        for fields in reader:
            spans_lines = reader.line_num > line
            if (
                spans_lines
                and sum(text.count('"') for text in lines[line - 1 : reader.line_num]) % 2
            ):
                raise source.error("a quotation mark is never closed", line)
            rows.append((line, fields))
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(str(error), line) from None
    finally:
        csv.field_size_limit(usual_limit)
    return rows


def _split(source: Source) -> Table:
    delimiter = source.cached(_delimiter)
    lines, last_comment, marked_rows = _without_comments(source, delimiter)
    if delimiter:
        table = tidy(_csv_rows(source, lines, delimiter), delimiter)
    else:
        # Comments that begin a line are gone, so what is left there is a label.
        table = tidy(
            [(line, split_words(text.strip())) for line, text in enumerate(lines, 1)], None
        )
    table.last_comment, table.marked_rows = _cut(last_comment, delimiter), marked_rows
    return table


def split_table(source: Source) -> Table:
    return source.cached(_split)


def _sample(source: Source) -> list[list[str]]:
    delimiter = source.cached(_delimiter)
    return [row for text in sample_lines(source, COMMENTS) if (row := _cut(text, delimiter))]


def sample_rows(source: Source) -> list[list[str]]:
    """The filled fields of the first rows, to weigh a large file without splitting all of it."""
    return source.cached(_sample)


def is_delimited(source: Source) -> bool:
    return source.cached(_delimiter) is not None
