"""Excel's xlsx, straight from its XML.

openpyxl rejects a workbook over any odd style, and its rows take most of the time that reading may take. calamine
drops the formats that show an id as 007, reads #N/A as an empty cell, and sets aside memory for every cell of a range.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.formats.sheets.sheet import Grid, Merge, Sheet, shown_number
from geodata.reading.raw import as_cell

_LAST_DAY = 2_900_000  # about the year 9999, where dates end
_ESCAPE = re.compile(r"_x(00[0-9A-F]{2})_")


def xlsx_sheets(archive: zipfile.ZipFile, file: str) -> list[Sheet]:
    book = _Workbook(archive, file)
    return [Sheet(name, partial(book.read, part)) for name, part in book.sheet_parts()]


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self._archive, self._file = archive, file
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self._root = self._xml("xl/workbook.xml")
        self._space = self._root.tag.removesuffix("workbook")  # "strict" workbooks have another namespace
        self._links = {
            link.get("Id"): (link.get("Type", "").rpartition("/")[2], posixpath.join("/xl", link.get("Target", "")))
            for link in self._xml("xl/_rels/workbook.xml.rels")
        }
        is_mac = any(item.get("date1904") in ("1", "true") for item in self._root.iter(f"{self._space}workbookPr"))
        self._epoch = MAC_EPOCH if is_mac else WINDOWS_EPOCH
        self._strings = list(self._shared_strings())
        self._styles: dict[str, tuple[str, bool]] = {}
        with suppress(InputError, ParseError, ValueError):  # the values can be read without them
            self._styles = self._number_formats()

    def sheet_parts(self) -> Iterator[tuple[str, str]]:
        for sheet in self._root.iter(f"{self._space}sheet"):
            link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), None)
            kind, part = self._links.get(link, ("", ""))
            if kind == "worksheet" and sheet.get("state", "visible") == "visible":
                yield sheet.get("name", ""), part

    def read(self, part: str, most_rows: int | None) -> Grid:
        grid, number = Grid(self._file), 0
        row_tag, cell_tag, merge_tag = (self._space + name for name in ("row", "c", "mergeCell"))
        with self._archive.open(self._member(part)) as stream:
            for _, element in iterparse(stream):
                if element.tag == row_tag:
                    number = int(float(element.get("r", number + 1)))
                    grid.add(number, self._cells(element.findall(cell_tag)))
                    element.clear()
                    if len(grid.rows) == most_rows:
                        break
                elif element.tag == merge_tag:
                    left, top, right, bottom = range_boundaries(element.get("ref", "A1"))
                    if left and top:
                        grid.merges.append(Merge(top, bottom, left - 1, right - 1))
        return grid

    def _cells(self, elements: list[Element]) -> list[str]:
        cells: list[str] = []
        column = 0
        for cell in elements:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if text := self._cell(cell):
                cells += [""] * (column - len(cells))
                cells[column - 1] = text
        return cells

    def _cell(self, cell: Element) -> str:
        kind, stored = cell.get("t", "n"), cell.findtext(f"{self._space}v")
        if kind == "inlineStr":
            return "".join(map(self._text, cell))
        if not stored:
            return ""
        if kind != "n":
            return self._strings[int(stored)] if kind == "s" else as_cell(stored == "1" if kind == "b" else stored)
        try:
            value = int(stored) if stored.isdecimal() else float(stored)
        except ValueError:
            return as_cell(stored)
        number_format, is_date = self._styles.get(cell.get("s") or "0", ("", False))
        if is_date:
            return as_cell(from_excel(value, self._epoch)) if 0 <= value <= _LAST_DAY else "#VALUE!"
        return shown_number(value, number_format)

    def _text(self, item: Element) -> str:
        text = "".join(run.findtext(f"{self._space}t", "") for run in (item, *item.findall(f"{self._space}r")))
        return as_cell(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)

    def _shared_strings(self) -> Iterator[str]:
        with suppress(InputError), self._archive.open(self._member(self._linked("sharedStrings"))) as stream:
            for _, element in iterparse(stream):
                if element.tag == f"{self._space}si":
                    yield self._text(element)
                    element.clear()

    def _number_formats(self) -> dict[str, tuple[str, bool]]:
        """Each style's format, and whether it shows a date."""
        styles = self._xml(self._linked("styles"))
        own = styles.iterfind("{*}numFmts/{*}numFmt")
        codes = BUILTIN_FORMATS | {int(item.get("numFmtId", "")): item.get("formatCode", "") for item in own}
        used = [codes.get(int(item.get("numFmtId", "0")), "") for item in styles.iterfind("{*}cellXfs/{*}xf")]
        return {str(number): (code, is_date_format(code)) for number, code in enumerate(used)}

    def _linked(self, kind: str) -> str:
        return next((part for other, part in self._links.values() if other == kind), f"xl/{kind}.xml")

    def _xml(self, part: str) -> Element:
        return fromstring(self._archive.read(self._member(part)))

    def _member(self, part: str) -> str:
        if (name := posixpath.normpath(part).lstrip("/").lower()) not in self._parts:
            raise InputError(
                tr(
                    "{file} lacks one of its parts, {name}. Open it in Excel, and save it again.",
                    file=self._file,
                    name=name,
                )
            )
        return self._parts[name]
