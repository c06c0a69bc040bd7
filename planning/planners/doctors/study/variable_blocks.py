"""Integer programs written as whole arrays of variables, since a month has too many to make one by one."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geodata.travel.tables import Matrix
from planning.planners.doctors.areas import Numbers
from planning.toolkit.mip import Model

ABSENT = -1  # in an array of variables, one that is always zero


def add_block(model: Model, allowed: NDArray[np.bool_], cost: ArrayLike = 0, *, integer: bool = True) -> Numbers:
    """A variable from 0 to 1 wherever it is `allowed`."""
    block = np.full(allowed.shape, ABSENT, dtype=np.int64)
    costs = np.broadcast_to(cost, allowed.shape)[allowed]
    block[allowed] = model.add_variables(len(costs), cost=costs, upper=1, integer=integer)
    return block


def require(
    model: Model, axes: int, *terms: tuple[ArrayLike, Numbers], lower: float = -math.inf, upper: float = math.inf
) -> Numbers:
    """Bound a sum of (weights, variables) terms. There is a row for each index of the first `axes` axes."""
    shape = np.broadcast_shapes(*(block.shape[:axes] for _, block in terms))
    numbers = np.arange(math.prod(shape)).reshape(shape)
    entries = []
    for weights, block in terms:
        rows = numbers.reshape(shape + (1,) * (block.ndim - axes))
        spread = np.broadcast_arrays(rows, block, np.asarray(weights))
        present = (spread[1] != ABSENT) & (spread[2] != 0)
        entries.append([part[present] for part in spread])
    columns = (np.concatenate(parts) for parts in zip(*entries, strict=True))
    return model.add_rows(numbers.size, *columns, lower=lower, upper=upper).astype(np.int64)


def chosen(block: Numbers, values: Matrix) -> NDArray[np.bool_]:
    return np.asarray((block != ABSENT) & (values[block] > 0.5))


def start_of(*parts: tuple[Numbers, NDArray[np.bool_]]) -> dict[int, float]:
    """The values of some blocks, as a start for the solver."""
    return {
        variable: float(value)
        for block, values in parts
        for variable, value in zip(block.ravel().tolist(), values.ravel().tolist(), strict=True)
        if variable != ABSENT
    }
