"""The study's integer program, in PuLP. Here a village is its position among the underserved ones."""

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pulp

from geodata.errors import InputError
from geodata.language.messages import tr
from planning.planners.chw.problem import ChwProblem, Numbers
from planning.planners.chw.roster import Day, Roster, Supervisor
from planning.planners.chw.solver.greedy import supervise, with_visits
from planning.planners.chw.solver.groups import Ways, service_between
from planning.planners.chw.solver.rounds import Rounds, list_rounds

MOST_VILLAGES = 400
MOST_ROUNDS = 80_000
Variables = dict[int, pulp.LpVariable]


def check_size(problem: ChwProblem, method: str) -> None:
    if (count := int(problem.underserved.sum())) > MOST_VILLAGES:
        raise InputError(
            tr(
                'The method "{method}" handles up to {most} villages far from a facility, and there are '
                '{count:,}. Use the method "auto", or choose a smaller area.',
                method=method,
                most=MOST_VILLAGES,
                count=count,
            )
        )


@dataclass(frozen=True)
class Workers:
    """The study's y, and its x by home and village served."""

    counts: Variables
    serves: dict[tuple[int, int], pulp.LpVariable]
    people: pulp.LpAffineExpression

    def roster(self, villages: Numbers) -> Roster:
        number = villages.tolist()
        return Roster(
            {number[home]: whole(count) for home, count in self.counts.items() if whole(count)},
            {number[client]: number[home] for (home, client), serves in self.serves.items() if whole(serves)},
        )


def whole(variable: pulp.LpVariable) -> int:
    return round(variable.varValue or 0)


def add_workers(model: pulp.LpProblem, problem: ChwProblem, villages: Numbers, most_workers: Numbers) -> Workers:
    """Constraints 2 and 3."""
    people, service = problem.people[villages].tolist(), service_between(problem, villages, villages)
    counts = {
        home: model.add_variable(f"y_{home}", int(problem.must_work[village]), int(most_workers[home]), "Integer")
        for home, village in enumerate(villages.tolist())
    }
    serves = {(i, j): model.add_variable(f"x_{i}_{j}", 0, 1, "Integer") for i, j in np.argwhere(service).tolist()}
    for village in counts:
        homes = pulp.lpSum(serves[home, village] for home in np.flatnonzero(service[:, village]).tolist())
        model += homes == 1 if problem.parameters.budget is None else homes <= 1
        clients = np.flatnonzero(service[village]).tolist()
        load = pulp.lpSum(people[client] * serves[village, client] for client in clients)
        model += load <= problem.parameters.max_people * counts[village]
        for client in clients:
            if people[client] < 1:  # an empty village adds no load, and still needs a worker
                model += serves[village, client] <= counts[village]
    return Workers(counts, serves, pulp.lpSum(people[client] * x for (_, client), x in serves.items()))


@dataclass(frozen=True)
class Supervision:
    """The study's w by village and its μ by round. `cost` is pay and riding."""

    ways: Ways
    villages: Numbers
    rounds: Rounds
    housed: Variables
    surplus: Variables
    starts: Variables
    cost: pulp.LpAffineExpression

    def add_to(self, roster: Roster) -> Roster:
        problem, week = self.ways.problem, self.ways.problem.parameters.days_per_week
        days: dict[int, list[Day]] = defaultdict(list)
        for number, times in self.starts.items():
            if whole(times):
                day = self.ways.ride(self.rounds.day(number, self.villages))
                days[day.route[0]] += [day] * whole(times) * day.fits(problem)
        wanted = Counter(roster.workers)
        for position, base in enumerate(self.villages.tolist()):
            count = whole(self.housed[position]) + (whole(self.surplus[position]) if position in self.surplus else 0)
            # Rounds are full, so some of their visits are to workers who are not there.
            cut = [self.ways.ride(with_visits(problem, day, wanted)) for day in days[base][: count * week]]
            cut = [day for day in cut if day.visits]
            roster.supervisors += [Supervisor(base, cut[number * week :][:week]) for number in range(count)]
            if count:
                roster.workers[base] = max(count, roster.workers.get(base, 0))
        supervise(problem, roster)
        return roster


def add_supervision(
    model: pulp.LpProblem,
    ways: Ways,
    villages: Numbers,
    workers: Variables | dict[int, int],
    most_workers: Numbers,
    stop: Callable[[], bool],
    *,
    may_hire: bool,
) -> Supervision | None:
    """Constraints 4 to 8, or None if stopped.

    With `may_hire`, a village that is full can take more workers so that more supervisors may live there. These are
    paid but not visited, which keeps the model's bound valid.
    """
    problem, limits = ways.problem, ways.problem.parameters
    if (rounds := list_rounds(ways, villages, most_workers, MOST_ROUNDS, stop, full=True)) is None:
        if stop():
            return None
        raise InputError(
            tr(
                "These settings allow too many different daily rounds for this method to list. "
                'Use the method "auto", or shorter routes or longer visits.'
            )
        )
    cycles: dict[tuple[float, frozenset[tuple[int, int]]], list[int]] = defaultdict(list)
    for number, (stops, visits) in enumerate(zip(rounds.stops.tolist(), rounds.visits.tolist(), strict=True)):
        seen = {stops[0]: 0} | {village: count for village, count in zip(stops, visits, strict=True) if count}
        cycles[round(rounds.km[number], 9), frozenset(seen.items())].append(number)
    starts: Variables = {}
    riding, visits_to, days_from = [], defaultdict(list), defaultdict(list)
    for index, ((km, stops_and_visits), numbers) in enumerate(cycles.items()):
        if index % 200 == 0 and stop():
            return None
        times = model.add_variable(f"z_{index}", 0, None, "Integer")
        riding.append((times, limits.cost_per_km * km))
        for village, count in stops_and_visits:
            visits_to[village].append((times, count))
        for number in numbers:
            starts[number] = model.add_variable(f"mu_{number}", 0, None, "Integer")
            days_from[int(rounds.stops[number, 0])].append(starts[number])
            model += starts[number] <= times
        model += pulp.lpSum(starts[number] for number in numbers) == times
    housed, surplus = Variables(), Variables()
    for position, village in enumerate(villages.tolist()):
        allowed = min(problem.most_supervisors, 2 * int(most_workers.sum())) if problem.may_base[village] else 0
        most = min(allowed, int(most_workers[position]))
        housed[position] = model.add_variable(f"w_{position}", int(problem.must_base[village]), most, "Integer")
        if may_hire and allowed > most:
            surplus[position] = model.add_variable(f"e_{position}", 0, None, "Integer")
            is_full = model.add_variable(f"f_{position}", 0, 1, "Integer")
            model += surplus[position] <= (allowed - most) * is_full
            model += most * is_full <= housed[position]
        model += housed[position] <= workers[position]
        model += pulp.LpAffineExpression(visits_to[position]) >= workers[position]
        model += pulp.lpSum(days_from[position]) <= limits.days_per_week * (housed[position] + surplus.get(position, 0))
    cost = pulp.LpAffineExpression(riding) + limits.supervisor_salary * pulp.lpSum(housed.values())
    cost += (limits.supervisor_salary + limits.chw_salary) * pulp.lpSum(surplus.values())
    return Supervision(ways, villages, rounds, housed, surplus, starts, cost)
