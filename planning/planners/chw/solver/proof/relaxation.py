"""The linear program of one group, in which rounds are added only as they turn out to be worth having.

With whole numbers it is the problem itself, but for two things that can only lower its cost:

- A supervisor needs a worker in the same village, so a plan may hire more workers than there are people for. Beyond
  `most_workers` these are paid here, and not visited.
- Where there are too many rounds to list, each visit stands alone, and takes its share of a well-filled day.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from planning.planners.chw.problem import SLACK, Numbers, Values
from planning.planners.chw.roster import Roster, Supervisor
from planning.planners.chw.solver.groups import Ways, reach_between
from planning.planners.chw.solver.rounds import Rounds, list_rounds
from planning.planners.chw.solver.staffing import (
    add_catchments,
    add_staffing,
    fewest_workers,
    walking_groups,
    workers_for,
)
from planning.toolkit.mip import Indices, Model

MOST_ROUNDS = 300_000
NEW_ROUNDS = 30  # added at a time, besides one for each village
SLICE_SECONDS = 0.2
# Each solve is a few steps from the last, so that elaborate weights and scaling cost more than they save.
_DUAL = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0}
_PRIMAL = {**_DUAL, "simplex_strategy": 4}  # after adding rounds, when the last solution still holds


@dataclass(frozen=True, eq=False)
class Solution:
    """`bound` is a cost, or under a budget minus the people reached. `used` rounds are ridden `times` a week."""

    bound: float
    values: Values
    used: Numbers
    times: Values


class Relaxation:
    def __init__(self, ways: Ways, villages: Numbers, most_workers: Numbers, stop: Callable[[], bool]) -> None:
        problem, limits, count = ways.problem, ways.problem.parameters, len(villages)
        self.ways, self.villages, self.most_workers, self.model = ways, villages, most_workers, Model()
        self._reach = reach_between(ways, villages, villages) & problem.may_base[villages, None] & (most_workers > 0)
        listed = list_rounds(ways, villages, most_workers, MOST_ROUNDS, stop)
        self.is_exact = listed is not None
        self.rounds, self._days = (listed, np.ones(len(listed.km))) if listed else self._lone_visits()
        # Costs are scaled to about a hundred for a supervisor's team, whatever the currency.
        dearest = limits.chw_salary + limits.supervisor_salary + limits.cost_per_km * limits.max_route_km
        self._scale = 100 / dearest if dearest else 1.0
        self.ceiling = 2 * dearest * float(most_workers.sum() + count) + 1 if limits.budget is None else 1.0
        self._unit = self._scale if limits.budget is None else 100 / limits.max_people
        self._excuse_cost = self._unit * (self.ceiling if limits.budget is None else problem.people.sum() + 1)
        self.staffing = add_staffing(self.model, problem, villages, most_workers)
        self._add_supervisors()
        self._add_cuts(stop)
        self._link_rounds()
        self._listed = np.zeros(0, dtype=np.int64)  # the rounds in the model, and their variables
        self._variables = np.zeros(0, dtype=np.int32)
        self._sum_rows: list[int] = []
        self._sums: list[tuple[Numbers, Values]] = []
        self._add_rounds(
            np.flatnonzero(
                (np.count_nonzero(self.rounds.visits, axis=1) == 1) & ((self.rounds.km == 0) | (not self.is_exact))
            )
        )

    def add_sum(self, variables: Indices | None = None, weights: Values | None = None) -> int:
        """A row without limits, over some variables or over all rounds by `weights`, for a branch to limit."""
        if weights is None:
            return self.model.add_row(() if variables is None else variables)
        present = weights[self._listed] != 0
        row = self.model.add_row(self._variables[present], weights[self._listed][present])
        self._excuse(np.array([row]))
        self._sum_rows.append(row)
        self._sums.append((np.flatnonzero(weights), weights[weights != 0]))
        return row

    def solve(self, cutoff: float, stop: Callable[[], bool]) -> Solution | None:
        """None if stopped. A bound of `cutoff` or more may come without a solution."""
        options = _DUAL
        while not stop():
            outcome = self.model.solve(SLICE_SECONDS, relax=True, options=options)
            if outcome.status == "infeasible":
                return Solution(math.inf, np.zeros(0), self._listed[:0], np.zeros(0))
            if outcome.row_duals is None or outcome.values is None:
                continue
            gains = self._entries @ np.r_[outcome.row_duals, 0][self._rows] - self._costs
            for dual, (rounds, weights) in zip(outcome.row_duals[self._sum_rows], self._sums, strict=True):
                if dual:
                    gains[rounds] += dual * weights
            gains[self._listed] = 0
            # No plan has more rounds than workers, so the missing rounds cannot gain more than this.
            bound = (outcome.bound - gains.max(initial=0) * self.most_workers.sum()) / self._unit
            wanted, times = np.flatnonzero(gains > 1e-6), outcome.values[self._variables]
            solution = Solution(bound, outcome.values, self._listed[times > 1e-7], times[times > 1e-7])
            if bound >= cutoff:
                return solution
            if len(wanted):
                self._add_rounds(self._varied(wanted, gains))
            elif not self._add_pair_rows(solution):
                return solution
            options = _PRIMAL if len(wanted) else _DUAL
        return None

    def _varied(self, wanted: Numbers, gains: Values) -> Numbers:
        """The best round from each base and the best to each village. The very best would all be nearly the same."""
        if len(wanted) > 100 * NEW_ROUNDS:
            wanted = wanted[np.argpartition(-gains[wanted], 100 * NEW_ROUNDS)[: 100 * NEW_ROUNDS]]
        wanted = wanted[np.argsort(-gains[wanted])]
        firsts = [np.unique(column, return_index=True)[1] for column in self.rounds.stops[wanted].T]
        return np.union1d(wanted[:NEW_ROUNDS], wanted[np.concatenate(firsts)])

    def roster(self, solution: Solution) -> Roster:
        """The plan in a whole solution. It may lack visits, as the top of this file says."""
        roster, week = self.staffing.roster(solution.values), self.ways.problem.parameters.days_per_week
        housed = np.round(solution.values[self.supervisors] + solution.values[self.surplus]).astype(int)
        for base in np.flatnonzero(housed).tolist():
            village, here = int(self.villages[base]), self.rounds.stops[solution.used, 0] == base
            numbers = np.repeat(solution.used[here], np.round(solution.times[here]).astype(int) * self.is_exact)
            days = [self.ways.ride(self.rounds.day(number, self.villages)) for number in numbers.tolist()]
            days = [day for day in days if day.fits(self.ways.problem)]
            roster.supervisors += [Supervisor(village, days[n * week :][:week]) for n in range(housed[base])]
            roster.workers[village] = max(roster.workers.get(village, 0), int(housed[base]))
        return roster

    def _lone_visits(self) -> tuple[Rounds, Values]:
        limits, (bases, visited) = self.ways.problem.parameters, self._reach.nonzero()
        here, there = self.villages[bases], self.villages[visited]
        km, hours = (table[here, there] + table[there, here] for table in (self.ways.km, self.ways.hours))
        share = 1 / np.maximum(1, np.floor((limits.day_hours + SLACK - hours) / limits.visit_hours))
        return Rounds(np.column_stack([bases, visited]), np.tile([0, 1], (len(km), 1)), km * share), share

    def _add_supervisors(self) -> None:
        problem, model, count = self.ways.problem, self.model, len(self.villages)
        limits, both = problem.parameters, np.tile(np.arange(count), 2)
        # Every day has a visit, and all but one of a village's supervisors can be given full weeks.
        useful = np.maximum(1, np.ceil(self._reach @ self.most_workers / limits.days_per_week))
        allowed = problem.may_base[self.villages] * np.minimum(problem.most_supervisors, useful)
        least, most = problem.must_base[self.villages], np.minimum(allowed, self.most_workers)
        self.supervisors = model.add_variables(count, lower=least, upper=most)
        self.surplus = model.add_variables(count, upper=allowed - most)
        self.is_full = model.add_variables(count, upper=allowed > most)  # only then is there a surplus
        for small, large, factor, times in (
            (self.supervisors, self.staffing.workers, 1, 1),
            (self.is_full, self.supervisors, self.most_workers, 1),
            (self.surplus, self.is_full, 1, allowed - most),
        ):
            weights = np.r_[np.broadcast_to(factor, count), -np.broadcast_to(times, count)]
            model.add_rows(count, both, np.r_[small, large], weights, upper=0)
        paid = np.r_[self.staffing.workers, self.supervisors, self.surplus]
        pay = [limits.chw_salary, limits.supervisor_salary, limits.chw_salary + limits.supervisor_salary]
        if limits.budget is None:
            model.set_costs(paid, self._scale * np.repeat(pay, count))
        else:
            self._budget_row = model.add_row(
                paid, self._scale * np.repeat(pay, count), upper=self._scale * limits.budget
            )
            model.set_costs(self.staffing.serves, -self._unit * problem.people[self.villages][self.staffing.clients])

    def _add_cuts(self, stop: Callable[[], bool]) -> None:
        """Rules that every plan keeps anyway, and that fractions of workers and supervisors would not."""
        problem, model, staffing = self.ways.problem, self.model, self.staffing
        self.walking_groups = walking_groups(problem, self.villages)
        for part in self.walking_groups if problem.parameters.budget is None else ():
            if len(part) > 1:
                model.add_row(staffing.workers[part], lower=fewest_workers(problem, self.villages[part], 0.3, stop))
        # A village with a choice of homes still needs a base in reach of one of them.
        choosers = np.flatnonzero((staffing.service.sum(axis=0) > 1) | (self.most_workers > 1))
        rows, bases = (staffing.service[:, choosers].T.astype(np.float32) @ self._reach.T.astype(np.float32)).nonzero()
        served_rows, serves = (choosers[:, None] == staffing.clients).nonzero()
        entries = np.r_[rows, served_rows], np.r_[self.supervisors[bases], staffing.serves[serves]]
        model.add_rows(len(choosers), *entries, np.repeat([1, -1], [len(rows), len(serves)]), lower=0)
        self._is_staffed = add_catchments(model, problem, staffing, self.most_workers)

    def _link_rounds(self) -> None:
        """The rows that rounds take part in, and each round's entries in them."""
        model, limits, count, rounds = self.model, self.ways.problem.parameters, len(self.villages), self.rounds
        each, every_round = np.arange(count), np.arange(len(rounds.km))
        visit_rows = model.add_rows(count, each, self.staffing.workers, -1, lower=0, upper=0)
        housed = np.r_[self.supervisors, self.surplus]
        day_rows = model.add_rows(count, np.r_[each, each], housed, -limits.days_per_week, upper=0)
        number, at = rounds.visits.nonzero()
        stop, visits = rounds.stops[number, at], rounds.visits[number, at]
        entries: list[tuple[NDArray[np.integer], Numbers, Values | Numbers]] = [
            (visit_rows[stop], number, visits),
            (day_rows[rounds.stops[:, 0]], every_round, self._days),
        ]
        excused: list[NDArray[np.integer]] = [visit_rows]
        if self.is_exact:  # however few a village's workers are, some round stops there
            large, stop_rows = np.flatnonzero(self.most_workers > 1), np.zeros(count, dtype=np.int64)
            stop_rows[large] = model.add_rows(len(large), np.arange(len(large)), self._is_staffed[large], -1, lower=0)
            counted = self.most_workers[stop] > 1
            entries.append((stop_rows[stop[counted]], number[counted], np.ones(counted.sum())))
            excused.append(stop_rows[large])
            for village, weights, least in self._rounding_cuts(stop, visits):
                row = model.add_row((), lower=least)
                entries.append((np.full(len(weights), row), number[stop == village], weights))
                excused.append(np.array([row]))
        self._costs = self._scale * limits.cost_per_km * rounds.km
        if limits.budget is not None:
            entries.append((np.full(len(every_round), self._budget_row), every_round, self._costs))
            self._costs = np.zeros(len(every_round))
        self._excuse(np.concatenate(excused))
        # Each pair of a base and a village has a row as well, which is -1 until it is in the model.
        self._first_pair, self._rows = model.row_count, np.r_[: model.row_count, np.full(count**2, -1)]
        entries.append((self._first_pair + rounds.stops[number, 0] * count + stop, number, visits))
        rows, columns, weights = (np.concatenate(part) for part in zip(*entries, strict=True))
        self._entries = csr_array((weights, (columns, rows)), shape=(len(every_round), len(self._rows)))

    def _rounding_cuts(self, stop: Numbers, visits: Numbers) -> list[tuple[int, Values, int]]:
        """Seven workers seen three at a time take three days, and not two and a third."""
        problem, cuts = self.ways.problem, []
        needed = workers_for(problem, problem.people[self.villages]) * (problem.parameters.budget is None)
        alone = self.staffing.service.diagonal() & (self.staffing.service.sum(axis=0) == 1)
        for size in {2, *range(max(2, problem.visits_within() - 1), problem.visits_within() + 1)}:
            for village in np.flatnonzero(alone & (needed > size) & (needed % size > 0)).tolist():
                here, rest = visits[stop == village], needed[village] % size
                cuts.append((village, here // size + np.minimum(here % size, rest) / rest, needed[village] // size + 1))
        return cuts

    def _excuse(self, rows: NDArray[np.integer]) -> None:
        """Let rows be met at a ruinous cost, so that there are prices while the rounds to meet them are missing."""
        self.model.add_variables(len(rows), cost=self._excuse_cost, entries=(np.arange(len(rows)), rows, 1))

    def _add_rounds(self, rounds: Numbers) -> None:
        numbers, rows, values = self._entries_of(rounds)
        present = self._rows[rows] >= 0
        entries = [(numbers[present], self._rows[rows[present]], values[present])]
        for row, (members, weights) in zip(self._sum_rows, self._sums, strict=True):
            at = np.searchsorted(members, rounds).clip(max=len(members) - 1)
            found = np.flatnonzero(members[at] == rounds)
            entries.append((found, np.full(len(found), row), weights[at[found]]))
        columns, rows, values = (np.concatenate(part) for part in zip(*entries, strict=True))
        added = self.model.add_variables(len(rounds), cost=self._costs[rounds], entries=(columns, rows, values))
        self._listed, self._variables = np.r_[self._listed, rounds], np.r_[self._variables, added]

    def _add_pair_rows(self, solution: Solution) -> bool:
        """A tenth of a supervisor makes at most a tenth of a village's visits. Only the rows that bite are added."""
        numbers, rows, visits = self._entries_of(solution.used)
        made = np.bincount(rows, visits * solution.times[numbers], len(self._rows))[self._first_pair :]
        allowed = np.outer(solution.values[self.supervisors], self.most_workers).ravel()
        broken = np.flatnonzero((made > allowed + 1e-4) & (self._rows[self._first_pair :] < 0))
        if len(broken):
            new_row = np.full(len(self._rows), -1)
            new_row[self._first_pair + broken] = np.arange(len(broken))
            numbers, rows, visits = self._entries_of(self._listed)
            found, (bases, visited) = new_row[rows] >= 0, np.divmod(broken, len(self.villages))
            self._rows[self._first_pair + broken] = self.model.add_rows(
                len(broken),
                np.r_[new_row[rows[found]], : len(broken)],
                np.r_[self._variables[numbers[found]], self.supervisors[bases]],
                np.r_[visits[found], -self.most_workers[visited]],
                upper=0,
            )
        return bool(len(broken))

    def _entries_of(self, rounds: Numbers) -> tuple[Numbers, Numbers, Values]:
        """Position in `rounds`, position in `_rows`, and coefficient."""
        block = self._entries[rounds]
        return np.repeat(np.arange(len(rounds)), np.diff(block.indptr)), block.indices, block.data
