"""A spreadsheet that was filled in from a template, so that its column names are known."""

from collections.abc import Sequence
from pathlib import Path

from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.formats.delimited import read_grid
from geodata.reading.formats.detection import format_of, reporting_damage
from geodata.reading.formats.sheets.column_names import HEADER_SEARCH_ROWS
from geodata.reading.formats.sheets.sheet import Row
from geodata.reading.formats.sheets.workbooks import is_workbook, workbook_grids
from geodata.reading.question import Question
from geodata.reading.raw import RawTable
from geodata.reading.words import compact
from geodata.wording import listed


def open_list(path: Path, columns: Sequence[str]) -> RawTable:
    """The cells under the row that has most of these names, on any sheet. A column that it lacks is empty."""
    wanted = {compact(name) for name in columns}
    starts = [(grid, at) for grid in _grids(path) for at in range(min(len(grid), HEADER_SEARCH_ROWS))]
    counts = [len(wanted.intersection(map(compact, grid[at][1]))) for grid, at in starts]
    if not any(counts):
        raise InputError(f"{path.name} has none of the columns {listed(columns, 12)}. Start from the template.")
    grid, top = starts[counts.index(max(counts))]
    header, body = [compact(name) for name in grid[top][1]], [row for row in grid[top + 1 :] if any(row[1])]
    if not body:
        raise InputError(f"{path.name} has no rows under its column names. Fill it in, and save it again.")
    records = [dict(reversed(list(zip(header, cells, strict=False)))) for _, cells in body]
    cells = {name: [str(record.get(compact(name), "")) for record in records] for name in columns}
    return RawTable(path.name, "a spreadsheet", cells, [number for number, _ in body])


def _grids(path: Path) -> list[list[Row]]:
    with reporting_damage(path.name):
        limits.check_size(path.name, path.stat().st_size, limits.MOST_TEXT_BYTES)
        match format_of(path):
            case "zip" | "xls" if is_workbook(path):
                return workbook_grids(path)
            case "text":
                try:
                    return [read_grid(path, "villages", "")[0]]
                except Question:
                    raise InputError(f'{path.name} is not UTF-8 text. Save it as "CSV UTF-8" or as xlsx.') from None
    raise InputError(f"{path.name} is not a spreadsheet. Give an xlsx, xls, ods or CSV file.")
