"""The sheets of Excel workbooks, as grids of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any

from geodata.reading import limits
from geodata.reading.formats.grid import HEADER_SEARCH_ROWS, Row, find_table, header_score
from geodata.reading.formats.layer_choice import Layer
from geodata.reading.raw import RawTable, as_cell

_XML = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_LAST_DAY = 2_900_000  # about the year 9999, where dates end
_ZERO_PADDED = re.compile(r"0{2,}")
_SHEET_OF_DATA = 2  # column names that must be recognised, to tell data from a cover sheet


def xlsx_layers(path: Path) -> list[Layer]:
    def read(sheet: Any) -> RawTable:
        return find_table(path.name, "an Excel workbook", list(_xlsx_rows(sheet, path.name)))

    heads = [(sheet, list(_xlsx_rows(sheet, path.name, HEADER_SEARCH_ROWS))) for sheet in _xlsx_sheets(path)]
    return [_layer(sheet.title, head, partial(read, sheet)) for sheet, head in heads if head]


def xls_layers(path: Path) -> list[Layer]:
    return [
        _layer(name, grid[:HEADER_SEARCH_ROWS], partial(find_table, path.name, "an Excel workbook", grid))
        for name, grid in xls_grids(path).items()
        if grid
    ]


def xlsx_grids(path: Path) -> dict[str, list[Row]]:
    return {sheet.title: list(_xlsx_rows(sheet, path.name)) for sheet in _xlsx_sheets(path)}


def xls_grids(path: Path) -> dict[str, list[Row]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=path.read_bytes(), formatting_info=True, logfile=io.StringIO())
    return {sheet.name: list(_xls_rows(book, sheet)) for sheet in book.sheets() if not sheet.visibility}


def _layer(name: str, head: list[Row], read: partial[RawTable]) -> Layer:
    is_data = max(header_score(cells) for _, cells in head) >= _SHEET_OF_DATA
    return Layer(name, "table" if is_data else "notes", read)


def _xlsx_sheets(path: Path) -> list[Any]:
    """The sheets that are not hidden. They read from memory, so that no file stays open."""
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
    limits.check_size(path.name, size, limits.MOST_UNZIPPED_BYTES, unzipped=True)
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), read_only=True, data_only=True)
    return [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]


def _xlsx_rows(sheet: Any, file: str, most: int | None = None) -> Iterator[Row]:
    """Straight from the sheet's XML, because openpyxl's own rows take most of the time that reading may take."""
    from openpyxl.utils import column_index_from_string
    from openpyxl.xml.functions import iterparse

    read = _xlsx_cell_reader(sheet)
    number = found = cell_count = 0
    with sheet._get_source() as source:
        for row in (element for _, element in iterparse(source) if element.tag == f"{_XML}row"):
            number, column = int(float(row.get("r", number + 1))), 0
            cells: list[str] = []
            for cell in row.findall(f"{_XML}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if text := read(cell):
                    cells += [""] * (column - len(cells))
                    cells[column - 1] = text
            row.clear()
            if cells:
                found, cell_count = found + 1, cell_count + len(cells)
                limits.check_count(file, found - 1, limits.MOST_ROWS, "rows")
                limits.check_count(file, cell_count, limits.MOST_CELLS, "cells")
                yield number, cells
            if found == most:
                return


def _xlsx_cell_reader(sheet: Any) -> Callable[[Any], str]:
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.utils.datetime import from_excel

    @cache
    def style(number: str) -> tuple[str, bool]:
        sample = ReadOnlyCell(sheet, 1, 1, 0, "n", int(number))
        return sample.number_format, sample.is_date

    def read(cell: Any) -> str:
        kind, stored = cell.get("t", "n"), cell.findtext(f"{_XML}v")
        if kind == "inlineStr":
            runs = [run for inline in cell for run in (inline, *inline.findall(f"{_XML}r"))]
            return as_cell("".join(run.findtext(f"{_XML}t", "") for run in runs))
        if not stored:
            return ""
        if kind != "n":
            return as_cell(
                sheet._shared_strings[int(stored)] if kind == "s" else stored == "1" if kind == "b" else stored
            )
        value = int(stored) if stored.isdecimal() else float(stored)
        number_format, is_date = style(cell.get("s") or "0")
        if is_date:
            return as_cell(from_excel(value, sheet.parent.epoch)) if 0 <= value <= _LAST_DAY else "#VALUE!"
        return _cell(value, number_format)

    return read


def _xls_rows(book: Any, sheet: Any) -> Iterator[Row]:
    import xlrd

    def read(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:  # stored as a small number
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return as_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell(cell.value, style.format_str if style else "")

    for number, row in enumerate(sheet.get_rows(), start=1):
        if any(cells := [read(cell) for cell in row]):
            yield number, cells


def _cell(value: Any, number_format: str) -> str:
    """The cell as text. An id shown as 007 is stored as 7, with the format 000."""
    text = as_cell(value)
    if number_format.startswith("00") and text.isdigit() and _ZERO_PADDED.fullmatch(number_format):
        return text.zfill(len(number_format))
    return text
