"""Numbers as they are typed: 1,234.5 or 1.234,5 or 1 234,5."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geodata.language.messages import tr
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable, StoredNumber
from geodata.reading.words import fold, vocabulary
from geodata.sources import FileKind

_BLANKS = vocabulary(
    "- -- – — . .. ... ? na n/a n.a. #n/a nan null none nil nd n/d n.d. s/d sd nc unknown missing inconnu inconnue "
    "desconocido desconhecido"
) | {"no data", "sin datos", "sem dados", "tidak ada data", "غير معروف", "غير متوفر"}
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_SPACED = re.compile(r"[-+]?\d{1,3}([ '’]\d{3})+([.,]\d+)?", re.ASCII)
# Groups of two are the Indian way: 1,44,231.
_GROUPED = {
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?", re.ASCII),
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?", re.ASCII),
}
_SIGNS = str.maketrans("−–‒٫٬", "---.,", "$€£₹")
_EVIDENCE_ROWS = 500


@dataclass(frozen=True)
class Numbers:
    """A column's values, NaN where a cell is empty or `unreadable` (positions of cells that hold something else)."""

    values: NDArray[np.float64]
    unreadable: list[int]


def is_blank(cell: str) -> bool:
    """Whether the cell is empty, or says that the value is not known."""
    return not cell or (not cell[-1].isdigit() and fold(cell) in _BLANKS)


def parse_number(cell: str, decimal: str = ".") -> float:
    """The value of one cell, or NaN. `decimal` matters only for a cell that reads both ways, such as 1,234."""
    if isinstance(cell, StoredNumber) or (decimal == "." and _PLAIN.fullmatch(cell)):
        value = float(cell)
        return value if math.isfinite(value) else math.nan
    if "°" in cell:  # spares whole columns of angles the slow tidying
        return math.nan
    text = _tidy(cell)
    mark = _mark_shown(text) or decimal
    if _GROUPED[mark].fullmatch(text):
        text = text.replace("," if mark == "." else ".", "")
    text = text.replace(mark, ".")
    return float(text) if _PLAIN.fullmatch(text) and math.isfinite(float(text)) else math.nan


def is_number(cell: str) -> bool:
    return not math.isnan(parse_number(cell))


def read_numbers(table: RawTable, column: str, kind: FileKind, decimal: str, *, whole: bool = False) -> Numbers:
    """Read a column. `whole` says that it counts things, so that 1.250 is doubtful even beside decimal points."""
    cells = table.columns[column]
    mark = _decimal_mark(table, column, kind, decimal, whole)
    values = np.array([parse_number(cell, mark) if cell else math.nan for cell in cells], dtype=np.float64)
    return Numbers(values, [at for at in np.flatnonzero(np.isnan(values)).tolist() if not is_blank(cells[at])])


def _decimal_mark(table: RawTable, column: str, kind: FileKind, decimal: str, whole: bool) -> str:
    cells = table.columns[column]
    doubtful = [at for at, cell in enumerate(cells) if _reads_both_ways(cell)]
    if not doubtful:
        return "."
    if len(own := _marks(cells)) == 1:
        return own.pop()
    if decimal:
        return decimal
    used = {_tidy(cells[at])[-4] for at in doubtful}
    elsewhere = _marks(cell for others in table.columns.values() for cell in others[:_EVIDENCE_ROWS])
    if not own and len(used) == 1:
        if len(elsewhere) == 1 and not (whole and used == elsewhere):
            return elsewhere.pop()
        if not elsewhere and used == ({","} if whole else {"."}):
            return "."
    cell = cells[doubtful[0]]
    raise Question(
        kind,
        "decimal",
        tr(
            'In {file}, "{cell}" (row {row}, column "{column}") is ambiguous: its mark may separate thousands or '
            "decimals. Which is it?",
            file=table.file,
            cell=cell,
            row=table.rows[doubtful[0]],
            column=column,
        ),
        [Choice(_reading_words(cell, mark), {"decimal": mark}) for mark in ".,"],
    )


def _reading_words(cell: str, mark: str) -> str:
    value = parse_number(cell, mark)
    if mark in cell:
        return tr("{value:g} (the mark separates decimals)", value=value)
    return tr("{value:g} (the mark separates thousands)", value=value)


def _reads_both_ways(cell: str) -> bool:
    if isinstance(cell, StoredNumber) or cell.isdigit():
        return False
    return _AMBIGUOUS.fullmatch(_tidy(cell)) is not None


def _marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove."""
    typed = {cell for cell in cells if not isinstance(cell, StoredNumber) and ("." in cell or "," in cell)}
    return {_mark_shown(_tidy(cell)) for cell in typed if is_number(cell)} - {""}


def _mark_shown(text: str) -> str:
    last = max(text.rfind("."), text.rfind(","))
    if last < 0 or _AMBIGUOUS.fullmatch(text):
        return ""
    if text.count(text[last]) > 1:
        return "," if text[last] == "." else "."
    return text[last]


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = "".join(str(unicodedata.decimal(sign, sign)) for sign in unicodedata.normalize("NFKC", cell))
    text = cell.translate(_SIGNS).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    elif text.endswith("-"):
        text = "-" + text[:-1]
    return re.sub("[ '’]", "", text) if _SPACED.fullmatch(text) else text
