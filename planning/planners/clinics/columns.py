"""The optional columns of the villages and facilities: scores and costs."""

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.region import PlaceKind, Places
from geodata.wording import villages_words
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
            tr(
                'The column "{column}" is empty for {villages}. The middle value of the others, {middle:,.4g}, '
                "stands in.",
                column=column,
                villages=villages_words(int(empty.sum())),
                middle=middle,
            )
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
        hint = suggest(column, map(str, table.columns))
        if kind == "villages":
            raise InputError(tr('The villages have no column "{column}" for costs. {hint}', column=column, hint=hint))
        raise InputError(tr('The facilities have no column "{column}" for costs. {hint}', column=column, hint=hint))
    values = numbers(places, kind, column)
    if empty := int(np.isnan(values).sum()):
        named = {"column": column, "count": empty, "usual": usual}
        notes.append(
            tr(
                'The column "{column}" is empty for {count:,} of the villages. The usual {usual:,.10g} stands in.',
                **named,
            )
            if kind == "villages"
            else tr(
                'The column "{column}" is empty for {count:,} of the facilities. The usual {usual:,.10g} stands in.',
                **named,
            )
        )
    return np.nan_to_num(values, nan=usual)
