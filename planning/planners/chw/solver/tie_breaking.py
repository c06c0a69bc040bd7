"""Changes that cost nothing: shorter walks, or more even workloads."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Day, Roster, Supervisor
from planning.planners.chw.solver.greedy import add_visit, with_visits

NEIGHBOURS = 8
MOST_PASSES = 20


def finished(problem: ChwProblem, roster: Roster, stop: Callable[[], bool]) -> Roster:
    """A copy that costs no more and serves the same villages."""
    roster = Roster.joined([roster])
    _share_villages(problem, roster, stop)
    if problem.parameters.even_workloads:
        _share_hours(problem, roster, stop)
    roster.supervisors.sort(key=lambda supervisor: (supervisor.base, -supervisor.visit_count))
    return roster


def _share_villages(problem: ChwProblem, roster: Roster, stop: Callable[[], bool]) -> None:
    """Move and swap villages between the workers that there are."""
    options = {v: homes for v, homes in problem.possible_homes(roster.homes, roster.workers).items() if len(homes) > 1}
    loads = dict.fromkeys(roster.workers, 0.0) | roster.loads(problem)
    people, km = problem.people.tolist(), problem.service_km
    clients: dict[int, list[int]] = {home: [] for home in roster.workers}
    for village in options:
        clients[roster.homes[village]].append(village)

    def gain(village: int, other: int | None, old: int, new: int) -> float:
        moved = people[village] - (0 if other is None else people[other])
        after = {old: loads[old] - moved, new: loads[new] + moved}
        if any(problem.workers_for(load) > roster.workers[home] for home, load in after.items()):
            return 0
        if problem.parameters.even_workloads:
            return sum((loads[home] ** 2 - load**2) / roster.workers[home] for home, load in after.items())
        saved = people[village] * (km[old, village] - km[new, village])
        return float(saved + (0 if other is None else people[other] * (km[new, other] - km[old, other])))

    for _ in range(MOST_PASSES):
        changed = False
        for village, homes in options.items():
            old = roster.homes[village]
            moves = [
                (gain(village, other, old, new), new, other)
                for new in homes[:NEIGHBOURS]
                if new != old
                for other in [None, *(other for other in clients[new][:NEIGHBOURS] if old in options[other])]
            ]
            best, new, other = max(moves, key=lambda move: move[0])
            if best > 1e-6:
                changed = True
                for mover, source, target in ((village, old, new), (other, new, old)):
                    if mover is not None:
                        roster.homes[mover] = target
                        clients[source].remove(mover)
                        clients[target].append(mover)
                        loads[source] -= people[mover]
                        loads[target] += people[mover]
        if not changed or stop():
            return


def _share_hours(problem: ChwProblem, roster: Roster, stop: Callable[[], bool]) -> None:
    """Pass days and single visits from busier supervisors to their neighbours, wherever that adds no cost."""
    team, cost_per_km = roster.supervisors, problem.parameters.cost_per_km
    bases = np.array([supervisor.base for supervisor in team], dtype=np.int64)
    pairs = [
        (one, other)
        for one, km in enumerate(problem.travel.drive_km[base, bases] for base in bases)
        for other in np.argsort(km, kind="stable")[:NEIGHBOURS].tolist()
        if other != one and km[other] <= problem.parameters.max_route_km
    ]
    for _ in range(MOST_PASSES):
        changed = False
        for one, other in pairs:
            if stop():
                return
            busy, idle = team[one].hours(problem), team[other].hours(problem)
            km = team[one].km(problem) + team[other].km(problem)
            for giver, taker in _handovers(problem, team[one], team[other]) if busy > idle else ():
                less, more = giver.hours(problem), taker.hours(problem)
                is_free = cost_per_km * (giver.km(problem) + taker.km(problem) - km) <= 1e-10
                if is_free and max(less, more) < busy - 1e-6 and min(less, more) > idle - 1e-6:
                    team[one], team[other], changed = giver, taker, True
                    break
        if not changed:
            return


def _handovers(problem: ChwProblem, giver: Supervisor, taker: Supervisor) -> Iterator[tuple[Supervisor, Supervisor]]:
    for number, day in enumerate(giver.days):
        rest = [*giver.days[:number], *giver.days[number + 1 :]]
        if given := _started_from(day, taker.base):
            if len(taker.days) < problem.parameters.days_per_week:
                yield Supervisor(giver.base, rest), Supervisor(taker.base, [*taker.days, given])
            for at, theirs in enumerate(taker.days):
                if returned := _started_from(theirs, giver.base):
                    kept = [*taker.days[:at], *taker.days[at + 1 :]]
                    yield Supervisor(giver.base, [*rest, returned]), Supervisor(taker.base, [*kept, given])
        for village in day.visits:
            helper = Supervisor(taker.base, list(taker.days))
            if add_visit(problem, helper, village):
                shorter = with_visits(problem, day, Counter(day.visits) - Counter([village]))
                yield Supervisor(giver.base, [*rest, shorter] if shorter.visits else rest), helper


def _started_from(day: Day, base: int) -> Day | None:
    """The same loop from another of its villages."""
    if base not in day.route:
        return None
    at = day.route.index(base)
    return Day((*day.route[at:], *day.route[:at]), day.visits)
