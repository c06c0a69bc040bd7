"""The sheets of a workbook as layers: each alone, and those that have the same columns together."""

import io
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.archives import open_zip
from geodata.reading.formats.layer_choice import ALL_SHEETS, Layer, is_named_for_another
from geodata.reading.formats.sheets.column_names import HEADER_SEARCH_ROWS, header_score
from geodata.reading.formats.sheets.grid import find_table
from geodata.reading.formats.sheets.sheet import Row, Sheet
from geodata.reading.formats.signatures import format_of
from geodata.reading.raw import RawTable, stacked
from geodata.reading.words import compact
from geodata.region import Finding
from geodata.sources import FileKind
from geodata.wording import listed

_SHEET_OF_DATA = 2  # column names that must be recognised, to tell data from a cover sheet
_SHARED_COLUMNS = 0.6  # of all the columns of two sheets, for them to be one list


def is_workbook(path: Path) -> bool:
    return bool(_workbook_format(path))


def workbook_layers(path: Path, kind: FileKind) -> list[Layer]:
    format_name = (
        tr_later("an OpenDocument spreadsheet") if _workbook_format(path) == "ods" else tr_later("an Excel workbook")
    )

    def read(sheet: Sheet, file: str = path.name) -> RawTable:
        grid = sheet.read(None)
        return find_table(file, format_name, grid.rows, grid.merges)

    def read_together(sheets: list[Sheet]) -> RawTable:
        tables: dict[str, RawTable] = {}
        for sheet in sheets:
            tables[sheet.name] = table = read(sheet, f"{path.name} ({sheet.name})")
            limits.check_table(path.name, sum(map(len, tables.values())), len(table.columns))
        return _together(path.name, format_name, tables, [name for name in columns if name not in tables])

    layers, columns, sheets = [], {}, _sheets(path)
    for sheet in sheets:
        if head := [cells for _, cells in sheet.read(HEADER_SEARCH_ROWS).rows]:
            names = max(head, key=header_score)
            is_data = header_score(names) >= _SHEET_OF_DATA
            layers.append(Layer(sheet.name, "table" if is_data else "notes", partial(read, sheet)))
            if is_data and names is not head[-1] and not is_named_for_another(sheet.name, kind):
                columns[sheet.name] = set(map(compact, names)) - {""}
    if len(alike := _most_alike(columns)) > 1:
        together = partial(read_together, [sheet for sheet in sheets if sheet.name in alike])
        layers.append(Layer(ALL_SHEETS, "table", together, parts=alike))
    return layers


def workbook_grids(path: Path) -> list[list[Row]]:
    """The rows of every sheet that is not hidden."""
    return [sheet.read(None).rows for sheet in _sheets(path)]


def _workbook_format(path: Path) -> str:
    if (name := format_of(path)) != "zip":
        return "xls" if name == "xls" else ""
    with open_zip(path) as archive:
        names = {name.lower().replace("\\", "/") for name in archive.namelist()}
        if "mimetype" in archive.namelist():
            with archive.open("mimetype") as stream:
                return "ods" if b"opendocument.spreadsheet" in stream.read(100) else ""
    if "xl/workbook.bin" in names:
        raise InputError(
            tr("{file} is a binary Excel workbook (xlsb). Open it in Excel, and save it as xlsx.", file=path.name)
        )
    return "xlsx" if "xl/workbook.xml" in names else ""


def _sheets(path: Path) -> list[Sheet]:
    """They read from memory, so that no file stays open."""
    if (name := _workbook_format(path)) == "xls":
        from geodata.reading.formats.sheets.xls import xls_sheets

        return xls_sheets(path.read_bytes(), path.name)
    archive = zipfile.ZipFile(io.BytesIO(path.read_bytes()))
    size = sum(member.file_size for member in archive.infolist())
    limits.check_size(path.name, size, limits.MOST_UNZIPPED_BYTES, unzipped=True)
    if name == "ods":
        from geodata.reading.formats.sheets.ods import ods_sheets

        return ods_sheets(archive, path.name)
    from geodata.reading.formats.sheets.xlsx import xlsx_sheets

    return xlsx_sheets(archive, path.name)


def _most_alike(columns: dict[str, set[str]]) -> tuple[str, ...]:
    def alike(own: set[str]) -> tuple[str, ...]:
        return tuple(name for name, other in columns.items() if len(own & other) >= _SHARED_COLUMNS * len(own | other))

    return max(map(alike, columns.values()), key=len, default=())


def _together(file: str, format_name: str, tables: dict[str, RawTable], left_out: list[str]) -> RawTable:
    """Column names that differ only in case, accents or punctuation become one column."""
    spellings: dict[str, str] = {}
    for sheet, table in tables.items():
        names = [spellings.setdefault(compact(name), name) for name in table.columns]
        if len(set(names)) == len(names):
            tables[sheet] = replace(table, columns=dict(zip(names, table.columns.values(), strict=True)))
    whole = stacked(file, format_name, tables, "sheet")
    message = tr(
        '{file}: read these sheets together: {names}. The column "sheet" tells them apart.',
        file=file,
        names=listed(list(tables), 12),
    )
    findings = [Finding("layer", "note", message)]
    if left_out:
        message = tr(
            "{file}: these sheets have other columns, and were not read: {names}.",
            file=file,
            names=listed(left_out, 12),
        )
        findings.append(Finding("sheets left out", "attention", message))
    for name in spellings.values():
        if lacking := [sheet for sheet, table in tables.items() if name not in table.columns]:
            message = tr(
                '{file}: the column "{name}" is missing from {names}, so it is empty for those rows.',
                file=file,
                name=name,
                names=listed(lacking),
            )
            findings.append(Finding("sheets differ", "attention", message))
    return whole.noting(*findings, *(finding for table in tables.values() for finding in table.findings))
