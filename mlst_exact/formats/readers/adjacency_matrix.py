"""An adjacency matrix as text."""

from mlst_exact.formats.tables.matrix import matrix_evidence, network_from_matrix
from mlst_exact.formats.tables.splitting import MOST_TITLE_ROWS, sample_rows, split_table
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.lines import SAMPLE_LINES
from mlst_exact.formats.text.source import Source
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network


def _evidence(source: Source) -> Evidence:
    rows = sample_rows(source)
    is_long_and_narrow = (
        len(rows) > SAMPLE_LINES / 2 > max(map(len, rows), default=0) + MOST_TITLE_ROWS
    )
    if source.columns or is_long_and_narrow:
        return Evidence.NONE
    try:
        return matrix_evidence(split_table(source))
    except InputError:
        return Evidence.NONE


def _read(source: Source) -> Network:
    return network_from_matrix(source, split_table(source))


EXAMPLE = "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"
FORMAT = Format(("matrix",), "an adjacency matrix", (), _evidence, _read, EXAMPLE)
