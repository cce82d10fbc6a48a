"""The sites as CSV, and all tables as a workbook."""

import csv
from collections.abc import Iterable
from typing import Any

from mlst_exact.formats.text.source import PathLike
from mlst_exact.problem.drawing import usable_positions
from mlst_exact.problem.errors import InputError
from mlst_exact.problem.reference import WGS_84, title
from mlst_exact.problem.summary import storable
from mlst_exact.reports.handout import Handout
from mlst_exact.stored.atomic import writing, writing_text
from mlst_exact.stored.labels import spreadsheet_text

MOST_ROWS, MOST_CHARACTERS, MOST_DIGITS = 1_048_575, 32_767, 15


def write_csv(handout: Handout, path: PathLike) -> None:
    columns, network = handout.site_columns(), handout.request.network
    for name in ("site", "via"):
        columns[name] = [
            None if own is None else spreadsheet_text(str(own)) for own in columns[name]
        ]
    if positions := usable_positions(network):
        columns.update(zip(positions.headings, positions.stated.T.tolist(), strict=True))
    with writing_text(path) as stream:
        if not all(str(label).isascii() for label in network.labels):
            stream.write("\ufeff")  # without it, Excel assumes a code page
        csv.writer(stream).writerows([columns, *zip(*columns.values(), strict=True)])


def _cells(sheet: Any, values: Iterable[Any], font: Any = None) -> list[Any]:
    from openpyxl.cell import WriteOnlyCell

    cells = []
    for value in values:
        is_long = isinstance(value, int) and abs(value) >= 10**MOST_DIGITS
        if isinstance(value, str | list) or is_long:
            value = storable(str(value))[:MOST_CHARACTERS]
            if font or value.startswith(("=", "#")):
                value = WriteOnlyCell(sheet, value)
                value.data_type = "s"  # and no formula or error
                if font:
                    value.font = font
        cells.append(value)
    return cells


def _summary_rows(handout: Handout) -> list[tuple[str, str]]:
    rows = [("verdict", handout.verdict), *(("question", line) for line in handout.question)]
    rows += [*handout.findings.items(), ("rests on", handout.claim)]
    if positions := usable_positions(handout.request.network):
        reference = positions.reference
        system = (
            title(reference.crs or WGS_84) if reference.crs or reference.is_geographic else "planar"
        )
        rows.append(("reference system", system))
    return rows + [("note", note) for note in handout.report.notes]


def write_workbook(handout: Handout, path: PathLike) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    tables, book, bold = handout.tables(), Workbook(write_only=True), Font(bold=True)
    if any(len(table.shapes) > MOST_ROWS for table in tables):
        raise InputError(
            f"cannot write {path}: a sheet holds only {MOST_ROWS:,} rows; use .gpkg or .csv"
        )
    sheet = book.create_sheet("summary")
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 18, 120
    for name, text in _summary_rows(handout):
        sheet.append([*_cells(sheet, [name], bold), *_cells(sheet, [text])])
    for table in tables:
        sheet = book.create_sheet(table.name)
        for number, (name, column) in enumerate(table.columns.items(), 1):
            width = max(len(str(own)) for own in (name, *column[:100]))
            sheet.column_dimensions[get_column_letter(number)].width = min(width + 4, 60)
        count = len(next(iter(table.columns.values())))
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{count + 1}"
        sheet.append(_cells(sheet, table.columns, bold))
        for row in table.rows():
            sheet.append(_cells(sheet, row))
    with writing(path) as stream:
        book.save(stream)
