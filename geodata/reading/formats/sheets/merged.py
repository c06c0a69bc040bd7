"""Merged cells below the column names."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from geodata.language.messages import tr
from geodata.reading.formats.sheets.sheet import Merge, Row
from geodata.reading.meaning import headers
from geodata.reading.meaning.numbers import is_number
from geodata.reading.words import split_header
from geodata.region import Finding
from geodata.wording import listed


def headings(body: list[Row], merges: Sequence[Merge]) -> list[Row]:
    """Rows with one text merged across most of the table, such as a ward's name above its villages."""
    spans = {merge.top: merge.right - merge.left + 1 for merge in merges if merge.right - merge.left > 1}
    return [row for row in body if spans.get(row[0], 0) > len(row[1]) / 2 and sum(map(bool, row[1])) == 1]


def fill_merged(file: str, grid: list[Row], merges: Sequence[Merge], names: list[str]) -> list[Finding]:
    """Give a merged cell to all its rows. A count stays in the first, so that it counts once."""
    numbers = [number for number, _ in grid]
    shared: dict[str, list[str]] = {}
    filled_to: dict[int, int] = {}
    for merge in sorted(merges):
        rows = grid[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)]
        if len(rows) < 2 or rows[0][0] != merge.top or merge.left >= len(names):
            continue
        if merge.top <= filled_to.get(merge.left, 0) or not (cell := rows[0][1][merge.left]):
            continue
        filled_to[merge.left] = merge.bottom
        is_count = is_number(cell) and not _is_label(names[merge.left])
        for _, cells in rows[1:]:
            cells[merge.left] = "" if is_count else cell
        if is_count:
            shared.setdefault(names[merge.left], []).append(f"{merge.top}–{merge.bottom}")
    return [
        Finding(
            "merged figures",
            "attention",
            tr(
                '{file}: in the column "{name}", one figure is merged over the rows {names}. It counts once, in the '
                "first of those rows. Give each row its own figure.",
                file=file,
                name=name,
                names=listed(spans),
            ),
        )
        for name, spans in shared.items()
    ]


def _is_label(name: str) -> bool:
    """Whether numbers under this name are codes, positions or grades, which hold for each row."""
    words = set(split_header(name))
    if words & headers.POPULATION or words & headers.NOT_POPULATION - {"m", "year", "date", "class", "rank"}:
        return False
    places = headers.LONGITUDE | headers.LATITUDE | headers.EASTING | headers.NORTHING
    grades = (headers.PLANNER_COLUMNS[key] for key in ("score", "vulnerability", "access", "visits", "season", "group"))
    return bool(words & places.union(headers.ID, headers.ADMINISTRATIVE, {"year", "class"}, *grades))
