"""The optional columns of the villages and facilities: scores and costs."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.region import PlaceKind, Places
from geodata.wording import counted

_MOST_FAULTS = 5


def read_score(places: Places, column: str, notes: list[str]) -> NDArray[np.float64] | None:
    """A score for each village, or None if the data has none. What is assumed for empty cells is added to `notes`."""
    values = _numbers(places, "villages", column)
    if values is None or np.isnan(values).all():
        return None
    if (empty := np.isnan(values)).any():
        middle = float(np.nanmedian(values))
        values[empty] = middle
        notes.append(
            f'The column "{column}" is empty for {counted(int(empty.sum()), "village")}. '
            f"The middle value of the others, {middle:,.4g}, stands in."
        )
    return values


def read_costs(
    places: Places, kind: PlaceKind, column: str | None, usual: float, notes: list[str]
) -> NDArray[np.float64]:
    """A cost for each village or facility: from `column` where that is filled, and otherwise `usual`."""
    table = getattr(places, kind)
    if not column:
        return np.full(len(table), usual, dtype=np.float64)
    values = _numbers(places, kind, column)
    if values is None:
        raise InputError(f'The {kind} have no column "{column}" for costs. {suggest(column, map(str, table.columns))}')
    if empty := int(np.isnan(values).sum()):
        notes.append(f'The column "{column}" is empty for {empty:,} of the {kind}. The usual {usual:,.10g} stands in.')
    return np.nan_to_num(values, nan=usual)


def _numbers(places: Places, kind: PlaceKind, column: str) -> NDArray[np.float64] | None:
    """The column, in whatever letter case, with NaN for an empty cell."""
    table = getattr(places, kind)
    alike = [name for name in table.columns if str(name).strip().casefold() == column.casefold()]
    if not alike:
        return None
    cells = table[column if column in alike else alike[0]]
    values = np.array(pd.to_numeric(cells, errors="coerce"), dtype=np.float64)
    wrong = [
        row
        for row in np.flatnonzero(~(np.isfinite(values) & (values >= 0)))
        if not pd.isna(cells.iloc[row]) and str(cells.iloc[row]).strip()
    ]
    if wrong:
        faults = [
            f'In the {kind}, {table["name"].iloc[row]} (id {table["id"].iloc[row]}) has "{cells.iloc[row]}" in the '
            f'column "{column}". Give a number from 0 up, or leave the cell empty.'
            for row in wrong[:_MOST_FAULTS]
        ]
        more = len(wrong) - _MOST_FAULTS
        raise InputError(*faults, *([f"The same goes for {counted(more, 'more row')}."] if more > 0 else []))
    return values
