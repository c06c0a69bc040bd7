"""The optional columns of the villages and facilities: scores and costs."""

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.region import PlaceKind, Places
from geodata.wording import counted
from planning.contract.columns import column_named, numbers


def read_score(places: Places, column: str, notes: list[str]) -> NDArray[np.float64] | None:
    """A score for each village, or None if the data has none. What is assumed for empty cells is added to `notes`."""
    values = numbers(places, "villages", column)
    if np.isnan(values).all():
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
    if column_named(places, kind, column) is None:
        raise InputError(f'The {kind} have no column "{column}" for costs. {suggest(column, map(str, table.columns))}')
    values = numbers(places, kind, column)
    if empty := int(np.isnan(values).sum()):
        notes.append(f'The column "{column}" is empty for {empty:,} of the {kind}. The usual {usual:,.10g} stands in.')
    return np.nan_to_num(values, nan=usual)
