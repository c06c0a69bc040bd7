"""The further columns of the villages and facilities, which only some planners read. Letter case does not matter."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.region import PlaceKind, Places

_MOST_FAULTS = 5
_YES = ("1", "1.0", "true", "yes", "y", "x", "oui", "vrai", "si", "sí", "sim")
_NO = ("", "0", "0.0", "false", "no", "n", "non", "faux", "não")


def column_named(places: Places, kind: PlaceKind, name: str) -> str | None:
    columns = [str(column) for column in getattr(places, kind).columns]
    return name if name in columns else next((c for c in columns if c.strip().casefold() == name.casefold()), None)


def texts(places: Places, kind: PlaceKind, name: str) -> list[str]:
    """Cells as they were typed, and empty where they are blank or there is no such column."""
    table: pd.DataFrame = getattr(places, kind)
    if (column := column_named(places, kind, name)) is None:
        return [""] * len(table)
    cells = table[column].astype(object).where(table[column].notna(), "").tolist()
    return [f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip() for cell in cells]


def numbers(places: Places, kind: PlaceKind, name: str) -> NDArray[np.float64]:
    """Numbers from 0 up, and NaN where a cell is blank or there is no such column."""
    table: pd.DataFrame = getattr(places, kind)
    if (column := column_named(places, kind, name)) is None:
        return np.full(len(table), np.nan)
    values = np.array(pd.to_numeric(table[column], errors="coerce"), dtype=np.float64)
    wrong = (values < 0) | np.isinf(values)
    if not pd.api.types.is_numeric_dtype(table[column]):
        wrong |= np.isnan(values) & (np.array(texts(places, kind, column), dtype=str) != "")
    refuse(places, kind, column, wrong, tr("a number from 0 up"))
    return values


def flags(places: Places, kind: PlaceKind, name: str) -> NDArray[np.bool_]:
    """Yes or no. A blank is no, and without such a column all are yes."""
    if (column := column_named(places, kind, name)) is None:
        return np.ones(len(getattr(places, kind)), dtype=bool)
    words = np.array([text.casefold() for text in texts(places, kind, column)], dtype=str)
    refuse(places, kind, column, ~np.isin(words, _YES + _NO), tr("yes or no"))
    return np.isin(words, _YES)


def refuse(places: Places, kind: PlaceKind, column: str, wrong: NDArray[np.bool_], wanted: str) -> None:
    """Name the rows that are `wrong`, if any is."""
    if not wrong.any():
        return
    table, cells, rows = getattr(places, kind), texts(places, kind, column), np.flatnonzero(wrong)
    faults = [
        _wrong_cell(
            kind,
            name=str(table["name"].iloc[row]),
            id=str(table["id"].iloc[row]),
            cell=cells[row],
            column=column,
            wanted=wanted,
        )
        for row in rows[:_MOST_FAULTS]
    ]
    if (more := len(rows) - _MOST_FAULTS) > 0:
        faults.append(
            trn("The same goes for {count:,.0f} more row.", "The same goes for {count:,.0f} more rows.", more)
        )
    raise InputError(*faults)


def _wrong_cell(kind: PlaceKind, **values: str) -> str:
    if kind == "villages":
        return tr(
            'In the villages, {name} (id {id}) has "{cell}" in the column "{column}". '
            "Give {wanted}, or leave the cell empty.",
            **values,
        )
    return tr(
        'In the facilities, {name} (id {id}) has "{cell}" in the column "{column}". '
        "Give {wanted}, or leave the cell empty.",
        **values,
    )
