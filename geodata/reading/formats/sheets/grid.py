"""Find the table in a grid of cells: below titles, above totals, and without the rows that are not data."""

from collections.abc import Sequence

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.reading import limits
from geodata.reading.formats.sheets.column_names import find_header, is_tag_row, numbered
from geodata.reading.formats.sheets.merged import fill_merged, headings
from geodata.reading.formats.sheets.sheet import Merge, Row
from geodata.reading.formats.sheets.totals import total_rows
from geodata.reading.meaning.numbers import is_number
from geodata.reading.raw import RawTable
from geodata.reading.words import shortened, split_header, vocabulary
from geodata.region import Finding
from geodata.wording import listed

_UNITS = vocabulary(
    "deg degree degrees degres grados graus dd decimal m km h hours people persons personnes personas pessoas count "
    "number n text unit units habitants habitantes wgs"
)


def find_table(file: str, format_name: str, grid: list[Row], merges: Sequence[Merge] = ()) -> RawTable:
    """The table in `grid`, which holds each row's number and its cleaned cells."""
    grid = [row for row in grid if any(row[1])]
    if not grid:
        raise InputError(tr("{file} is empty. Check that it was saved or exported completely.", file=file))
    limits.check_count(file, width := max(len(cells) for _, cells in grid), limits.MOST_COLUMNS, "columns")
    limits.check_count(file, width * len(grid), limits.MOST_CELLS, "cells")
    for _, cells in grid:
        cells.extend([""] * (width - len(cells)))
    header = find_header(grid, merges)
    skipped, body = {"above": grid[: header.start]}, grid[header.end :]
    tags = [""] * width
    if body and is_tag_row(body[0][1]):
        tags, skipped["tags"], body = body[0][1], body[:1], body[1:]
    if body and _is_unit_row(body[0][1]):
        skipped["units"], body = body[:1], body[1:]
    repeats = [cells for _, cells in grid[header.start : header.end]]
    skipped["repeats"] = [row for row in body if row[1] in repeats]
    body = [row for row in body if row[1] not in repeats]
    names = numbered(header.names)
    skipped["headings"] = headings(body, merges)
    merged = fill_merged(file, body, merges, names)
    skipped["totals"] = total_rows(body, header.names) if body else []
    skipped["notes"] = [row for row in _footnotes(body, header.names) if row not in skipped["headings"]]
    unwanted = {number for rows in skipped.values() for number, _ in rows}
    body = [row for row in body if row[0] not in unwanted]
    if not body:
        raise InputError(
            tr("{file} has no rows of data under its column names. Check that it was exported completely.", file=file)
        )

    findings = [
        Finding("skipped rows", "repaired", _skipped_words(file, what, rows)) for what, rows in skipped.items() if rows
    ]
    by_column = zip(names, header.names, zip(*(cells for _, cells in body), strict=True), strict=True)
    return RawTable(
        file,
        format_name,
        {name: list(cells) for name, given, cells in by_column if given or any(cells)},
        [number for number, _ in body],
        tags={name: tag for name, tag in zip(names, tags, strict=True) if tag},
        findings=(*findings, *merged),
        aliases=header.aliases(),
    )


def _skipped_words(file: str, what: str, rows: list[Row]) -> str:
    count, cells = len(rows), listed([shortened(next(filter(None, cells))) for _, cells in rows])
    values = {"file": file, "row": rows[0][0], "cells": cells}
    return {
        "above": trn(
            "{file}: skipped {count:,.0f} row above the column names (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows above the column names (from row {row}: {cells}).",
            count,
            **values,
        ),
        "tags": trn(
            "{file}: skipped {count:,.0f} row of HXL tags (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows of HXL tags (from row {row}: {cells}).",
            count,
            **values,
        ),
        "units": trn(
            "{file}: skipped {count:,.0f} row of units (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows of units (from row {row}: {cells}).",
            count,
            **values,
        ),
        "repeats": trn(
            "{file}: skipped {count:,.0f} row repeating the column names (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows repeating the column names (from row {row}: {cells}).",
            count,
            **values,
        ),
        "headings": trn(
            "{file}: skipped {count:,.0f} row of headings (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows of headings (from row {row}: {cells}).",
            count,
            **values,
        ),
        "totals": trn(
            "{file}: skipped {count:,.0f} row of totals (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows of totals (from row {row}: {cells}).",
            count,
            **values,
        ),
        "notes": trn(
            "{file}: skipped {count:,.0f} row of notes below the table (from row {row}: {cells}).",
            "{file}: skipped {count:,.0f} rows of notes below the table (from row {row}: {cells}).",
            count,
            **values,
        ),
    }[what]


def _is_unit_row(cells: list[str]) -> bool:
    def is_unit(cell: str) -> bool:
        bracketed = cell[0] + cell[-1] in ("()", "[]") and not any(map(str.isdigit, cell))
        return bracketed or cell in "-°%" or not _UNITS.isdisjoint(split_header(cell)[:1])

    return all(is_unit(cell) for cell in cells if cell) and not any(map(is_number, cells))


def _footnotes(body: list[Row], header: list[str]) -> list[Row]:
    """Last rows with only a sentence in their first cell."""
    notes: list[Row] = []
    for number, cells in reversed(body if sum(map(bool, header)) > 2 else []):
        if any(cells[1:]) or not (":" in cells[0] or cells[0][0] in "*#`" or cells[0].count(" ") > 2):
            break
        notes.insert(0, (number, cells))
    return notes
