"""An edge table or an adjacency matrix in an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from typing import Any

from mlst_exact.formats import limits
from mlst_exact.formats.edge_list import edges_or_matrix
from mlst_exact.formats.libraries import check_xml, library_errors
from mlst_exact.formats.source import Source
from mlst_exact.formats.table import tidy
from mlst_exact.problem.network import Network

SHEET_ROWS = 1 << 20


def _as_shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return "" if value is None else str(value)


def read_spreadsheet(source: Source) -> Network:
    import openpyxl

    with library_errors(source, ".xlsx"), warnings.catch_warnings(action="ignore"):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_BYTES:
            raise source.error(
                f"its unpacked size is past the limit of {limits.MOST_BYTES:,} bytes"
            )
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                check_xml(source, archive.read(name))
        tables = {}
        for sheet in openpyxl.load_workbook(
            io.BytesIO(source.data), read_only=True, data_only=True
        ):
            sheet.reset_dimensions()  # exporters often state them wrongly
            cells = zip(range(1, SHEET_ROWS + 1), sheet.iter_rows(), strict=False)
            table = tidy(
                [(line, [_as_shown(cell) for cell in row]) for line, row in cells if row], "\t"
            )
            if any(len(fields) > 1 for _, fields in table.rows):
                tables[sheet.title] = table
    return edges_or_matrix(
        source, source.one_of(list(tables.values()), f"sheets ({', '.join(tables)})")
    )
