"""The integer program (5) to (14) of Doerner, Focke and Gutjahr (2007), under aspiration levels.

minimise   a weighted sum of the three costs   x: j follows i;  y: i is a stop
such that  Σⱼ xᵢⱼ = Σⱼ xⱼᵢ = yᵢ                z: village i walks to stop j;  u: it is covered
           Σ xᵢⱼ over i in S, j not in S ≥ yₜ   for t in S, depot not in S (added when broken)
           Σⱼ zᵢⱼ = 1,  zᵢⱼ ≤ yⱼ,  uᵢ ≤ Σⱼ aᵢⱼ yⱼ
           each of the three costs is below its level
"""

import numpy as np
import pulp
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from planning.mip import solve_pulp
from planning.search import Search
from planning.tours.ground import Stops, Tables, walks_by_stop
from planning.tours.plan import ToursPlan
from planning.tours.problem import FULL, Floats

_SCALE = 1e4  # lifts small differences between costs clear of the solver's tolerances
_WHOLE = 10_000  # maximum flows need whole numbers
_WORTH_A_CUT = 0.05
# On so small a model, HiGHS spends far longer on restarts and on its own heuristics than on the proof.
_OPTIONS = {
    "mip_abs_gap": 1e-4,
    "mip_feasibility_tolerance": 1e-7,
    "mip_allow_restart": False,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Program:
    """`unsettled` turns true if any solve was cut short, after which nothing is proven."""

    def __init__(self, tables: Tables, search: Search[ToursPlan]) -> None:
        self._search, self.unsettled = search, False
        self._model = model = pulp.LpProblem("tours", pulp.LpMinimize)
        stops, km = range(len(tables.leg)), walks_by_stop(tables)
        # The depot's leg to itself is the tour that never leaves it.
        legs = [(i, j) for i in stops for j in stops if (i != j or not i) and tables.leg[i, j] <= FULL]
        self._drives = drives = {leg: model.add_variable(f"x_{leg[0]}_{leg[1]}", 0, 1) for leg in legs}
        self._stops = [model.add_variable(f"y_{i}", int(i < tables.required), 1, "Integer") for i in stops]
        for i, stopping in enumerate(self._stops):
            model += pulp.lpSum(drives[i, j] for j in stops if (i, j) in drives) == stopping
            model += pulp.lpSum(drives[j, i] for j in stops if (j, i) in drives) == stopping
        for i, j in legs:
            if i and j and (j, i) in drives:
                model += drives[i, j] + drives[j, i] <= self._stops[i]
        self._goes: list[dict[int, pulp.LpVariable]] = []
        walks, missed = [], []
        for village in range(km.shape[1]):
            # These need not be integer: once the stops are, the nearest one is the best choice anyway.
            useful = [j for j in stops if not j or km[j, village] < km[0, village]]
            goes = {j: model.add_variable(f"z_{village}_{j}", 0, 1) for j in useful}
            covered = model.add_variable(f"u_{village}", 0, 1)
            self._goes.append(goes)
            model += pulp.lpSum(goes.values()) == 1
            for j in useful:
                model += goes[j] <= self._stops[j]
            model += covered <= pulp.lpSum(self._stops[j] for j in stops if km[j, village] <= tables.limit_km)
            walks += [float(tables.walk_weight[village] * km[j, village]) * goes[j] for j in useful]
            missed.append(float(tables.cover_weight[village]) * (1 - covered))
        time = pulp.lpSum(float(tables.leg[leg]) * drives[leg] for leg in legs)
        self._costs = [model.add_variable(f"cost_{cost}", 0) for cost in range(3)]
        for total, cost in zip((time, pulp.lpSum(walks), pulp.lpSum(missed)), self._costs, strict=True):
            model += _SCALE * total <= cost

    def next_tour(self, levels: Floats, weights: Floats) -> Stops | None:
        """A tour through new stops that may meet the levels. None if no such stops are left.

        Stops are chosen with fractional legs, which is several times quicker, and then routed with whole ones. So the
        tour can turn out a little too long, but no tour that meets the levels is ever missed.
        """
        for cost, level in zip(self._costs, levels.tolist(), strict=True):
            cost.upBound = _SCALE * level
        self._model.setObjective(pulp.lpDot((weights / weights[0]).tolist(), self._costs))
        while self._solve(relax=True) and self._join_subtours():
            pass
        if not self._solve(gap=0.02):
            return None
        self._join_subtours()
        chosen = [stop for stop, stopping in enumerate(self._stops) if stopping.varValue > 0.5]
        tour = self._route(chosen)
        self._model += pulp.lpSum(1 - y if stop in chosen else y for stop, y in enumerate(self._stops)) >= 1
        return tour

    def _route(self, chosen: list[int]) -> Stops:
        """The best route through these stops, or the depot alone if the roads allow none."""
        usual = [(each, each.lowBound, each.upBound, each.cat) for each in (*self._stops, *self._drives.values())]
        for stop, stopping in enumerate(self._stops):
            stopping.lowBound = stopping.upBound = int(stop in chosen)
        for drive in self._drives.values():
            drive.cat = pulp.LpInteger
        for cost in self._costs:
            cost.upBound = None
        while (solved := self._solve()) and self._join_subtours():
            pass
        following = {i: j for (i, j), drive in self._drives.items() if drive.varValue > 0.5} if solved else {0: 0}
        for variable, *state in usual:
            variable.lowBound, variable.upBound, variable.cat = state
        tour = [0]
        while following[tour[-1]]:
            tour.append(following[tour[-1]])
        return np.array(tour, dtype=np.int32)

    def _solve(self, *, relax: bool = False, gap: float = 0) -> bool:
        search = self._search
        outcome = solve_pulp(
            self._model, search.seconds_left, relax=relax, gap=gap, stop=lambda: search.stopped, options=_OPTIONS
        )
        self.unsettled |= outcome.status not in ("optimal", "infeasible")
        return outcome.status == "optimal"

    def _join_subtours(self) -> bool:
        """Add the constraints (8) that the solution breaks, found by a minimum cut between each stop and the depot."""
        capacity = np.zeros((len(self._stops), len(self._stops)), dtype=np.int32)
        for (i, j), drive in self._drives.items():
            capacity[i, j] = round(drive.varValue * _WHOLE) if i != j else 0
        cut_off = set()
        for stop in range(1, len(capacity)):
            flow = maximum_flow(csr_array(capacity), stop, 0)
            if flow.flow_value < (self._stops[stop].varValue - _WORTH_A_CUT) * _WHOLE:
                room = csr_array(capacity > flow.flow.toarray())
                cut_off.add(frozenset(breadth_first_order(room, stop, return_predecessors=False).tolist()))
        for group in cut_off:
            leaving = pulp.lpSum(drive for (i, j), drive in self._drives.items() if i in group and j not in group)
            self._model += leaving >= max((self._stops[stop] for stop in group), key=pulp.value)
            # The tour must also enter a group to which a village walks, which is far tighter than (8) alone.
            walkers = [pulp.lpSum(goes[stop] for stop in group if stop in goes) for goes in self._goes]
            if walkers:
                self._model += leaving >= max(walkers, key=pulp.value)
        return bool(cut_off)
