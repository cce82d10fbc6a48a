"""Edge lists and tables of text: plain, SNAP, KONECT, CSV and TSV."""

import re
from collections import Counter

import numpy as np

from mlst_exact.formats.geometry.encodings import from_text
from mlst_exact.formats.tables.edges import network_from_table
from mlst_exact.formats.tables.size_header import apply_size_header, is_size_header
from mlst_exact.formats.tables.splitting import COMMENTS, is_delimited, sample_rows, split_table
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.labels import as_written, network_from_numbers
from mlst_exact.formats.text.lines import content_lines, two_columns
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.values import is_numeric
from mlst_exact.problem.network import Network


def _counts_its_rows(source: Source, rows: list[list[str]]) -> bool:
    """Whether the first row is `n m`, and m rows of one width follow."""
    if not re.fullmatch("[0-9]{1,18} [0-9]{1,18}( 0)?", " ".join(rows[0])):
        return False
    count = int(rows[0][1])
    if set(map(len, rows[1:])) not in ({2}, {3}) or not 0 < count <= source.text.count("\n"):
        return False
    # Only a file with about a line for each vertex has a rival, so only that is counted exactly.
    has_rival = int(rows[0][0]) == count or source.suffix in ("graph", "metis")
    return has_rival and count == sum(1 for _ in content_lines(source.text, COMMENTS)) - 1


def _evidence(source: Source) -> Evidence:
    if source.columns:
        return Evidence.SIGNED
    rows = sample_rows(source)
    if len(rows) > 1 and len(rows[-1]) == 1 and from_text(rows[-1][0]):
        return Evidence.FITS
    if len(rows) == 1 and len(rows[0]) == 1:
        return Evidence.FITS if is_numeric(rows[0][0]) else Evidence.NONE
    if not rows or not any(len(row) > 1 for row in rows):
        return Evidence.NONE
    if _counts_its_rows(source, rows):
        return Evidence.STRONG
    widths = Counter(len(row) for row in rows[len(rows) // 4 :])
    is_ragged = len(widths) > 2 and 3 * max(widths.values()) < 2 * widths.total()
    has_few_pairs = 2 * widths[1] > widths.total() and len(rows) > 3
    return (
        Evidence.WEAK
        if has_few_pairs or (is_ragged and not is_delimited(source))
        else Evidence.FITS
    )


def _read(source: Source) -> Network:
    return _with_preamble(
        source, _plain_numbers(source) or network_from_table(source, split_table(source))
    )


def _plain_numbers(source: Source) -> Network | None:
    """Two plainly written numbers a line, which large files are, need no Python object each."""
    line, first, end = next(content_lines(source.text, COMMENTS), (1, "", 0))
    if source.columns or source.coordinates or not re.fullmatch("[0-9]+[ \t]+[0-9]+", first):
        return None
    body = source.text[source.text.rfind(first, 0, end + 1) :].encode(errors="replace")
    ends = two_columns(body)
    if ends is None or len(ends) < 3 or ends.min() < 0 or ends.max() >= 10**18:
        return None
    # If the digits of the values are all that is written, no label has a sign or a leading zero.
    digits = ends.size + sum(
        int(np.count_nonzero(ends >= 10**k)) for k in range(1, len(str(ends.max())))
    )
    if digits != len(body) - sum(map(body.count, b" \t\n")):
        return None
    del body
    header = (source, line, int(ends[0, 0]), int(ends[0, 1]), network_from_numbers(ends[1:]))
    return apply_size_header(*header) if is_size_header(*header) else network_from_numbers(ends)


def _with_preamble(source: Source, network: Network) -> Network:
    """SNAP and KONECT describe the graph in comments at the top."""
    preamble = "\n".join(
        line for line in source.text[:2000].split("\n")[:12] if line.startswith(("#", "%"))
    )
    if re.match(r"% *bip\b", preamble):
        source.note("the graph is bipartite with a numbering for each side, so labels got L and R")
        pairs = [(f"L{u}", f"R{v}") for u, v in network.label_pairs(network.edges)]
        sides = Network.from_pairs(pairs)
        network = Network(as_written(sides.labels), sides.edges, {}, network.edge_data)
    if re.search(r"^# *Directed|^% *asym", preamble, re.MULTILINE):
        source.note_directions(network)
    promise = re.search(
        r"Edges: *([0-9]{1,18})|^% *([0-9]{1,18}) +[0-9]+ +[0-9]+ *$", preamble, re.MULTILINE
    )
    if promise and len(network.edges) < (count := int(promise[1] or promise[2])):
        source.note(
            f"the header promises {count} edges, but the file has {len(network.edges)}; is it cut off?"
        )
    return network


FORMAT = Format(
    ("edgelist", "csv", "tsv"),
    "an edge list",
    (),
    _evidence,
    _read,
    "source,target\na,b\na,c\nb,c\nc,d\n",
)
