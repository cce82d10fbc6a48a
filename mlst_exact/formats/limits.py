"""Limits on input, far above real use. They are checked before memory is taken."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mlst_exact.formats.source import Source

MOST_VERTICES = 20_000_000
MOST_EDGES = 200_000_000


def check_size(source: "Source", vertices: int, edges: int = 0) -> None:
    for count, limit, what in ((vertices, MOST_VERTICES, "vertices"), (edges, MOST_EDGES, "edges")):
        if count < 0:
            raise source.error(f"the number of {what} is negative: {count}")
        if count > limit:
            raise source.error(f"{count:,} {what} is past the limit of {limit:,}")
