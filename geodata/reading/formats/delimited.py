"""CSV and its relatives, with any separator, quoting and line end."""

import csv
import io
import re
from collections import Counter
from pathlib import Path

from geodata.errors import InputError
from geodata.language.messages import tr, tr_later
from geodata.reading import limits
from geodata.reading.formats.decoding import decode
from geodata.reading.formats.sheets.column_names import HEADER_SEARCH_ROWS, header_score
from geodata.reading.formats.sheets.grid import find_table
from geodata.reading.formats.sheets.sheet import Row
from geodata.reading.raw import RawTable
from geodata.reading.words import clean
from geodata.region import Finding
from geodata.sources import FileKind

_SEPARATORS = {
    ",": tr_later("text with commas between the columns"),
    ";": tr_later("text with semicolons between the columns"),
    "\t": tr_later("text with tabs between the columns"),
    "|": tr_later("text with bars between the columns"),
}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
# The two ways in which exports keep a spreadsheet from treating text as a number or a formula.
_GUARDED = re.compile(r"""="([^"]*)"|'([-=+@].*)""")

csv.field_size_limit(50 * limits.MEGABYTE)  # a road or a boundary as WKT outgrows the usual limit


def read_delimited(path: Path, kind: FileKind, encoding: str) -> RawTable:
    grid, separator, findings = read_grid(path, kind, encoding)
    widths = {number: len(cells) for number, cells in grid}
    format_name = _SEPARATORS.get(separator) or tr("text with {separator} between the columns", separator=separator)
    table = find_table(path.name, format_name, grid)
    _check_widths(table, widths, separator)
    return table.noting(*findings)


def read_grid(path: Path, kind: FileKind, encoding: str) -> tuple[list[Row], str, list[Finding]]:
    """Every row's cells, the separator, and what was guessed about the encoding."""
    file = path.name
    limits.check_size(file, path.stat().st_size, limits.MOST_TEXT_BYTES)
    data = path.read_bytes()
    limits.check_count(file, max(data.count(b"\n"), data.count(b"\r")) - 1, limits.MOST_ROWS, "rows")
    text, findings = decode(data, file, kind, encoding)
    text = _FENCE.sub("", re.sub(r"\r+\n|\r", "\n", text)).replace("\0", "").rstrip("\x1a")
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = _guess_separator(text)
    return _split(text, separator, file), separator, findings


def _guess_separator(text: str) -> str:
    lines = [line[:20_000] for line in text[: limits.MEGABYTE].split("\n") if line.strip()][: HEADER_SEARCH_ROWS * 2]

    def fit(separator: str) -> tuple[bool, float, float]:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        if not widths:
            return False, 0, 0
        width, count = widths.most_common(1)[0]
        names = max(header_score([cell.strip() for cell in row]) for row in rows if len(row) > 1)
        return widths.total() >= len(rows) / 4, round(names), count + width / 1000

    return max(_SEPARATORS, key=fit)


def _split(text: str, separator: str, file: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=separator, skipinitialspace=True)
    guarded = '="' in text or "'" in text
    grid: list[Row] = []
    line = 1
    for cells in reader:
        # A cell may hold a line break, but not whole rows.
        if reader.line_num > line and any(_holds_rows(cell, separator, grid) for cell in cells):
            raise InputError(
                tr(
                    '{file}: a quotation mark (") in row {line} is never closed. Remove it, or close it.',
                    file=file,
                    line=line,
                )
            )
        cells = [clean(cell) for cell in cells]
        grid.append((line, [_unguarded(cell) for cell in cells] if guarded else cells))
        line = reader.line_num + 1
    return grid


def _holds_rows(cell: str, separator: str, above: list[Row]) -> bool:
    width = len(above[-1][1]) if above else 0
    swallowed = width > 2 and any(line.count(separator) == width - 1 for line in cell.split("\n")[1:])
    return cell.endswith("\n\n") or (swallowed and not cell.rstrip().endswith((")", "]", "}")))


def _unguarded(cell: str) -> str:
    match = _GUARDED.fullmatch(cell) if cell[:1] in "='" else None
    return match[1] or match[2] or "" if match else cell


def _check_widths(table: RawTable, widths: dict[int, int], separator: str) -> None:
    """A row with more cells than the column names has had its values shifted by a stray separator."""
    above = [width for number, width in widths.items() if number < table.rows[0]]
    named = max(above, default=0)
    for column, cells in table.columns.items():
        if named and (unnamed := re.fullmatch(r"Column (\d+)", column)) and int(unnamed[1]) > named:
            row = next(number for number, cell in zip(table.rows, cells, strict=True) if cell)
            raise InputError(
                tr(
                    "{file}: row {row} has {values} values, but there are {named} column names. Perhaps a name or a "
                    'number holds the separator "{separator}". Put such values in quotes, or save the file as xlsx.',
                    file=table.file,
                    row=row,
                    values=widths[row],
                    named=named,
                    separator=separator,
                )
            )
