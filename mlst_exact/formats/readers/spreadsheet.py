"""An edge table or an adjacency matrix in an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from mlst_exact.formats.readers.gnpy_workbook import network_of_workbook, with_one_distance
from mlst_exact.formats.tables.edges import network_from_table
from mlst_exact.formats.tables.matrix import matrix_evidence, network_from_matrix
from mlst_exact.formats.tables.splitting import Row, Table, tidy
from mlst_exact.formats.text import limits
from mlst_exact.formats.text.evidence import Evidence, Format
from mlst_exact.formats.text.source import Source
from mlst_exact.formats.text.unpacking import too_large
from mlst_exact.formats.text.xml_document import parse_xml
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.network import Network

SHEET_ROWS = 1 << 20
UNCALCULATED = "\0"  # stands for a formula whose value was never saved; no cell can hold it


def _evidence(source: Source) -> Evidence:
    """Any other zip file has been opened as an archive by now."""
    return Evidence.SIGNED if source.data.startswith(b"PK\3\4") else Evidence.NONE


def _as_shown(cell: Any, as_typed: Any) -> str:
    value = cell.value
    if value is None:
        return UNCALCULATED if as_typed.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and re.fullmatch("0+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    return str(value)


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # exporters often state them wrongly
    rows = values.iter_rows()
    pairs = (
        ((row, row) for row in rows)
        if formulas is values
        else zip(rows, formulas.iter_rows(), strict=True)
    )
    for line, (row, as_typed) in zip(range(1, SHEET_ROWS + 1), pairs, strict=False):
        if row:
            yield line, list(map(_as_shown, row, as_typed))


def sheets_of(source: Source) -> dict[str, Table]:
    import openpyxl

    def workbook(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=data_only)

    with source.library_errors("as an .xlsx workbook"), warnings.catch_warnings(action="ignore"):
        archive, has_formulas = zipfile.ZipFile(io.BytesIO(source.data)), False
        if sum(member.file_size for member in archive.infolist()) > limits.MOST_BYTES:
            raise too_large(source.name)
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                parse_xml(source, document := archive.read(name))
                has_formulas |= re.search(rb"<(\w+:)?f[ >]", document) is not None
        values = workbook(data_only=True)
        formulas = workbook(data_only=False) if has_formulas else values
        tables = {
            sheet.title: tidy(list(_rows(sheet, formulas[sheet.title])), "\t") for sheet in values
        }
    return {
        title: table for title, table in tables.items() if any(row[1][1:] for row in table.rows)
    }


def _network(source: Source, table: Table) -> Network:
    is_matrix = (
        not (source.columns or source.coordinates) and matrix_evidence(table) >= Evidence.FITS
    )
    return (network_from_matrix if is_matrix else network_from_table)(source, table)


def _read(source: Source) -> Network:
    sheets = sheets_of(source)
    if source.pick is None and (network := network_of_workbook(source, sheets)):
        return network
    table = source.one_of(list(sheets.values()), f"sheets ({', '.join(sheets)})")
    table = with_one_distance(source, table)
    lines = [line for line, fields in table.rows for text in fields if text == UNCALCULATED]
    if not lines:
        return _network(source, table)
    refusal = source.error(
        "a formula has no saved value; open the workbook in a spreadsheet program and save it",
        lines[0],
    )
    try:
        network = _network(source, table)
    except InputError:
        raise refusal from None
    if sum(column.count(UNCALCULATED) for column in network.edge_data.values()) < len(lines):
        raise refusal
    for name, column in network.edge_data.items():
        network.edge_data[name] = [None if value == UNCALCULATED else value for value in column]
    return network


FORMAT = Format(("xlsx",), "a workbook", (), _evidence, _read, None)
