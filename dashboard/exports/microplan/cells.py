"""Sheets of cells that may be formulas. Each formula carries its value, so a viewer that cannot calculate shows it."""

import locale
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from dashboard.exports.text import clean, distinct
from dashboard.views.style import ACCENT
from geodata.language.locales import language_of
from geodata.language.reader import reader_locale

WHOLE, TENTHS, CENTS, SHARE, PLAIN = "#,##0", "#,##0.0", "#,##0.00", "0.0%", "General"
DAY, MONTH, CLOCK = "ddd d mmm yyyy", "mmm yyyy", "hh:mm"
FIRST_ROW = 5  # below the title, the note, a gap and the headings
_LEFT: dict[str, Any] = {"align": "left", "indent": 1}  # or text would touch the number before it
_FORMULA_STARTS = ("=", "+", "-", "@")
_WIDEST_COLUMN, _LONGEST_NAME = 48, 31


@dataclass(frozen=True)
class Cell:
    """`formula` has no equals sign. An `entry` is for her to fill in or change."""

    value: str | float | date | time | None = None
    shown: str = PLAIN
    formula: str = ""
    entry: bool = False
    bold: bool = False


Content = Cell | str | float | None


@dataclass
class Page:
    name: str
    note: str
    headings: Sequence[str]
    rows: list[list[Cell]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.name = re.sub(r"[\s\\/*?:\[\]']+", " ", clean(self.name))[:_LONGEST_NAME].strip()

    @property
    def next_row(self) -> int:
        return FIRST_ROW + len(self.rows)

    def add(self, *contents: Content) -> int:
        """Returns the row's number."""
        self.rows.append([each if isinstance(each, Cell) else Cell(each) for each in contents])
        return self.next_row - 1

    def value(self, column: int, row: int) -> Any:
        cells = self.rows[row - FIRST_ROW]
        return cells[column].value if column < len(cells) else None

    def fixed(self, column: int, row: int) -> str:
        """How another sheet refers to a cell."""
        return f"'{self.name}'!${xl_col_to_name(column)}${row}"

    def total(self, column: int, rows: range, shown: str = WHOLE, *, elsewhere: bool = False) -> Cell:
        """The sum of a run of rows, for this sheet or for one `elsewhere`."""
        if not rows:
            return Cell(0, shown, bold=not elsewhere)
        span = f"{at(column, rows[0])}:{at(column, rows[-1])}"
        formula = f"SUM('{self.name}'!{span})" if elsewhere else f"SUM({span})"
        return Cell(added(self.value(column, row) for row in rows), shown, formula, bold=not elsewhere)

    def totals(self, label: str, shown: dict[int, str]) -> None:
        """A last row that adds up these columns."""
        rows, columns = range(FIRST_ROW, self.next_row), range(1, max(shown) + 1)
        self.add(Cell(label, bold=True), *(self.total(n, rows, shown[n]) if n in shown else None for n in columns))


def at(column: int, row: int) -> str:
    return f"{xl_col_to_name(column)}{row}"


def added(values: Iterable[object]) -> float:
    """As SUM does, which passes over text and empty cells."""
    return sum(value for value in values if isinstance(value, int | float) and math.isfinite(value))


def write_pages(book: Workbook, pages: Sequence[Page], owner: str) -> None:
    formats: dict[tuple[Any, ...], Any] = {}

    def look(**parts: Any) -> Any:
        if (key := tuple(parts.items())) not in formats:
            formats[key] = book.add_format({"valign": "top"} | parts)
        return formats[key]

    for page, name in zip(pages, distinct([page.name for page in pages], _LONGEST_NAME), strict=True):
        sheet, count = book.add_worksheet(name), len(page.headings)
        widths = [_width(page, column) for column in range(count)]
        sheet.write_string(0, 0, clean(f"{page.name} · {owner}" if owner else page.name), look(bold=True, font_size=14))
        sheet.merge_range(1, 0, 1, count - 1, "", look(text_wrap=True))
        sheet.write_string(1, 0, clean(page.note), look(text_wrap=True))
        sheet.set_row(1, 15 * math.ceil(1.1 * (len(page.note) + 1) / sum(widths)))
        sheet.set_row(
            FIRST_ROW - 2, 15 * max(len(h) // (w - 3) + 1 for h, w in zip(page.headings, widths, strict=True))
        )
        for column, (heading, width) in enumerate(zip(page.headings, widths, strict=True)):
            sheet.set_column(column, column, width)
            side = _LEFT if _reads_from_the_left(page, column) else {"align": "right"}
            top = look(bold=True, font_color="#ffffff", bg_color=ACCENT, text_wrap=True, **side)
            sheet.write_string(FIRST_ROW - 2, column, clean(heading), top)
        for row, cells in enumerate(page.rows, start=FIRST_ROW - 1):
            if (lines := max(map(_lines, cells, widths), default=1)) > 1:  # not every program fits a row to its text
                sheet.set_row(row, 15 * lines)
            for column, cell in enumerate(cells):
                parts: dict[str, Any] = {"num_format": _in_language(cell.shown), "bold": cell.bold}
                parts |= {"bg_color": "#fff8dc", "border": 1} if cell.entry else {"bottom": 1}
                parts["border_color"] = "#cfd6d6"
                _write(sheet, row, column, cell, look(**parts, **_text_look(cell, widths[column])))
        sheet.freeze_panes(FIRST_ROW - 1, 0)
        sheet.repeat_rows(FIRST_ROW - 2)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)


def _in_language(shown: str) -> str:
    """Without a language's code, the names of days and months are in that of the computer that opens the file."""
    if shown not in (DAY, MONTH):
        return shown
    language = language_of(reader_locale())
    codes = [code for code, name in locale.windows_locale.items() if language_of(name) == language]
    return f"[$-{min(codes, key=lambda code: (code < 0x400, code)):X}]{shown}" if codes else shown


def _reads_from_the_left(page: Page, column: int) -> bool:
    filled = (cells[column] for cells in page.rows if column < len(cells) and cells[column].value not in (None, ""))
    first = next(filled, Cell(""))
    return isinstance(first.value, str | date) and not first.formula


def _lines(cell: Cell, width: float) -> int:
    return math.ceil(len(cell.value) / (width - 4)) if isinstance(cell.value, str) and not cell.formula else 1


def _text_look(cell: Cell, width: float) -> dict[str, Any]:
    if cell.formula:
        return {"align": "right"}
    if not isinstance(cell.value, str):
        return _LEFT if isinstance(cell.value, date) else {}
    # With the prefix, it stays text when she edits the cell.
    return _LEFT | {"text_wrap": _lines(cell, width) > 1, "quote_prefix": cell.value.startswith(_FORMULA_STARTS)}


def _write(sheet: Any, row: int, column: int, cell: Cell, look: Any) -> None:
    value = cell.value
    if cell.formula:
        sheet.write_formula(row, column, f"={cell.formula}", look, "" if value is None else value)
    elif isinstance(value, str) and value:
        sheet.write_string(row, column, clean(value), look)
    elif isinstance(value, date | time):
        sheet.write_datetime(row, column, value, look)
    elif isinstance(value, int | float) and math.isfinite(value):
        sheet.write_number(row, column, value, look)
    else:
        sheet.write_blank(row, column, None, look)


def _width(page: Page, column: int) -> int:
    def length(value: object) -> int:
        if isinstance(value, int | float):
            return len(f"{value:,.2f}")
        return len(DAY) + 1 if isinstance(value, date) else len(str(value or ""))

    longest = max((length(cells[column].value) for cells in page.rows if column < len(cells)), default=0)
    word = max(map(len, page.headings[column].split()), default=0)
    return min(max(longest + 4, word + 3, 12), 100 if len(page.headings) == 2 else _WIDEST_COLUMN)
