"""Branch and price on the depots, the clinics at each, their moves and the villages covered.

It proves bounds, and its solutions show the calendar search where the fleet should stand.
"""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass

import numpy as np

from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.problem import Floats
from planning.planners.clinics.solver.proof.relaxation import Relaxation
from planning.planners.clinics.solver.proof.route_program import Relaxed
from planning.planners.clinics.solver.routes import Routes
from planning.planners.clinics.solver.timetable import Loops, Timetable, apportion, move_costs, stationed
from planning.toolkit.branching import OpenNodes, differing, halves
from planning.toolkit.mip import Indices
from planning.toolkit.search import PROVEN_GAP, Search

_DIVING_SHARE = 0.3  # of the nodes; dives find fleets, and the others lower the bound
Limits = dict[int, tuple[float, float]]  # by variable, where they differ from the root's


@dataclass(frozen=True, eq=False)
class Node:
    """A part of all plans. `relaxed` is its own solution, or until it has one its parent's."""

    limits: Limits
    relaxed: Relaxed


class Tree:
    def __init__(self, routes: Routes, search: Search[ClinicsPlan], suggest: Callable[[Timetable], None]) -> None:
        self._search, self._suggest, self._problem = search, suggest, routes.problem
        self._relaxation = lp = Relaxation(routes)
        self._fleet_groups = [lp.moves, lp.depot_count, lp.opened, np.r_[lp.leaving, lp.arriving], lp.based]
        self._waiting = OpenNodes[Node]()
        self._leaves: list[Node] = []
        self._applied: Limits = {}
        self._suggested: set[bytes] = set()
        self._in_hand: list[Node] = []
        self.nodes = self._dived = 0

    @property
    def floor(self) -> float:
        """Parts that cannot beat this are dropped, so no bound below it may be claimed."""
        best = self._search.objective
        return -1.0 if best is None else best + 0.5 * PROVEN_GAP * best

    def explore(self) -> Generator[None, None, None]:
        """Best bound first, with a dive to a whole fleet now and then. Pauses often."""
        lp = self._relaxation
        root = yield from lp.program.solve(-math.inf, lp.add_cuts)
        if root is None:
            return
        self._wait(Node({}, root))
        self._prove()
        priced_above = -math.inf
        while self._waiting:
            node: Node | None = self._waiting.take()
            if self.floor - priced_above > 0.2 * (root.bound - self.floor):
                priced_above = self.floor
                lp.program.price_only(lp.program.ceilings(root) > priced_above)
            dive = self._dived <= _DIVING_SHARE * self.nodes
            while node is not None and node.relaxed.bound > self.floor:
                node = yield from self._branch(node, dive=dive)
                self._dived += dive
                self._prove(*([node] if node else []))
            self._prove()

    def ceilings(self) -> Floats:
        """For each route, a bound on the plans that use it and beat the best so far."""
        ceilings = np.full(len(self._relaxation.program.routes), -np.inf)
        nodes = [*self._leaves, *self._waiting, *self._in_hand]
        for relaxed in {node.relaxed for node in nodes if node.relaxed.bound > self.floor}:
            ceilings = np.maximum(ceilings, self._relaxation.program.ceilings(relaxed))
        return ceilings

    def _branch(self, node: Node, *, dive: bool) -> Generator[None, None, Node | None]:
        """Solve a node and split it. Returns the half to dive into, if any."""
        lp = self._relaxation
        for changed in differing(self._applied, node.limits):
            lp.program.model.set_bounds([changed], *node.limits.get(changed, lp.program.limits[changed]))
        self._applied, self._in_hand = node.limits, [node]
        relaxed = yield from lp.program.solve(self.floor, lp.add_cuts)
        self._in_hand = []
        self.nodes += 1
        if relaxed is None:
            return None
        variable = _most_fractional(relaxed.values, self._fleet_groups)
        diving = dive and variable is not None
        self._pass_on(relaxed.values)
        if variable is None:
            variable = _most_fractional(relaxed.values, [lp.covered])
        if variable is None:
            self._leaves.append(Node(node.limits, relaxed))
            return None
        value = relaxed.values[variable]
        below, above = (
            Node(half, relaxed) for half in halves(node.limits, variable, value, lp.program.limits[variable])
        )
        nearer, further = (above, below) if value % 1 > 0.5 and variable != lp.moves[0] else (below, above)
        self._wait(further)
        if diving:
            return nearer
        self._wait(nearer)
        return None

    def _wait(self, node: Node) -> None:
        self._waiting.add(-node.relaxed.bound, node)

    def _prove(self, *in_hand: Node) -> None:
        bound = max(self.floor, -self._waiting.bound, *(node.relaxed.bound for node in [*in_hand, *self._leaves]))
        if bound >= 0 and (self._search.bound is None or bound < self._search.bound * (1 - 1e-5)):
            self._search.prove(bound)

    def _pass_on(self, values: Floats) -> None:
        """Round a solution into a timetable, once for each fleet."""
        lp, problem = self._relaxation, self._problem
        based, leaving, arriving = (apportion(values[group]) for group in (lp.based, lp.leaving, lp.arriving))
        if not based.any() or (key := np.r_[based, leaving, arriving].tobytes()) in self._suggested:
            return
        self._suggested.add(key)
        days, used = problem.parameters.days, lp.program.columns[values[lp.program.columns[:, 0]] > 1e-6]
        runs, depots = values[used[:, 0]], lp.program.routes.depot[used[:, 2]]
        standing = stationed(problem, np.repeat(problem.depots, based))
        for depot in np.repeat(problem.depots, arriving):
            origins = np.flatnonzero(
                (leaving > 0) & np.isin(problem.depots, standing[:, 0][standing[:, 0] == standing[:, -1]])
            )
            costs = move_costs(problem, problem.depots[origins], np.full(len(origins), depot))
            if np.isfinite(costs).any():
                origin = origins[costs.argmin()]
                leaving[origin] -= 1
                clinic = np.flatnonzero((standing == problem.depots[origin]).all(axis=1))[0]
                lacking = runs[depots == depot].sum() - (standing[:, 1:] == depot).sum()
                standing[clinic, days - int(np.clip(round(lacking), 1, days - 2)) :] = depot

        loops, taken = Loops(), np.zeros((problem.village_count, days), dtype=bool)
        copies = [(run - copy, column) for column, run in enumerate(runs) for copy in range(math.ceil(run - 0.3))]
        for _, column in sorted(copies, reverse=True):
            stops, kind = lp.program.routes.stops_of(used[column, 2]), lp.kinds[used[column, 1]][0]
            there = (standing[:, :-1] == depots[column]) & (standing[:, 1:] == depots[column])
            free = there & ~taken[list(stops)].any(axis=0)
            slots = [
                (not kind[day], day, clinic) for clinic, day in np.argwhere(free).tolist() if (clinic, day) not in loops
            ]
            if slots:
                _, day, clinic = min(slots)
                loops[clinic, day] = stops
                taken[list(stops)] |= problem.too_close[day]
        self._suggest(Timetable(standing, loops))


def _most_fractional(values: Floats, groups: list[Indices]) -> int | None:
    """The variable furthest from a whole number, in the first group that has one."""
    for group in groups:
        distance = np.abs(values[group] - values[group].round())
        if distance.max() > 1e-4:
            return int(group[distance.argmax()])
    return None
