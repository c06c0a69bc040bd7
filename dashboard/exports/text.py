"""Users' text and table cells, made fit for any file."""

import math
import re
from numbers import Real

import pandas as pd

from geodata.language.messages import compose, tr
from geodata.language.reader import reader_locale

# XML forbids these, and no font draws them.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_MOST_DECIMALS = 4

Value = str | int | float | None


def clean(text: object) -> str:
    """One line, with a space for any control characters."""
    return _CONTROLS.sub(" ", str(text)).strip()


def plain(value: object) -> Value:
    """A cell as text or a finite number, or None when it is empty."""
    if isinstance(value, str):
        return clean(value)
    if not isinstance(value, float) and pd.api.types.is_bool(value):
        return tr("Yes") if value else tr("No")
    if isinstance(value, float | Real):  # naming float spares most cells the slow test for Real
        return None if not math.isfinite(value) else int(float(value)) if float(value).is_integer() else float(value)
    return None if value is None or value is pd.NA or value is pd.NaT else clean(value)


def decimals_of(values: list[Value]) -> int:
    """The fewest decimals that show every number of a column as it is."""
    numbers = [value for value in values if isinstance(value, float)]
    exact = (places for places in range(_MOST_DECIMALS) if all(abs(round(n, places) - n) < 1e-9 for n in numbers))
    return next(exact, _MOST_DECIMALS)


def written(column: pd.Series) -> list[str]:
    """A column as it is printed, with its decimal points in line."""
    values = [plain(value) for value in column]
    decimals = decimals_of(values)
    pattern = f"{{number:,.{decimals}f}}"
    return [
        "" if value is None else value if isinstance(value, str) else compose(pattern, number=value) for value in values
    ]


def is_numeric(column: pd.Series) -> bool:
    """Whether a column reads as amounts, such as 12 or "3.5 km", and so is set flush right."""
    if pd.api.types.is_numeric_dtype(column):
        return not pd.api.types.is_bool_dtype(column)
    filled = [cell for cell in written(column) if cell not in ("", "–")]
    amounts = all(re.fullmatch(r"-?\d[\d,.\xa0\u202f]*(%|[ \xa0][^\d]{1,14})?", cell) for cell in filled)
    return bool(filled) and amounts and not re.search(r"\bid\b", str(column.name), re.IGNORECASE)


def language_tag() -> str:
    """The reader's language as documents state it, such as "fr" or "es-MX"."""
    return reader_locale().replace("_", "-")


def file_stem(text: str) -> str:
    """Words as part of a file or layer name on any system."""
    return re.sub(r"[\s\x00-/:-@\[-`{-\x7f·–—]+", "_", str(text).casefold()).strip("_")[:50] or "table"


def distinct(names: list[str], longest: int = 200, joint: str = " ") -> list[str]:
    """The names, cut to length and numbered where they would clash even in other capitals."""
    taken: dict[str, str] = {}
    for name in map(str, names):
        attempt, number = name[:longest], 1
        while attempt.casefold() in taken:
            number += 1
            ending = f"{joint}{number}"
            attempt = name[: longest - len(ending)] + ending
        taken[attempt.casefold()] = attempt
    return list(taken.values())
