"""Find the table in a grid of cells: below titles, above totals, and without the rows that are not data."""

import math
import re
from collections.abc import Sequence

from geodata.errors import InputError
from geodata.reading import limits
from geodata.reading.meaning.headers import is_known
from geodata.reading.meaning.numbers import is_number, parse_number
from geodata.reading.raw import RawTable, made_unique
from geodata.reading.words import fold, shortened, split_header, vocabulary
from geodata.region import Finding
from geodata.wording import counted, listed

Row = tuple[int, list[str]]

HEADER_SEARCH_ROWS = 40
_TOTAL = re.compile(r"(grand |sub-? ?|sous[- ])?(totals?|totale|totaux|totales|totais|sum|somme|suma|soma|ensemble)\b")
_HXL_TAG = re.compile(r"#[a-z]\w*( ?\+\w+)*", re.IGNORECASE)
_UNITS = vocabulary(
    "deg degree degrees degres grados graus dd decimal m km h hours people persons personnes personas pessoas count "
    "number n text unit units habitants habitantes wgs"
)


def header_score(cells: Sequence[str]) -> float:
    """How much a row looks like column names."""
    filled = {cell for cell in cells if cell}
    return sum(-1 if is_number(cell) else 1 if is_known(cell) else 0.1 for cell in filled)


def find_table(file: str, format_name: str, grid: list[Row]) -> RawTable:
    """The table in `grid`, which holds each row's number and its cleaned cells."""
    grid = [row for row in grid if any(row[1])]
    if not grid:
        raise InputError(f"{file} is empty. Check that it was saved or exported completely.")
    limits.check_count(file, width := max(len(cells) for _, cells in grid), limits.MOST_COLUMNS, "columns")
    limits.check_count(file, width * len(grid), limits.MOST_CELLS, "cells")
    for _, cells in grid:
        cells.extend([""] * (width - len(cells)))
    top = _header_position(grid)
    skipped = {"above the column names": grid[: max(top, 0)]}
    header, body = (_header(grid, top) if top >= 0 else [""] * width), grid[top + 1 :]
    if top >= 0 and body and _is_second_header(header, body[0][1]):
        header, body = _merged(header, body[0][1]), body[1:]
    tags = [""] * width
    if body and _is_tag_row(body[0][1]):
        tags, skipped["of HXL tags"], body = body[0][1], body[:1], body[1:]
    if body and _is_unit_row(body[0][1]):
        skipped["of units"], body = body[:1], body[1:]
    if top >= 0:
        skipped["repeating the column names"] = [row for row in body if row[1] == grid[top][1]]
    skipped["of totals"] = _total_rows(body)
    skipped["of notes below the table"] = _footnotes(body, header)
    unwanted = {number for rows in skipped.values() for number, _ in rows}
    body = [row for row in body if row[0] not in unwanted]
    if not body:
        raise InputError(f"{file} has no rows of data under its column names. Check that it was exported completely.")

    findings = [
        Finding("skipped rows", "repaired", f"{file}: skipped {counted(len(rows), 'row')} {what} ({_quoted(rows)}).")
        for what, rows in skipped.items()
        if rows
    ]
    names = made_unique([name or f"Column {at + 1}" for at, name in enumerate(header)], " ")
    by_column = zip(names, header, zip(*(cells for _, cells in body), strict=True), strict=True)
    return RawTable(
        file,
        format_name,
        {name: list(cells) for name, given, cells in by_column if given or any(cells)},
        [number for number, _ in body],
        tags={name: tag for name, tag in zip(names, tags, strict=True) if tag},
        findings=tuple(findings),
    )


def _quoted(rows: list[Row]) -> str:
    return f"from row {rows[0][0]}: {listed([shortened(next(filter(None, cells))) for _, cells in rows])}"


