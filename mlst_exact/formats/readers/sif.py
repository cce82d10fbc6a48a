"""Cytoscape's SIF: a vertex, a kind of relation, and the vertices that it has this relation to."""

from mlst_exact.formats.tables.names import named_ends
from mlst_exact.formats.text.assembly import Assembly
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import content_lines, sample_lines
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric
from mlst_exact.problem.network import Network

RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}


def _fields(text: str, has_tabs: bool) -> list[str]:
    """If the file has any tab, names may hold spaces."""
    return [field.strip() for field in text.split("\t" if has_tabs else None) if field.strip()]


def _evidence(source: Source) -> Evidence:
    has_tabs = "\t" in source.head
    rows = [_fields(text, has_tabs) for text in sample_lines(source, "#")]
    linked = [row for row in rows if len(row) > 1]
    if source.columns or not linked or min(map(len, linked)) < 3:
        return Evidence.NONE
    if any(ends.is_plain for ends in named_ends(rows[0])):
        return Evidence.NONE
    relations, tails = {row[1] for row in linked}, {row[0] for row in rows}
    heads = {text for row in linked for text in row[2:]}
    has_weights = any(map(is_numeric, heads)) and not any(map(is_numeric, tails))
    is_plain = relations <= RELATIONS and not relations & (tails | heads) and not has_weights
    return (
        Evidence.STRONG if is_plain else Evidence.WEAK if source.suffix == "sif" else Evidence.NONE
    )


def _read(source: Source) -> Network:
    graph, has_tabs = Assembly(source), "\t" in source.text
    for line, text, _ in content_lines(source.text, "# "):
        tail, *rest = _fields(text, has_tabs)
        if len(rest) == 1:
            raise source.error(
                "expected a vertex alone, or with a relation and other vertices", line
            )
        for label in (tail, *rest[1:]):
            graph.vertices.setdefault(label, {})
        for head in rest[1:]:
            graph.link(tail, head, {"interaction": rest[0]})
    return graph.network()


FORMAT = Format(("sif",), "SIF", ("sif",), _evidence, _read, "a pp b c\nb pp c\nc pp d\n")
