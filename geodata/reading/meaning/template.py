"""A spreadsheet that was filled in from a template, so that its column names are known."""

from collections.abc import Sequence
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr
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


def open_list(path: Path, columns: Sequence[str], translations: Sequence[Sequence[str]] = ()) -> RawTable:
    """The cells under the row that has most of these names, on any sheet. A column that it lacks is empty.

    Each of `translations` names the same columns, in the same order, in another language.
    """
    wordings = [[compact(name) for name in names] for names in (columns, *translations)]
    wanted = {name for names in wordings for name in names}
    starts = [(grid, at) for grid in _grids(path) for at in range(min(len(grid), HEADER_SEARCH_ROWS))]
    counts = [len(wanted.intersection(map(compact, grid[at][1]))) for grid, at in starts]
    if not any(counts):
        raise InputError(
            tr(
                "{file} has none of the columns {columns}. Start from the template.",
                file=path.name,
                columns=listed(columns, 12),
            )
        )
    grid, top = starts[counts.index(max(counts))]
    header, body = [compact(name) for name in grid[top][1]], [row for row in grid[top + 1 :] if any(row[1])]
    if not body:
        raise InputError(
            tr("{file} has no rows under its column names. Fill it in, and save it again.", file=path.name)
        )
    # Where one word names different columns in two languages, the language that the header has most of decides.
    wordings.sort(key=lambda names: len(set(names).intersection(header)))
    meant = {word: name for names in wordings for word, name in zip(names, columns, strict=True)}
    records = [dict(reversed(list(zip(map(meant.get, header), cells, strict=False)))) for _, cells in body]
    cells = {name: [str(record.get(name, "")) for record in records] for name in columns}
    return RawTable(path.name, tr("a spreadsheet"), cells, [number for number, _ in body])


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
                    raise InputError(
                        tr('{file} is not UTF-8 text. Save it as "CSV UTF-8" or as xlsx.', file=path.name)
                    ) from None
    raise InputError(tr("{file} is not a spreadsheet. Give an xlsx, xls, ods or CSV file.", file=path.name))
