"""OpenDocument spreadsheets, as LibreOffice saves them."""

import zipfile
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from geodata.reading import limits
from geodata.reading.formats.causes import needs_password
from geodata.reading.formats.sheets.sheet import Grid, Merge, Sheet
from geodata.reading.raw import as_cell

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
_SHOWN_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")
_ROW, _SHEET, _ONE_STYLE = f"{_TABLE}table-row", f"{_TABLE}table", f"{_STYLE}style"


def ods_sheets(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise needs_password(file)
    return [Sheet(name, partial(_first_rows, grid)) for name, grid in _grids(archive, file)]


def _first_rows(grid: Grid, most_rows: int | None) -> Grid:
    return Grid(grid.file, grid.rows[:most_rows], grid.merges)


def _grids(archive: zipfile.ZipFile, file: str) -> Iterator[tuple[str, Grid]]:
    """All sheets are in one part, so they are read at once, and share the limit on cells."""
    hidden_styles = set()
    grid, number = Grid(file), 1
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == _ROW:
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if cells := _cells(element, number, grid):
                    limits.check_table(file, repeats, len(cells))
                    for step in range(repeats):
                        grid.add(number + step, list(cells))
                number += repeats
                element.clear()
            elif element.tag == _SHEET:
                if element.get(f"{_TABLE}style-name") not in hidden_styles:
                    yield element.get(f"{_TABLE}name", ""), grid
                grid, number = Grid(file, cell_count=grid.cell_count), 1
                element.clear()
            elif element.tag == _ONE_STYLE and any(item.get(f"{_TABLE}display") == "false" for item in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))


def _cells(row: Element, number: int, grid: Grid) -> list[str]:
    cells: list[str] = []
    column = 0
    for cell in row:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.tag == f"{_TABLE}table-cell" and (text := _value(cell)):
            limits.check_count(grid.file, column + repeats, limits.MOST_COLUMNS, "columns")
            cells += [""] * (column - len(cells)) + [text] * repeats
            down, across = cell.get(f"{_TABLE}number-rows-spanned"), cell.get(f"{_TABLE}number-columns-spanned")
            if down or across:
                grid.merges.append(Merge(number, number + int(down or 1) - 1, column, column + int(across or 1) - 1))
        column += repeats
    return cells


def _value(cell: Element) -> str:
    shown = " ".join(_text(item) for item in cell if item.tag == f"{_TEXT}p").strip()
    stored = cell.get(f"{_OFFICE}value")
    is_padded = len(shown) > 1 and shown[0] == "0" and shown.isdigit()  # an id such as 007
    if stored and not is_padded and cell.get(_SHOWN_TYPE) != "error":
        return as_cell(int(stored) if stored.isdecimal() else float(stored))
    if truth := cell.get(f"{_OFFICE}boolean-value"):
        return as_cell(truth == "true")
    return as_cell(cell.get(f"{_OFFICE}date-value") or shown or cell.get(f"{_OFFICE}string-value"))


def _text(element: Element) -> str:
    inner = ((" " if item.tag in _SPACES else _text(item)) + (item.tail or "") for item in element)
    return (element.text or "") + "".join(inner)
