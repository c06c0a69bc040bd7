"""A linear program over how often each route runs, which takes in routes only as their prices call for them."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from planning.planners.clinics.problem import Flags, Floats
from planning.planners.clinics.solver.routes import Routes
from planning.toolkit.mip import Indices, Model

_ROUTES_A_ROUND = 150
_SLICE_S = 0.1
Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows from 0, variables or features, coefficients


@dataclass(frozen=True, eq=False)
class Relaxed:
    """`bound` holds for every plan within the limits set. `prices` are those of the features, by kind of day."""

    bound: float
    values: Floats
    prices: Floats


class RouteProgram:
    """A route has a variable for each kind of day, and enters each row through its `features` (a sparse row).

    So one product prices all routes, whatever rows have been added since. `slots` is the clinic days of each kind.
    """

    def __init__(self, routes: Routes, features: Any, slots: list[int]) -> None:
        self.routes, self.features, self._slots = routes, features, slots
        self.model = Model(maximise=True)
        self.limits: list[tuple[float, float]] = []  # of each variable that is not a route; those come first
        self.columns = np.zeros((0, 3), dtype=np.int64)  # variable, kind of day, route
        self._rules = [sparse.csr_array((0, features.shape[1])) for _ in slots]
        self._present = np.zeros((len(slots), len(routes)), dtype=bool)
        self._candidates, self._candidate_features = np.arange(len(routes)), features

    def usage(self, values: Floats, scales: ArrayLike = 1) -> Floats:
        """The sum of each feature over the routes that a solution runs, scaled for each kind of day."""
        variable, kind, route = self.columns[values[self.columns[:, 0]] > 1e-9].T
        return np.asarray((values[variable] * np.broadcast_to(scales, len(self._slots))[kind]) @ self.features[route])

    def add_variables(
        self, count: int, *, cost: ArrayLike = 0, lower: ArrayLike = 0, upper: ArrayLike = math.inf
    ) -> Indices:
        self.limits += zip(
            *(np.broadcast_to(side, count).astype(float).tolist() for side in (lower, upper)), strict=True
        )
        return self.model.add_variables(count, cost=cost, lower=lower, upper=upper)

    def add_rows(
        self,
        count: int,
        terms: list[Term],
        *features: Term,
        scales: ArrayLike = 1,
        lower: float = -math.inf,
        upper: float = 0,
    ) -> None:
        """Rows over variables and over the routes' features, the latter scaled for each kind of day."""
        if not count:
            return
        rules = sparse_matrix((count, self.features.shape[1]), ((), (), ()), *features)
        scale = np.broadcast_to(np.asarray(scales, dtype=np.float64), len(self._slots))
        self._rules = [sparse.vstack([old, rules * by], "csr") for old, by in zip(self._rules, scale, strict=True)]
        variable, kind, route = self.columns.T
        known = (rules @ self.features[route].T).tocoo()
        cells = entries(*terms, (known.row, variable[known.col], known.data * scale[kind[known.col]]))
        self.model.add_rows(count, *cells, lower=lower, upper=upper)

    def solve(self, floor: float, add_cuts: Callable[[Floats], bool]) -> Generator[None, None, Relaxed | None]:
        """Solve within the variables' present limits. None means that no plan there is better than `floor`."""
        while True:
            yield
            seconds = _SLICE_S
            while (outcome := self.model.solve(seconds, options={"presolve": "off"})).status != "optimal":
                if outcome.status == "infeasible":
                    return None
                seconds *= 1.2
                yield
            assert outcome.values is not None and outcome.row_duals is not None
            prices = np.array([-(outcome.row_duals @ rules) for rules in self._rules])
            gains = np.array([self._candidate_features @ part for part in prices])
            # No more routes can be added than there are clinic days, which bounds what the missing ones could gain.
            missing = gains.max(axis=1, initial=0) @ self._slots
            if (bound := outcome.bound + missing) <= floor:
                return None
            gains[self._present[:, self._candidates]] = 0
            worthwhile = missing > 1e-6 * abs(outcome.bound) and gains.max(initial=0) > 1e-9
            if worthwhile:
                self._add_best(gains)
            elif not add_cuts(outcome.values):
                return Relaxed(float(bound), outcome.values, prices)

    def ceilings(self, relaxed: Relaxed) -> Floats:
        """For each route, a bound on the plans that use it, among those that `relaxed` bounds."""
        return np.asarray(relaxed.bound + np.max([self.features @ part for part in relaxed.prices], axis=0))

    def price_only(self, chosen: Flags) -> None:
        self._candidates = np.flatnonzero(chosen)
        self._candidate_features = self.features[self._candidates]

    def _add_best(self, gains: Floats) -> None:
        """The best routes, but few through the same village, since the very best are all alike."""
        for kind, gain in enumerate(gains):
            best = np.flatnonzero(gain > 1e-9)
            if len(best) > (most := 40 * _ROUTES_A_ROUND):
                best = best[np.argpartition(-gain[best], most)[:most]]
            best = self._candidates[best[np.argsort(-gain[best])]]
            firsts = np.unique(self.routes.stops[best].max(axis=1), return_index=True)[1]
            new = np.union1d(best[np.sort(firsts)[:_ROUTES_A_ROUND]], best[:10])
            cells = (self.features[new] @ self._rules[kind].T).tocoo()
            variables = self.model.add_variables(len(new), entries=(cells.row, cells.col, cells.data))
            self.columns = np.vstack([self.columns, np.column_stack([variables, np.full(len(new), kind), new])])
            self._present[kind, new] = True


def entries(*terms: Term) -> tuple[Any, Any, Any]:
    spread = [np.broadcast_arrays(*map(np.atleast_1d, term)) for term in terms]
    rows, columns, values = (np.concatenate(part) for part in zip(*spread, strict=True))
    return rows.astype(np.int32), columns.astype(np.int32), values.astype(np.float64)


def sparse_matrix(shape: tuple[int, int], *terms: Term) -> Any:
    rows, columns, values = entries(*terms)
    return sparse.csr_array((values, (rows, columns)), shape=shape)
