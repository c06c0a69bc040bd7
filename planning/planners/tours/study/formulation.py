"""The integer program (5) to (14) of Doerner, Focke and Gutjahr (2007), under aspiration levels.

minimise   the excess of any cost over its level   x: j follows i;  y: i is a stop
such that  Σⱼ xᵢⱼ = Σⱼ xⱼᵢ = yᵢ                    z: village i walks to stop j
           Σ xᵢⱼ over i in S, j not in S ≥ yₜ       for t in S, depot not in S (added when broken)
           Σⱼ zᵢⱼ = 1,  zᵢⱼ ≤ yⱼ

Its linear relaxation is solved thousands of times, each from the last basis, so it is kept as sparse arrays.
"""

import math
from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import FULL, Flags, Floats
from planning.planners.tours.solver.instance import Stops, Tables, walks_by_stop
from planning.toolkit.mip import Model, Outcome
from planning.toolkit.search import Search

WHOLE = 1e-6  # how near to a whole number counts as one
_SCALE = 1e4  # lifts small differences between costs clear of the solver's tolerances
_FLOW = 10_000  # maximum flows need whole numbers
_WORTH_A_CUT = 0.1
# On so small a model, HiGHS spends far longer on restarts and on its own heuristics than on the proof.
_OPTIONS = {"mip_allow_restart": False, "mip_heuristic_effort": 0.0, "mip_heuristic_run_feasibility_jump": False}


def doubt(values: Floats) -> Floats:
    """How far each value is from 0 or 1."""
    return np.asarray(np.minimum(values, 1 - values))


