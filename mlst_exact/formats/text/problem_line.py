"""The line `p KIND n m`, with which DIMACS and PACE files begin."""

import re
from dataclasses import dataclass

from mlst_exact.formats.text.lines import content_lines, integers, sample_lines
from mlst_exact.formats.text.source import Source

COMMENTS = ("c", "#", "%")
NO_GRAPHS = {
    "hs": "a hitting set instance (a hypergraph)",
    "htd": "a hypergraph",
    "sc": "a set cover instance",
    "cnf": "a CNF formula",
    "wcnf": "a weighted CNF formula",
}


@dataclass
class ProblemLine:
    kind: str
    size: int
    count: int
    line: int
    offset: int  # of its end


def uncommented_sample(source: Source) -> list[str]:
    return [text for text in sample_lines(source, ("c ", "c\t", "#", "%")) if text != "c"]


def lines_after_problem(source: Source) -> list[str] | None:
    """The first of them, or None if the file does not begin with such a line."""
    lines = uncommented_sample(source)
    has_problem = lines and re.match(r"p\s+[A-Za-z]\S*\s+[0-9]+\s+[0-9]+", lines[0])
    return lines[1:] if has_problem else None


def problem_line(source: Source) -> ProblemLine:
    line, text, offset = next(content_lines(source.text, COMMENTS), (1, "", 0))
    fields = text.split()
    if fields[:1] != ["p"] or len(fields) < 3:
        raise source.error(
            "DIMACS and PACE files begin with the line 'p KIND VERTICES EDGES'; add it, or "
            f"read the file as a table: {source.way_to_name_ends}",
            line,
        )
    kind, numbers = ("", fields[1:]) if fields[1].isdigit() else (fields[1].lower(), fields[2:])
    if kind in NO_GRAPHS:
        raise source.no_graph(f"'p {kind}' marks {NO_GRAPHS[kind]}, not a graph")
    # One-sided crossing minimisation counts the two sides apart.
    *sides, count = integers(source, numbers, line, 3 if kind == "ocr" else 2)
    source.check_size(sum(sides), count)
    return ProblemLine(kind, sum(sides), count, line, offset)
