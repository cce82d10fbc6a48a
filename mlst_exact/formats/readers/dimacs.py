"""DIMACS: `p edge n m`, edges `e u v` or arcs `a u v`, and vertex weights `n v w` or `v v w`."""

import re

from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import content_lines, numbered_network, vertices_in_range
from mlst_exact.formats.text.problem_line import (
    COMMENTS,
    lines_after_problem,
    problem_line,
    uncommented_sample,
)
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import numbers_where_possible
from mlst_exact.problem.network import Network

FLOW_PROBLEMS = ("min", "max", "asn")  # their `n` lines give supplies or roles, not weights


def _evidence(source: Source) -> Evidence:
    if (lines := lines_after_problem(source)) is not None:
        return Evidence.SIGNED if any(text[0].isalpha() for text in lines) else Evidence.NONE
    lines = uncommented_sample(source)
    if len(lines) < 2 or not all(re.match(r"e\s+[0-9]+\s+[0-9]+", text) for text in lines):
        return Evidence.NONE
    ends = [end for text in lines for end in text.split()[1:3]]
    return Evidence.STRONG if len(set(ends)) < len(ends) else Evidence.FITS


def _read(source: Source) -> Network:
    problem = problem_line(source)
    cost_at = 4 if problem.kind == "min" else 2  # after the least and the most flow
    pairs, costs, has_arcs = [], [], False
    weights: dict[int, str] = {}
    for number, text, _ in content_lines(source.text[problem.offset :], COMMENTS):
        line, (kind, *fields) = problem.line + number - 1, text.split()
        if kind in ("e", "a"):
            pairs.append(vertices_in_range(source, fields, line, problem.size, 2))
            costs.append(fields[cost_at] if len(fields) > cost_at else "")
            has_arcs |= kind == "a"
        elif kind == "n" and problem.kind in FLOW_PROBLEMS:
            continue
        elif kind in ("n", "v") and len(fields) == 2:
            vertex = vertices_in_range(source, fields, line, problem.size, 1)[0] - 1
            if weights.setdefault(vertex, fields[1]) != fields[1]:
                raise source.error(f"vertex {vertex + 1} has two different weights", line)
        elif len(kind) == 1 and kind.isalpha() and kind not in "np":
            source.note(f"lines that begin with {kind!r} were skipped")
        else:
            raise source.error(f"expected 'e U V' or 'n V WEIGHT', but found {text[:40]!r}", line)
    network = numbered_network(source, problem.size, pairs, problem.count)
    if weights:
        network.vertex_data["weight"] = dict(
            zip(weights, numbers_where_possible(list(weights.values())), strict=True)
        )
    if any(costs):
        network.edge_data["weight"] = numbers_where_possible(costs)
    if has_arcs:
        source.note_directions(network)
    return network


EXAMPLE = "p edge 4 4\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n"
FORMAT = Format(("dimacs",), "a DIMACS graph", (), _evidence, _read, EXAMPLE)