def _header_position(grid: list[Row]) -> int:
    """The position of the column names, or -1 if the data starts at once."""
    head = [cells for _, cells in grid[:HEADER_SEARCH_ROWS]]
    counts = [sum(map(bool, cells)) for cells in head]
    wide = [at for at, count in enumerate(counts) if count >= min(2, max(counts))]
    # The names stand above the first full row that holds numbers, however much a later row may look like names.
    first_data = next((at for at in wide if counts[at] > 2 and sum(map(is_number, head[at])) >= 2), len(head))
    candidates = [at for at in wide if at <= first_data and not (at and _is_tag_row(head[at]))] or wide
    top = max(candidates, key=lambda at: header_score(head[at]))
    if top == first_data and sum(map(is_known, head[top])) < 2:
        return -1
    return top


def _header(grid: list[Row], top: int) -> list[str]:
    """Column names. One that is merged over two rows has its text in the upper one."""
    names = [name.lstrip("#").strip('" ') or name for name in grid[top][1]]
    if top and grid[top - 1][0] == grid[top][0] - 1 and sum(map(bool, grid[top - 1][1])) > 1:
        return [name or above for name, above in zip(names, grid[top - 1][1], strict=True)]
    return names


def _is_second_header(header: list[str], cells: list[str]) -> bool:
    """Whether `cells` divide a name that is merged over several columns, as "Position" into "lon" and "lat"."""
    divides = any(header[at] and not header[at + 1] and cells[at] and cells[at + 1] for at in range(len(header) - 1))
    return divides and not cells[0] and not any(map(is_number, cells))


def _merged(header: list[str], cells: list[str]) -> list[str]:
    groups = [next(filter(None, header[at::-1]), "") for at in range(len(header))]
    return [
        f"{group} {cell}".strip() if cell else name for name, group, cell in zip(header, groups, cells, strict=True)
    ]


def _is_tag_row(cells: list[str]) -> bool:
    return all(_HXL_TAG.fullmatch(cell) for cell in cells if cell)


def _is_unit_row(cells: list[str]) -> bool:
    def is_unit(cell: str) -> bool:
        bracketed = cell[0] + cell[-1] in ("()", "[]") and not any(map(str.isdigit, cell))
        return bracketed or cell in "-°%" or not _UNITS.isdisjoint(split_header(cell)[:1])

    return all(is_unit(cell) for cell in cells if cell) and not any(map(is_number, cells))


def _total_rows(body: list[Row]) -> list[Row]:
    """Rows labelled as a total that also behave like one. A place can be called "Total", after a fuel station."""
    labelled = [
        at
        for at, (_, cells) in enumerate(body)
        if any(cell[:1] in "TtSsGgEe" and _TOTAL.match(fold(cell)) for cell in cells[:4] if cell)
    ]
    if not labelled:
        return []
    sample = [cells for _, cells in body[:50]]
    with_digits = [at for at in range(len(sample[0])) if sum(_has_digit(row[at]) for row in sample) >= len(sample) / 2]
    # Coordinates are the longest numbers in a table, and a row of totals leaves them out or adds them up.
    longest = max(with_digits, key=lambda at: sum(len(row[at]) for row in sample), default=0)
    return [
        body[at]
        for at in labelled
        if not _has_digit(body[at][1][longest]) or (at == len(body) - 1 and _adds_up(body, with_digits))
    ]


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _adds_up(body: list[Row], columns: list[int]) -> bool:
    for column in columns:
        for mark in ".,":
            *above, last = (parse_number(cells[column], mark) for _, cells in body)
            parts = [value for value in above if value and not math.isnan(value)]
            # Row numbers 1, 2, 3 add up by chance.
            if len(parts) > 1 and abs(last) > 3 and math.isclose(sum(parts), last, rel_tol=1e-4):
                return True
    return False


def _footnotes(body: list[Row], header: list[str]) -> list[Row]:
    """Last rows with only a sentence in their first cell."""
    notes: list[Row] = []
    for number, cells in reversed(body if sum(map(bool, header)) > 2 else []):
        if any(cells[1:]) or not (":" in cells[0] or cells[0][0] in "*#`" or cells[0].count(" ") > 2):
            break
        notes.insert(0, (number, cells))
    return notes
