"""Excel's older xls."""

import io
from functools import partial
from typing import Any

import xlrd

from geodata.errors import InputError
from geodata.reading.formats.causes import a_document, cut_short, needs_password
from geodata.reading.formats.sheets.sheet import Grid, Merge, Sheet, shown_number
from geodata.reading.raw import as_cell


def xls_sheets(data: bytes, file: str) -> list[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, logfile=io.StringIO(), ignore_workbook_corruption=True
        )
    except Exception as fault:  # xlrd lets any kind through
        if explained := _explained(data, file, fault):
            raise explained from fault
        raise
    return [Sheet(sheet.name, partial(_grid, file, book, sheet)) for sheet in book.sheets() if not sheet.visibility]


def _explained(data: bytes, file: str, fault: Exception) -> InputError | None:
    """Word's documents, and xlsx files with a password, come in the same container. It names its streams."""
    if "EncryptedPackage".encode("utf-16-le") in data or "encrypted" in str(fault):
        return needs_password(file)
    if "WordDocument".encode("utf-16-le") in data:
        return a_document(file)
    return cut_short(file) if len(data) % 512 or isinstance(fault, IndexError) else None


def _grid(file: str, book: Any, sheet: Any, most_rows: int | None) -> Grid:
    def read(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:  # stored as a small number
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                return as_cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
            except OverflowError:
                return "#VALUE!"
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return shown_number(cell.value, style.format_str if style else "")

    grid = Grid(file, merges=[Merge(top + 1, end, left, right - 1) for top, end, left, right in sheet.merged_cells])
    for number, row in enumerate(sheet.get_rows(), start=1):
        grid.add(number, [read(cell) for cell in row])
        if len(grid.rows) == most_rows:
            break
    return grid
