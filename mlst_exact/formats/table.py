"""Splits delimited text into rows, whoever saved it."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from mlst_exact.formats.numbers import content_lines
from mlst_exact.formats.source import Source
from mlst_exact.formats.values import is_numeric

COMMENTS = ("#", "%", "//")
SAMPLE_LINES = 200
# Of the trees that this package writes.
TREE_HEADER = ["source", "target", "source_role", "target_role"]
Row = tuple[int, list[str]]  # line number and fields


@dataclass
class Table:
    rows: list[Row]  # none is blank, and none ends in a blank field
    delimiter: str | None  # None for runs of white space

    @cached_property
    def usual_width(self) -> int:
        return Counter(len(fields) for _, fields in self.rows[::-1]).most_common(1)[0][0]


def tidy(rows: list[Row], delimiter: str | None) -> Table:
    for _, fields in rows:
        fields[:] = [field.strip() for field in fields]
        while fields and not fields[-1]:
            fields.pop()
    rows = [row for row in rows if row[1]]
    used = {i for _, fields in rows for i, field in enumerate(fields) if field}
    if used and len(used) <= max(used):
        rows = [
            (line, [field for i, field in enumerate(fields) if i in used]) for line, fields in rows
        ]
    return Table(rows, delimiter)


def _delimiter(source: Source) -> str | None:
    if source.text.startswith(",".join(TREE_HEADER)):
        return ","
    sample = [
        text[:5000] for _, text, _ in islice(content_lines(source.text, COMMENTS), SAMPLE_LINES)
    ]
    if sample and (declared := re.fullmatch('"?sep=(.)"?', sample[0])):
        return declared[1]
    body = sample[len(sample) // 4 :]
    words = [text.split() for text in body]
    if all(
        len(fields) > 1 and all(map(is_numeric, fields)) and "," not in fields[0]
        for fields in words
    ):
        return None
    for delimiter in "\t;|,":
        split = [
            [field for field in next(csv.reader([text], delimiter=delimiter)) if field]
            for text in body
        ]
        if 2 * sum(len(fields) > 1 for fields in split) <= sum(map(bool, split)):
            continue
        if delimiter == "\t" and any(
            len(a) == 1 < len(b) for a, b in zip(split, words, strict=True)
        ):
            return None  # tabs and spaces in turn
        only_decimals = all(
            len(fields) > 1 and "," not in "".join(fields[:-1]) and is_numeric(fields[-1])
            for fields in words
        )
        return None if delimiter == "," and only_decimals and source.suffix != "csv" else delimiter
    return "," if source.suffix == "csv" and all(len(fields) < 2 for fields in words) else None


def split_words(text: str) -> list[str]:
    if '"' not in text and "#" not in text:
        return text.split()
    fields: list[str] = []
    for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', text):
        if bare == "#" or (bare.startswith("#") and len(fields) >= 2):
            break
        fields.append(quoted or bare)
    return fields


def split_table(source: Source) -> Table:
    delimiter = _delimiter(source)
    if delimiter is None:
        return tidy(
            [(line, split_words(text)) for line, text, _ in content_lines(source.text, COMMENTS)],
            None,
        )
    # A label may begin with a comment mark, which shows when one stands in a later column.
    marks = tuple(
        mark for mark in COMMENTS if not re.search(f"{re.escape(delimiter + mark)}\\w", source.text)
    )
    lines: list[str] = []
    for number, text in enumerate(io.StringIO(source.text), 1):
        start = text.lstrip()
        is_comment = (
            start.startswith(marks)
            or start.startswith(("# ", "% "))
            or re.match('"?sep=."?$', start)
        )
        if (
            is_comment
            and delimiter in start
            and re.match(r"[#%]\w", start)
            and any(map(str.strip, lines[-3:]))
        ):
            source.note(f"line {number} was skipped as a comment")
        lines.append("\n" if is_comment else text)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for fields in reader:
            if (
                reader.line_num > line
                and sum(text.count('"') for text in lines[line - 1 : reader.line_num]) % 2
            ):
                raise source.error("a quotation mark is never closed", line)
            rows.append((line, fields))
            line = reader.line_num + 1
    except csv.Error as error:
        raise source.error(str(error), line) from None
    return tidy(rows, delimiter)
