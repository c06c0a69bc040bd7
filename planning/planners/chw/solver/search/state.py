"""The arrays that the compiled search works on, and their translation to and from a roster.

Here a village is its position in the group. Each table has three layers: the plan being tried, the one last accepted,
and the best. A change notes the rows that it touches, so that accepting or undoing it costs the same at any size.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from geodata.travel.tables import Matrix
from planning.planners.chw.problem import SLACK, Numbers, Values
from planning.planners.chw.roster import Day, Roster, Supervisor
from planning.planners.chw.solver.groups import Ways

TRIED, KEPT, BEST = range(3)
HOME, SERVED, LOAD, WORKERS, VISITED, HOUSED = range(6)  # a village's row in `State.villages`; no home is -1
ROW, PEOPLE, MUST_WORK, LEAST_HOUSED, MOST_HOUSED, HOME_COUNT, CLIENT_COUNT, NUMBER = range(8)  # `District.facts`
LENGTH, VISITS, STOPS = range(3)  # a day's row: then a village and its visits for each stop, the base first
COST, MISSING, UNREACHED, BEST_SCORE, WORTH = range(5)  # `State.totals`; WORTH is the money that one person is worth
PERSON = 1_000_000  # people are counted in whole millionths, so that loads never drift
MOST_STOPS = 32
NEIGHBOURS = 40
MOST_RECRUITS = 50  # every step looks through the vacancies
# Numba compiles a function again for each constant that is passed to it, unless the constant is wrapped in these.
as_int = cast(Callable[[int], int], np.int64)
as_bool = cast(Callable[[bool], bool], np.bool_)


class Rules(NamedTuple):
    route_km: float
    day_hours: float
    visit_hours: float
    worker_load: int
    worker_cost: float
    supervisor_cost: float
    km_cost: float
    budget: float  # infinite when everybody must be served
    visit_share: float  # what one visit costs, in a week that is well filled


class District(NamedTuple):
    km: Matrix  # by `ROW`, so that a large table is never copied
    hours: Matrix
    facts: Numbers
    near: Numbers  # each village's nearest, itself first
    homes: Numbers  # those that may serve it
    clients: Numbers  # those that it may serve


class State(NamedTuple):
    villages: Numbers
    days: Numbers  # by layer, supervisor and day; a base of -1 is a vacancy
    touched: Numbers  # villages in row 0 and supervisors in row 1: how many, then which
    marked: Numbers
    penalties: Values  # for leaving one of a village's workers without a visit
    totals: Values


def rules_of(ways: Ways) -> Rules:
    problem, limits = ways.problem, ways.problem.parameters
    # Whatever is free is still not wasted.
    token = 1e-5 * (limits.chw_salary + limits.supervisor_salary + limits.cost_per_km * limits.max_route_km or 1)
    token = token if limits.budget is None else 0.0
    supervisor_cost = float(limits.supervisor_salary or token)
    return Rules(
        limits.max_route_km + SLACK / 2,
        limits.day_hours + SLACK / 2,
        float(limits.visit_hours),
        limits.max_people * PERSON,
        float(limits.chw_salary or token),
        supervisor_cost,
        float(limits.cost_per_km or token / 100),
        np.inf if limits.budget is None else float(limits.budget),
        supervisor_cost / (limits.days_per_week * max(1, problem.visits_within() - 1)),
    )


class DistrictBuilder:
    """Fills a district a few villages at a time, since at thousands of villages that takes a second or so."""

    def __init__(self, ways: Ways, villages: Numbers) -> None:
        problem, count = ways.problem, len(villages)
        facts = np.zeros((count, 8), dtype=np.int64)
        km, hours, row = ways.legs
        facts[:, NUMBER], facts[:, ROW] = villages, row[villages]
        facts[:, PEOPLE] = np.round(problem.people[villages] * PERSON)
        facts[:, MUST_WORK], facts[:, LEAST_HOUSED] = problem.must_work[villages], problem.must_base[villages]
        facts[:, MOST_HOUSED] = problem.may_base[villages] * problem.most_supervisors
        near, homes, clients = np.zeros((3, count, min(count, NEIGHBOURS)), dtype=np.int64)
        self.district, self._problem, self._done = District(km, hours, facts, near, homes, clients), problem, 0

    def advance(self) -> bool:
        """Whether the district is complete."""
        problem, (km, _, facts, near, homes, clients) = self._problem, self.district
        villages, rows, width = facts[:, NUMBER].copy(), facts[:, ROW].copy(), near.shape[1]
        people, allowed = problem.people[villages], problem.may_work[villages]
        for village in range(self._done, min(self._done + 200, len(villages))):
            walk, self._done = problem.service_km[villages[village]][villages], village + 1
            apart = np.minimum(km[rows[village]][rows], 2 * walk)
            apart[village] = walk[village] = -1
            nearest = np.argpartition(apart, width - 1)[:width]
            near[village] = nearest[np.argsort(apart[nearest], kind="stable")]
            served = np.flatnonzero((walk <= problem.parameters.radius_km) & (people <= people[village]))
            served = served[np.argsort(walk[served], kind="stable")][: width if allowed[village] else 0]
            served = served[(facts[served, HOME_COUNT] < width - 1) | (served == village)]
            clients[village, : len(served)], facts[village, CLIENT_COUNT] = served, len(served)
            homes[served, facts[served, HOME_COUNT]] = village
            facts[served, HOME_COUNT] += 1
        return self._done == len(villages)


def state_of(ways: Ways, district: District, roster: Roster, *, may_hire: bool) -> State:
    """A state whose accepted plan is `roster`, which may lack visits. The search works out its totals."""
    problem, facts, count = ways.problem, district.facts, len(district.facts)
    position = {village: number for number, village in enumerate(facts[:, NUMBER].tolist())}
    villages = np.zeros((3, count, 6), dtype=np.int64)
    rows = villages[TRIED]
    rows[:, HOME] = -1
    for village, home in roster.homes.items():
        rows[position[village], HOME] = position[home]
        rows[position[home], SERVED] += 1
        rows[position[home], LOAD] += facts[position[village], PEOPLE]
    for village, workers in roster.workers.items():
        rows[position[village], WORKERS] = workers
    most_stops = min(problem.visits_within() + 1, count, MOST_STOPS)
    recruits = min(count // 8, MOST_RECRUITS) if problem.parameters.supervisor_salary else count // 2
    vacancies = 4 + len(roster.supervisors) // 2 + recruits
    slots = len(roster.supervisors) + vacancies * may_hire
    days = np.zeros((3, slots, problem.parameters.days_per_week, STOPS + 2 * most_stops), dtype=np.int64)
    days[..., LENGTH], days[..., STOPS] = 1, -1
    for number, supervisor in enumerate(roster.supervisors):
        base = days[TRIED, number, :, STOPS] = position[supervisor.base]
        rows[base, HOUSED] += 1
        for row, day in zip(days[TRIED, number], supervisor.days, strict=False):
            stops = [(v, visits) for at, (v, visits) in enumerate(day.stops()) if visits or not at][:most_stops]
            loop = [facts[position[village], ROW] for village, _ in stops]
            km, hours = (table[loop, [*loop[1:], loop[0]]].sum() for table in (district.km, district.hours))
            hours += problem.parameters.visit_hours * day.visit_count
            if km > problem.parameters.max_route_km + SLACK / 2 or hours > problem.parameters.day_hours + SLACK / 2:
                continue  # it needs a short cut that the search does not know, so its visits are made afresh
            row[LENGTH], row[VISITS] = len(stops), sum(visits for _, visits in stops)
            for at, (village, visits) in enumerate(stops):
                row[STOPS + 2 * at : STOPS + 2 * at + 2] = position[village], visits
                rows[position[village], VISITED] += visits
    villages[1:], days[1:] = villages[TRIED], days[TRIED]
    touched, marked = np.zeros((2, 2, max(count, slots) + 1), dtype=np.int64)
    return State(villages, days, touched, marked, np.zeros(count), np.zeros(5))


def best_roster(ways: Ways, district: District, state: State) -> Roster:
    number = district.facts[:, NUMBER].tolist()
    rows = state.villages[BEST].tolist()
    roster = Roster(
        {number[village]: row[WORKERS] for village, row in enumerate(rows) if row[WORKERS]},
        {number[village]: number[row[HOME]] for village, row in enumerate(rows) if row[HOME] >= 0},
    )
    weeks = state.days[BEST]
    for week in weeks[weeks[:, 0, STOPS] >= 0].tolist():
        supervisor = Supervisor(number[week[0][STOPS]])
        for row in week:
            if row[VISITS]:
                route = tuple(number[village] for village in row[STOPS::2][: row[LENGTH]])
                visits = {village: count for village, count in zip(route, row[STOPS + 1 :: 2], strict=False) if count}
                supervisor.days.append(ways.ride(Day(route, visits)))
        roster.supervisors.append(supervisor)
    return roster
