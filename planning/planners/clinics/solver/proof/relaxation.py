"""The model without a calendar: how often each route runs. Its linear program bounds every plan.

Two kinds of day are kept apart. A village gets its greatest number of visits only on the *key* days (1, 4, 7 and 10
of a fortnight with two rest days), so those are scarce. Without this the answer can seldom be put on a calendar.
"""

import math

import numpy as np

from planning.planners.clinics.problem import SLACK, Flags, Floats, Integers, Problem
from planning.planners.clinics.solver.proof.route_program import RouteProgram, Term, sparse_matrix
from planning.planners.clinics.solver.routes import Routes
from planning.planners.clinics.solver.timetable import move_costs


def kinds_of_day(problem: Problem) -> list[tuple[Flags, int]]:
    """Each kind's days, and the most visits that a village can have if one of them is on such a day."""
    parameters, most = problem.parameters, problem.most_visits
    spacing = parameters.rest_days + 1
    key = np.arange(parameters.days) % spacing <= (parameters.days - 1) % spacing
    return [(np.ones_like(key), most)] if parameters.repeat or key.all() else [(key, most), (~key, most - 1)]


class Relaxation:
    """A route's features are its *pairs* (a visit to a village from a depot), its *portions* (a visit to a village
    with so many patients), its depot's day, and its cost.

    `opened`, `based`, `leaving` and `arriving` are variables by depot, and `covered` by one of `villages`.
    """

    def __init__(self, routes: Routes) -> None:
        self.problem, self.kinds = routes.problem, kinds_of_day(routes.problem)
        self._rest_shares = 1 / np.array([most for _, most in self.kinds])  # of a village's room for visits
        slots = [self.problem.parameters.clinics * int(days.sum()) for days, _ in self.kinds]
        self.program = RouteProgram(routes, self._list_features(routes), slots)
        self._add_fleet()
        self._add_villages()

    def add_cuts(self, values: Floats) -> bool:
        """Add rows that every plan obeys and this solution does not, and say whether there were any."""
        usage, room = self.program.usage(values), self.program.usage(values, self._rest_shares)
        return self._cut_by_depots(values, usage, room) + self._cut_by_rounding(values, usage) > 0

    def _list_features(self, routes: Routes) -> object:
        problem, used = self.problem, routes.stops >= 0
        route, stops, patients = np.nonzero(used)[0], routes.stops[used], routes.patients[used]
        depot = np.searchsorted(problem.depots, routes.depot)
        served = np.bincount(stops, minlength=problem.village_count) > 0
        self.villages = np.flatnonzero(served | problem.required[: problem.village_count])
        village = np.searchsorted(self.villages, np.arange(problem.village_count))[stops]
        self._pair_village, self._pair_depot, pair = _distinct(village, depot[route])
        self._portion_village, sizes, portion = _distinct(village, np.ceil(patients).astype(np.int64))
        self._portion_size = np.minimum(sizes, problem.places.population[self.villages][self._portion_village])
        self._portions = len(self._pair_depot) + np.arange(len(sizes))
        self._days = len(self._pair_depot) + len(sizes) + np.arange(len(problem.depots))
        self._cost, every = int(self._days[-1]) + 1, np.arange(len(routes))
        return sparse_matrix(
            (len(routes), self._cost + 1),
            (route, pair, 1),
            (route, self._portions[portion], 1),
            (every, self._days[depot], 1),
            (every, self._cost, routes.km * problem.parameters.cost_per_km),
        )

    def _add_fleet(self) -> None:
        """Moves are only counted, out of and into each depot. Each hands over days, and one day is lost on the road."""
        problem, add = self.problem, self.program.add_variables
        fleet, count = problem.parameters.clinics, len(problem.depots)
        each, most_moves = np.arange(count), fleet * max(0, problem.parameters.days - 2)
        costs = move_costs(problem, problem.depots[:, None], problem.depots[None, :])
        np.fill_diagonal(costs, np.inf)
        out_cost, in_cost = costs.min(axis=1) / 2, costs.min(axis=0) / 2
        self.opened = add(count, lower=problem.required[problem.depots], upper=1)
        self.based = add(count, upper=fleet)
        self.leaving = add(count, upper=most_moves * np.isfinite(out_cost))
        self.arriving = add(count, upper=most_moves * np.isfinite(in_cost))
        self.moves, self.depot_count = add(1, upper=most_moves), add(1, upper=count)
        self._spending: list[Term] = [
            (0, self.opened, problem.fixed_cost[problem.depots]),
            (0, self.leaving, np.nan_to_num(out_cost, posinf=0)),
            (0, self.arriving, np.nan_to_num(in_cost, posinf=0)),
        ]
        lost = add(len(self.kinds))
        self.program.add_rows(1, [(0, self.based, 1)], upper=fleet)
        self.program.add_rows(count, [(each, self.based, 1), (each, self.opened, -fleet)])
        self.program.add_rows(count, [(each, self.arriving, 1), (each, self.opened, -most_moves)])
        self.program.add_rows(count, [(each, self.leaving, 1), (each, self.based, -1), (each, self.arriving, -1)])
        # A depot that no clinic uses is better closed. Saying so matters when money is no object.
        free = np.flatnonzero(~problem.required[problem.depots])
        rows = np.arange(len(free))
        self.program.add_rows(
            len(free), [(rows, self.opened[free], 1), (rows, self.based[free], -1), (rows, self.arriving[free], -1)]
        )
        for parts, total in (self.leaving, self.moves), (self.arriving, self.moves), (lost, self.moves):
            self.program.add_rows(1, [(0, parts, 1), (0, total, -1)], lower=0)
        self.program.add_rows(1, [(0, self.opened, 1), (0, self.depot_count, -1)], lower=0)
        for kind, (days, _) in enumerate(self.kinds):
            given, got, length = add(count), add(count), int(days.sum())
            self.program.add_rows(count, [(each, given, 1), (each, self.leaving, -length)])
            self.program.add_rows(count, [(each, got, 1), (each, self.arriving, -length)])
            self.program.add_rows(1, [(0, got, 1), (0, lost[kind], 1), (0, given, -1)])
            scales = np.arange(len(self.kinds)) == kind
            self.program.add_rows(
                count,
                [(each, self.based, -length), (each, given, 1), (each, got, -1)],
                (each, self._days, 1),
                scales=scales,
            )

    def _add_villages(self) -> None:
        problem, villages, add = self.problem, self.villages, self.program.add_variables
        parameters, each, pairs = problem.parameters, np.arange(len(villages)), np.arange(len(self._pair_village))
        self.covered = add(len(each), cost=parameters.coverage_benefit, lower=problem.required[villages], upper=1)
        # Counting a village without a route keeps the model solvable while routes are missing, at a forbidding price.
        self._excuse = excuse = add(len(each), cost=-2 * problem.most_points - 1)
        self.program.add_rows(len(each), [(each, self.covered, 1), (each, excuse, -1)], (self._pair_village, pairs, -1))
        self.program.add_rows(
            len(each), [(each, self.covered, -1)], (self._pair_village, pairs, 1), scales=self._rest_shares
        )

        people = problem.places.population[villages]
        reachable = problem.most_visits * np.minimum(parameters.patients_per_day, people)
        owner, worth, size, self._piece_end = curve_pieces(problem.curve, people, reachable)
        self._piece_village = owner
        self._seen = seen = add(len(owner), cost=worth * problem.weight[villages][owner])
        self.program.add_rows(
            len(each), [(owner, seen, 1)], (self._portion_village, self._portions, -self._portion_size)
        )
        pieces = np.arange(len(owner))
        self.program.add_rows(len(owner), [(pieces, seen, 1), (pieces, self.covered[owner], -size)])
        if math.isfinite(problem.budget):
            spending = [*self._spending, (0, self.covered, problem.fixed_cost[villages])]
            self.program.add_rows(1, spending, (0, [self._cost], 1), upper=problem.budget + SLACK)

    def _cut_by_depots(self, values: Floats, usage: Floats, room: Floats) -> int:
        """Tie visits to open depots, where the solution leans on a depot that is only partly open."""
        opened = values[self.opened][self._pair_depot]
        visits, room = usage[: len(opened)], room[: len(opened)]
        # The visits from one depot fit a village's days only so far as that depot is open.
        over = np.flatnonzero(room > opened + 0.02)
        rows = np.arange(len(over))
        self.program.add_rows(
            len(over), [(rows, self.opened[self._pair_depot[over]], -1)], (rows, over, 1), scales=self._rest_shares
        )
        # A village is covered from each depot at most so far as that is open, or visits it.
        support = np.bincount(self._pair_village, np.minimum(visits, opened), len(self.villages))
        short = np.flatnonzero((values[self.covered] > support + 0.02) & (values[self._excuse] < 1e-6))
        row, concerned = np.searchsorted(short, self._pair_village), np.isin(self._pair_village, short)
        by_depot, by_visits = (np.flatnonzero(concerned & side) for side in (opened < visits, opened >= visits))
        rows = np.arange(len(short))
        self.program.add_rows(
            len(short),
            [
                (rows, self.covered[short], 1),
                (rows, self._excuse[short], -1),
                (row[by_depot], self.opened[self._pair_depot[by_depot]], -1),
            ],
            (row[by_visits], by_visits, -1),
        )
        return len(over) + len(short)

    def _cut_by_rounding(self, values: Floats, usage: Floats) -> int:
        """Visits are whole: 70 people take two visits of 50 patients, not 1.4.

        These are mixed-integer rounding cuts, on the consultations up to each bend of a village's curve.
        """
        owner, counts = self._piece_village, usage[self._portions]
        running = np.cumsum(values[self._seen])
        first = np.searchsorted(owner, owner)
        up_to_bend = running - np.r_[0, running][first]
        used = np.flatnonzero(counts > 1e-6)
        uneven = np.unique(self._portion_village[used[np.abs(counts[used] - counts[used].round()) > 0.01]])
        terms: list[Term] = []
        features: list[Term] = []
        for piece in np.flatnonzero(np.isin(owner, uneven)).tolist():
            portions = np.arange(*np.searchsorted(self._portion_village, [owner[piece], owner[piece] + 1]))
            sizes, bend, covered = self._portion_size[portions], self._piece_end[piece], self.covered[owner[piece]]
            unit = sizes[counts[portions] > 1e-6, None]
            rest = bend - unit * (np.ceil(bend / unit - 1e-9) - 1)
            rounded = rest * (sizes // unit) + np.minimum(sizes % unit, rest)
            constant = (bend - rest * np.ceil(bend / unit - 1e-9))[:, 0]
            excess = up_to_bend[piece] - constant * values[covered] - rounded @ counts[portions]
            if excess[best := excess.argmax()] > 0.01 * sizes.max():
                row = len(features)
                terms += [(row, self._seen[first[piece] : piece + 1], 1), (row, covered, -constant[best])]
                features.append((row, self._portions[portions], -rounded[best]))
        self.program.add_rows(len(features), terms, *features)
        return len(features)


def _distinct(major: Integers, minor: Integers) -> tuple[Integers, Integers, Integers]:
    """The distinct pairs in order, as two arrays, and which one each given pair is. It is quicker than sorting."""
    width = int(minor.max(initial=0)) + 1
    exists = np.bincount(keys := major * width + minor) > 0
    return *np.divmod(np.flatnonzero(exists), width), (np.cumsum(exists) - 1)[keys]


def curve_pieces(curve: Floats, people: Floats, reachable: Floats) -> tuple[Integers, Floats, Floats, Floats]:
    """The straight pieces of the villages' curves: village, worth of a consultation, length, and where it ends."""
    slopes = np.diff(curve)
    starts = np.flatnonzero(np.diff(slopes, prepend=np.inf) < -1e-12)
    ends = np.minimum(np.outer(people, [*starts[1:], len(slopes)]), reachable[:, None])
    sizes = ends - np.outer(people, starts)
    owner, piece = np.nonzero(sizes > 0)
    return owner, slopes[starts][piece] / people[owner], sizes[owner, piece], ends[owner, piece]
