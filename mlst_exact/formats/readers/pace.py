"""PACE .gr: a line `p KIND n m`, then an edge a line."""

import re

from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import numbered_network, pairs_after
from mlst_exact.formats.text.problem_line import COMMENTS, lines_after_problem, problem_line
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.network import Network


def _evidence(source: Source) -> Evidence:
    lines = lines_after_problem(source)
    is_pace = lines is not None and not any(re.match("[^0-9+-]", text) for text in lines)
    return Evidence.SIGNED if is_pace else Evidence.NONE


def _read(source: Source) -> Network:
    problem = problem_line(source)
    pairs = pairs_after(source, problem.line, problem.offset, problem.size, COMMENTS)
    return numbered_network(source, problem.size, pairs, problem.count)


FORMAT = Format(("pace",), "a PACE graph", (), _evidence, _read, "p ds 4 4\n1 2\n1 3\n2 3\n3 4\n")
