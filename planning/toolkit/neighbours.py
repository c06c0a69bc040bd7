"""Lists of near places, to which a local search limits its moves."""

import numpy as np
from numpy.typing import NDArray


def nearest_columns(table: NDArray[np.float64], count: int) -> NDArray[np.intp]:
    """For each row, the columns of its `count` smallest values, smallest first."""
    chosen = np.argpartition(table, count - 1, axis=1)[:, :count]
    return np.take_along_axis(chosen, np.take_along_axis(table, chosen, axis=1).argsort(axis=1), axis=1)
