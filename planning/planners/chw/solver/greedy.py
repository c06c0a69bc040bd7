"""A plan made in one pass, which needs no solver: the first one shown, and the way to finish a partial one."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from planning.planners.chw.problem import SLACK, ChwProblem, Flags
from planning.planners.chw.roster import Day, Roster, Supervisor

NEARBY = 40  # how many villages or supervisors are worth trying


def greedy_roster(
    problem: ChwProblem, group: list[int], start: Roster | None = None, only: Iterable[int] | None = None
) -> Roster:
    """Serve a group, or `only` some of it, keeping what is still allowed of `start`. Limits may leave gaps."""
    wanted, start = set(group if only is None else only), start or Roster()
    roster = Roster(homes={v: home for v, home in start.homes.items() if v in wanted and _may_serve(problem, home, v)})
    roster.workers = dict.fromkeys((village for village in group if problem.must_work[village]), 1)
    roster.workers.update({home: problem.workers_for(people) for home, people in roster.loads(problem).items()})
    _assign(problem, roster, wanted - roster.homes.keys(), group)
    _keep_rounds(problem, roster, start)
    housed = roster.bases()
    roster.supervisors += [Supervisor(base) for base in group if problem.must_base[base] and not housed[base]]
    supervise(problem, roster)
    return roster


def affordable_roster(problem: ChwProblem, group: list[int], stop: Callable[[], bool]) -> Roster:
    """Within the budget if the locks allow it: the villages that fill their workers best, as many as fit."""
    best, people = greedy_roster(problem, group, only=()), problem.people.tolist()
    # The cost of a village is its workers and some share of a supervisor, hence the half.
    ranked = sorted(group, key=lambda v: -people[v] / (problem.workers_for(people[v]) + 0.5))
    fits, too_many = 0, len(ranked) + 1
    while too_many - fits > 1 + len(ranked) // 50 and not (fits and stop()):
        middle = (fits + too_many) // 2
        roster = greedy_roster(problem, group, only=ranked[:middle])
        if is_complete(problem, roster, group):
            fits, best = middle, roster
        else:
            too_many = middle
    return best


def is_complete(problem: ChwProblem, roster: Roster, group: Iterable[int]) -> bool:
    """Whether a roster whose parts keep the rules is a whole plan for its group."""
    budget = problem.parameters.budget
    covered = (
        all(village in roster.homes for village in group) if budget is None else roster.cost(problem) <= budget + SLACK
    )
    return covered and roster.visits() == Counter(roster.workers)


def supervise(problem: ChwProblem, roster: Roster, *, hire: bool = True) -> None:
    """Give a visit to every worker who lacks one, in the supervisors' spare time first and then by hiring."""
    missing = np.zeros(len(problem.people), dtype=np.int64)
    for village, count in (Counter(roster.workers) - roster.visits()).items():
        missing[village] = count
    waiting = missing.nonzero()[0]
    if not len(waiting):
        return
    bases = np.array([supervisor.base for supervisor in roster.supervisors], dtype=np.int64)
    for village in waiting.tolist() if len(bases) else ():
        for number in np.argsort(problem.travel.drive_km[village, bases])[: NEARBY // 4].tolist():
            while missing[village] and add_visit(problem, roster.supervisors[number], village):
                missing[village] -= 1
    if not hire:
        return
    housed = np.bincount(bases, minlength=len(missing))
    reach = {village: within_a_day(problem, village) for village in waiting.tolist()}
    # The hardest to reach go first, while there is still a choice of who shares their supervisor.
    for seed in sorted(reach, key=lambda village: np.count_nonzero(missing[reach[village]])):
        while missing[seed]:
            options = (reach[seed] & problem.may_base & (housed < problem.most_supervisors)).nonzero()[0]
            options = options[np.argsort(problem.travel.drive_km[seed, options], kind="stable")].tolist()
            staffed = [base for base in options if housed[base] < roster.workers.get(base, 0)][: NEARBY // 4]
            if not options:
                break
            for base in staffed or options[:1]:
                if base not in reach:
                    reach[base] = within_a_day(problem, base)
            week = problem.parameters.days_per_week * problem.visits_within()
            base = max(staffed or options[:1], key=lambda option: min(week, missing[reach[option]].sum()))
            supervisor, before = Supervisor(base), missing[seed]
            if not staffed:
                roster.workers[base] = roster.workers.get(base, 0) + 1
                missing[base] += 1
            others = (reach[base] & (missing > 0)).nonzero()[0]
            others = others[np.argsort(problem.travel.drive_km[seed, others], kind="stable")][:NEARBY]
            for village in [*([] if staffed else [base]), seed, *others.tolist()]:
                while missing[village] and add_visit(problem, supervisor, village):
                    missing[village] -= 1
            roster.supervisors.append(supervisor)
            housed[base] += 1
            if missing[seed] >= before:
                break


def within_a_day(problem: ChwProblem, village: int) -> Flags:
    """The villages from which a supervisor can ride straight here, make a visit and be home again."""
    count, travel, limits = len(problem.people), problem.travel, problem.parameters
    near = (travel.drive_km[village, :count] <= limits.max_route_km + SLACK).nonzero()[0]
    km, hours = (table[village, near] + table[near, village] for table in (travel.drive_km, travel.hours))
    flags = np.zeros(count, dtype=bool)
    flags[near] = (km <= limits.max_route_km + SLACK) & (hours + limits.visit_hours <= limits.day_hours + SLACK)
    return flags


def add_visit(problem: ChwProblem, supervisor: Supervisor, village: int) -> bool:
    """Fit one visit into the week where it adds the least riding, if it fits at all."""
    spare = [Day((supervisor.base,), {})] if len(supervisor.days) < problem.parameters.days_per_week else []
    best: tuple[float, int, Day] | None = None
    for number, day in enumerate([*supervisor.days, *spare]):
        if day.hours(problem) + problem.parameters.visit_hours > problem.parameters.day_hours + SLACK:
            continue
        route, added_km = day.route, 0.0
        if village not in route:
            km = problem.travel.drive_km
            legs = enumerate(zip(route, (*route[1:], route[0]), strict=True), start=1)
            added_km, at = min((km[a, village] + km[village, b] - km[a, b], at) for at, (a, b) in legs)
            route = (*route[:at], village, *route[at:])
        if best is None or added_km < best[0]:
            longer = Day(route, {**day.visits, village: day.visits.get(village, 0) + 1})
            if longer.fits(problem):
                best = added_km, number, longer
    if best is not None:
        supervisor.days[best[1] : best[1] + 1] = [best[2]]
    return best is not None


def with_visits(problem: ChwProblem, day: Day, wanted: Counter[int]) -> Day:
    """The day with only those of its visits that are `wanted`, which are then struck off."""
    visits = {village: min(count, wanted[village]) for village, count in day.visits.items() if wanted[village] > 0}
    wanted.subtract(visits)
    direct = Day((day.route[0], *dict.fromkeys(v for v in day.route if v in visits and v != day.route[0])), visits)
    # Passing through a village can be the shorter way, or the only one.
    is_better = direct.fits(problem) and direct.km(problem) <= day.km(problem) + 0.01
    return direct if is_better else Day(day.route, visits)


def _may_serve(problem: ChwProblem, home: int, village: int) -> bool:
    near = problem.service_km[home, village] <= problem.parameters.radius_km
    return bool(near and problem.may_work[home] and problem.people[home] >= problem.people[village])


def _assign(problem: ChwProblem, roster: Roster, villages: set[int], group: list[int]) -> None:
    loads, options = roster.loads(problem), problem.possible_homes(villages, group)

    def burden(home: int, people: float) -> tuple[bool, int, bool]:
        stranded = not problem.may_base[home] and not (within_a_day(problem, home) & problem.may_base).any()
        added = problem.workers_for(loads.get(home, 0) + people) - roster.workers.get(home, 0)
        return stranded, added, home not in roster.workers

    for village in sorted(villages, key=lambda village: (-problem.people[village], village)):
        people, homes = float(problem.people[village]), options[village][:NEARBY]
        if homes:
            _, _, home = min((burden(home, people), rank, home) for rank, home in enumerate(homes))
            roster.homes[village] = home
            loads[home] = loads.get(home, 0) + people
            roster.workers[home] = problem.workers_for(loads[home])


def _keep_rounds(problem: ChwProblem, roster: Roster, start: Roster) -> None:
    wanted, housed = Counter(roster.workers), Counter[int]()
    for supervisor in start.supervisors:
        base = supervisor.base
        if problem.may_base[base] and housed[base] < min(roster.workers.get(base, 0), problem.most_supervisors):
            days = [day for day in supervisor.days if day.route[:1] == (base,) and day.fits(problem)]
            days = [with_visits(problem, day, wanted) for day in days[: problem.parameters.days_per_week]]
            if days := [day for day in days if day.visits]:
                roster.supervisors.append(Supervisor(base, days))
                housed[base] += 1