class Program:
    """Variables are numbered with the stops first, so stop `i` is variable `i`. `spans` put the costs on one scale."""

    def __init__(self, tables: Tables, spans: Floats, search: Search[ToursPlan]) -> None:
        self._model = model = Model()
        km, count = walks_by_stop(tables), len(tables.leg)
        self._count, self._spans, self._search = count, spans, search
        allowed = (tables.leg <= FULL) & ~np.eye(count, dtype=bool)
        allowed[0, 0] = True  # the tour that never leaves the depot
        self._starts, self._ends = starts, ends = np.nonzero(allowed)
        stops = model.add_variables(count, upper=1)
        self._drives = drives = model.add_variables(len(starts), upper=1, integer=True)
        self._lowest = (stops < tables.required).astype(np.float64)
        for side in (starts, ends):
            signs = np.append(np.ones(len(drives)), -np.ones(count))
            model.add_rows(count, np.append(side, stops), np.append(drives, stops), signs, lower=0, upper=0)

        if stay := tables.days.stay:
            times = np.append(tables.leg[starts, ends], np.full(count, stay))
            model.add_row(np.append(drives, stops), _SCALE * times, upper=_SCALE * (FULL + tables.days.first * stay))

        # These need not be integer: once the stops are, the nearest one is the best choice anyway.
        self._goals, self._walkers = goals, walkers = np.nonzero((km < km[0]) | (stops == 0)[:, None])
        self._goes = goes = model.add_variables(len(goals), upper=1)
        model.add_rows(km.shape[1], walkers, goes, lower=1, upper=1)
        pairs = np.tile(np.arange(len(goes)), 2)
        model.add_rows(len(goes), pairs, np.append(goes, goals), np.repeat([1, -1], len(goes)), upper=0)

        # Walking beyond the limit is being uncovered, so z stands in for the study's u.
        walks = km[goals, walkers]
        self._excess = int(model.add_variables(1, cost=1, lower=-math.inf)[0])
        costs = (
            (drives, tables.leg[starts, ends]),
            (goes, tables.walk_weight[walkers] * walks),
            (goes, tables.cover_weight[walkers] * (walks > tables.limit_km)),
        )
        self._levels = [
            model.add_row(np.append(variables, self._excess), np.append(_SCALE * weights / span, -1))
            for (variables, weights), span in zip(costs, spans, strict=True)
        ]

    def fix(self, decided: Mapping[int, int]) -> None:
        """Give these stops their values, and free all others."""
        lower, upper = self._lowest.copy(), np.ones(len(self._lowest))
        lower[list(decided)] = upper[list(decided)] = list(decided.values())
        self._model.set_bounds(np.arange(len(lower)), lower, upper)

    def relaxed(self, levels: Floats) -> Outcome:
        """The objective is above zero if no tour can meet the levels."""
        self._set_levels(levels)
        return self._solve(relax=True, settled_above=0)

    def plane(self, outcome: Outcome, levels: Floats) -> Floats:
        """From the duals: weights for the three costs, and then a weighted sum that no tour can go below."""
        assert outcome.row_duals is not None and outcome.objective is not None
        weights = np.abs(outcome.row_duals[self._levels]) * _SCALE / self._spans
        return np.append(weights, weights @ levels + outcome.objective)

    def route(self, stopping: Flags) -> Stops | None:
        """The best route through these stops, which are ruled out from then on.

        It is the depot alone if the roads allow none, and None if time ran out.
        """
        self.fix(dict(enumerate(stopping.astype(int).tolist())))
        self._set_levels(np.array([0, math.inf, math.inf]))
        for relax in (True, False):
            outcome = self._solve(relax=relax, settled_above=math.inf)
            if outcome.values is None or doubt(outcome.values[self._drives]).max() < WHOLE:
                break
        self._model.add_row(np.arange(self._count), np.where(stopping, 1, -1), upper=stopping.sum() - 1)
        if outcome.status != "optimal" or outcome.values is None:
            return np.zeros(1, dtype=np.int32) if outcome.status == "infeasible" else None
        driven = outcome.values[self._drives] > 0.5
        following, tour = dict(zip(self._starts[driven], self._ends[driven], strict=True)), [0]
        while following[tour[-1]]:
            tour.append(following[tour[-1]])
        return np.array(tour, dtype=np.int32)

    def _set_levels(self, levels: Floats) -> None:
        for row, level in zip(self._levels, _SCALE * levels / self._spans, strict=True):
            self._model.set_row_bounds(row, -math.inf, level)

    def _solve(self, *, relax: bool, settled_above: float) -> Outcome:
        """Solve and join subtours, until there are none or the objective is high enough without that."""
        while True:
            outcome = self._model.solve(self._search.seconds_left, relax=relax, gap=0, options=_OPTIONS)
            values = outcome.values if outcome.status == "optimal" else None
            if values is None or values[self._excess] > settled_above or not self._join_subtours(values):
                return outcome

    def _join_subtours(self, values: Floats) -> bool:
        """Add the constraints (8) that the solution breaks."""
        groups = self._cut_off(values)
        for group in groups:
            leaving = self._drives[group[self._starts] & ~group[self._ends]]
            entering = [np.array([(values[: self._count] * group).argmax()])]
            # The tour must also enter a group to which a village walks, which is far tighter than (8) alone.
            if (inside := group[self._goals]).any():
                village = np.bincount(self._walkers[inside], values[self._goes[inside]]).argmax()
                entering.append(self._goes[inside & (self._walkers == village)])
            best = max(entering, key=lambda variables: values[variables].sum() + 1e-6 * len(variables))
            self._model.add_row(np.append(leaving, best), np.repeat([1, -1], [len(leaving), len(best)]), lower=0)
        return len(groups) > 0

    def _cut_off(self, values: Floats) -> Flags:
        """Minimum cuts between each stop and the depot, by one flow through a copy of the legs for each stop."""
        count, used = self._count, values[self._drives] > 1e-4
        copies, source, sink = count * np.arange(count), count * count, count * count + 1
        starts = np.concatenate([(copies[:, None] + self._starts[used]).ravel(), np.full(count, source), copies])
        ends = np.concatenate([(copies[:, None] + self._ends[used]).ravel(), copies + np.arange(count), [sink] * count])
        wanted = np.maximum(values[:count] - _WORTH_A_CUT, 0)
        room = np.concatenate([np.tile(values[self._drives[used]], count), wanted, np.ones(count)]) * _FLOW
        edges = starts.astype(np.int32), ends.astype(np.int32)
        capacity = csr_array((room.round().astype(np.int32), edges), shape=(sink + 1, sink + 1))
        flow, reached = maximum_flow(capacity, source, sink).flow, np.zeros(sink + 1, dtype=bool)
        reached[breadth_first_order(capacity > flow, source, return_predecessors=False)] = True
        groups = reached[:source].reshape(count, count)
        return np.unique(groups[groups.any(axis=1)], axis=0)
