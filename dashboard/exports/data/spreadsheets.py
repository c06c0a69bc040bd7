"""The tables as an Excel workbook, or as CSV. Text that looks like a formula stays text."""

import csv
import io
import re
import zipfile
from pathlib import Path

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from dashboard.exports import wording
from dashboard.exports.data.tables import about_table, all_tables, as_table, table_named
from dashboard.exports.subject import Subject
from dashboard.exports.text import Value, clean, decimals_of, distinct, file_stem, plain
from dashboard.views.style import ACCENT, CELL_COLOURS
from geodata.language.messages import tr
from planning.contract.description import Calendar, Table

_FORMULA_STARTS = ("=", "+", "-", "@")
_LONGEST_SHEET_NAME, _LONGEST_CELL, _WIDEST_COLUMN = 31, 32_000, 70
_WRAPPED = Alignment(wrap_text=True, vertical="top")


def write_workbook(subject: Subject, path: Path) -> None:
    book = _workbook([about_table(subject), *all_tables(subject)])
    book.worksheets[0].auto_filter.ref = None
    book.properties.title = clean(wording.title(subject))
    book.save(path)


def table_workbook(table: Table) -> bytes:
    """A workbook of one sheet."""
    content = io.BytesIO()
    _workbook([table]).save(content)
    return content.getvalue()


def write_csv(subject: Subject, path: Path, table: str | None) -> None:
    path.write_bytes(table_csv(table_named(subject, table)))


def write_csv_archive(subject: Subject, path: Path) -> None:
    tables = [about_table(subject), *map(as_table, all_tables(subject))]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for table, name in zip(tables, distinct([file_stem(each.title) for each in tables], joint="_"), strict=True):
            archive.writestr(f"{name}.csv", table_csv(table))


def _workbook(parts: list[Table | Calendar]) -> Workbook:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = wording.maker()
    names = [re.sub(r"[\s\\/*?:\[\]']+", " ", clean(part.title)).strip() or tr("Table") for part in parts]
    for part, name in zip(parts, distinct(names, _LONGEST_SHEET_NAME), strict=True):
        sheet = book.create_sheet(name)
        _fill(sheet, as_table(part))
        if isinstance(part, Calendar):
            _shade(sheet, part)
        elif len(part.rows) > 12:
            sheet.auto_filter.ref = sheet.dimensions
    return book


def _cells(table: Table) -> list[list[Value]]:
    return [[plain(value) for value in row] for row in (table.rows.columns, *table.rows.itertuples(index=False))]


def table_csv(table: Table) -> bytes:
    """With a byte order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows(
        [f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value for value in row]
        for row in _cells(table)
    )
    return text.getvalue().encode("utf-8-sig")


def _fill(sheet: Worksheet, table: Table) -> None:
    of_figures = [*table.rows.columns[:1]] == [tr("Figure")]
    for column, (header, *values) in enumerate(zip(*_cells(table), strict=True), start=1):
        longest = max((len(str(value)) for value in values if value is not None), default=0)
        width = min(max(longest + 2, min(len(str(header)) + 4, 22), 9), _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column)].width = width
        decimals = decimals_of(values)
        for row, value in enumerate([header, *values], start=1):
            cell = sheet.cell(row, column, value[:_LONGEST_CELL] or None if isinstance(value, str) else value)
            if isinstance(value, str) and value:
                cell.data_type = "s"
                if value.startswith(_FORMULA_STARTS):
                    cell.quotePrefix = True  # so that it stays text when she edits the cell
                if len(value) > width:
                    cell.alignment = _WRAPPED
            elif value is not None:
                # A list of figures mixes counts with decimals, and each keeps its own.
                places = decimals_of([value]) if of_figures else decimals
                cell.number_format = "#,##0" + ("." + "0" * places if places else "")
        top = sheet.cell(1, column)
        top.font, top.fill = Font(name="Calibri", bold=True, color="FFFFFF"), PatternFill("solid", fgColor=ACCENT[1:])
        amounts = any(isinstance(value, int | float) for value in values)
        top.alignment = Alignment(wrap_text=True, vertical="center", horizontal="center" if amounts else "left")
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.page_setup.paperSize, sheet.page_setup.orientation = sheet.PAPERSIZE_A4, "landscape"
    sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight = True, 0


def _shade(sheet: Worksheet, calendar: Calendar) -> None:
    fills = [PatternFill("solid", fgColor=colour[1:]) for colour in CELL_COLOURS]
    for row, cells in enumerate(calendar.cells, start=2):
        for column, cell in enumerate(cells, start=2):
            if cell.shade is not None:
                sheet.cell(row, column).fill = fills[cell.shade % len(fills)]
