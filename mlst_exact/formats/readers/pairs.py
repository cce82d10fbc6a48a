"""An edge a line, as it is written by hand or printed: `a -- b`, `a -> b`, `1-2` or `(1, 2)`."""

import re

from mlst_exact.formats.tables.splitting import COMMENTS
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.labels import network_from_text
from mlst_exact.formats.text.lines import content_lines, sample_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import NUMERIC, numbers_where_possible
from mlst_exact.problem.network import Network

ARROW = re.compile(r"<?-{1,2}>|--|<?=>|[→↔—–]|(?<=\s)-(?=\s)")
ITEM = r"""\s*('[^']*'|"[^"]*"|[^\s,(){}'"]+)\s*"""
TUPLE = re.compile(rf"[({{]{ITEM},{ITEM}(?:,\s*(?:({NUMERIC.pattern})|\{{.*\}})\s*)?[)}}],?")
WEIGHTED = re.compile(rf"([^\s,:]+)(?:\s*[:,\s]\s*({NUMERIC.pattern}))?")


def _split(text: str) -> list[str] | None:
    """Two ends and a weight, which may be blank."""
    if found := TUPLE.fullmatch(text) or re.fullmatch(r"(\w+)-(\w+)()", text):
        return [found[1], found[2], found[3] or ""]
    ends = [end.strip() for end in ARROW.split(text.removesuffix(";"))]
    return [*ends, ""] if len(ends) == 2 and all(ends) else None


def _evidence(source: Source) -> Evidence:
    lines = sample_lines(source, COMMENTS)
    if source.columns or not lines or not all(map(_split, lines)):
        return Evidence.NONE
    # A table may have a link's name, such as a--b, in one of its columns.
    is_bare = all(TUPLE.fullmatch(text) or not re.search("[,;|\t]", text[:-1]) for text in lines)
    is_set_off = all(
        len(text.split()) == 1 or TUPLE.fullmatch(text) or any(map(ARROW.fullmatch, text.split()))
        for text in lines
    )
    return Evidence.STRONG if is_bare and is_set_off else Evidence.WEAK


def _read(source: Source) -> Network:
    rows = []
    for line, text, _ in content_lines(source.text, COMMENTS):
        if not (row := _split(text)):
            raise source.error(f"expected one pair such as 'a -- b', but found {text[:40]!r}", line)
        rows.append((line, row))
    if not any(" " in row[0] for _, row in rows):
        for line, row in rows:
            if found := WEIGHTED.fullmatch(row[1]):
                row[1:] = found[1], found[2] or row[2]
            elif row[1][0] not in "'\"" and not re.fullmatch(r"[^\W\d]+( [^\W\d]+)*", row[1]):
                raise source.error(f"{row[1][:40]!r} is not one vertex; quote it if it is", line)
    network = network_from_text([end.strip("'\"") for end in row[:2]] for _, row in rows)
    if any(row[2] for _, row in rows):
        network.edge_data["weight"] = numbers_where_possible([row[2] for _, row in rows])
    if re.search("(?<![<-])-?->|→", source.head):
        source.note_directions(network)
    return network


EXAMPLE = "a -- b\na -- c\nb -- c\nc -- d\n"
FORMAT = Format(("pairs",), "pairs such as a -- b", (), _evidence, _read, EXAMPLE)
