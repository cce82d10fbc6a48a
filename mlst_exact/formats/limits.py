"""Limits on input, far above real use. They are checked before memory is taken."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mlst_exact.formats.source import Source

MOST_VERTICES = 20_000_000
MOST_EDGES = 100_000_000
MOST_BYTES = 1 << 30
MOST_NESTING = 100


def check_size(source: "Source", vertices: int, edges: int = 0) -> None:
    for count, limit, what in ((vertices, MOST_VERTICES, "vertices"), (edges, MOST_EDGES, "edges")):
        if count < 0:
            raise source.error(f"the number of {what} is negative: {count}")
        if count > limit:
            raise source.error(f"{count:,} {what} is past the limit of {limit:,}")


def check_depth(source: "Source", depth: int) -> None:
    if depth > MOST_NESTING:
        raise source.error(f"its nesting is past the limit of {MOST_NESTING} levels")


def check_brackets(source: "Source") -> None:
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]|\\.?)*+"?|[\[\]{}]', source.text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        check_depth(source, depth)
