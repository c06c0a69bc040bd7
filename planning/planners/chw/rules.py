"""The rules that a plan breaks, each as a sentence with names."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from geodata.language.messages import tr
from geodata.wording import counted, listed
from planning.contract.currency import priced
from planning.contract.evaluation import Breach
from planning.planners.chw.problem import BASE, LOCK_ROLES, SLACK, ChwProblem
from planning.planners.chw.roster import Day, Roster


def find_breaches(problem: ChwProblem, roster: Roster, cost: float) -> Iterator[Breach]:
    yield from _service_breaches(problem, roster)
    yield from _supervision_breaches(problem, roster)
    places, bases = problem.situation.places, roster.bases()
    for lock in problem.situation.locks:
        present = places.village_numbers[lock.place] in (bases if lock.role == BASE.key else roster.workers)
        if present != (lock.rule == "must"):
            yield Breach(f"A what-if is not kept: {LOCK_ROLES[lock.role].phrase(lock, places)}.")
    if (budget := problem.parameters.budget) is not None and cost > budget + SLACK:
        yield Breach(
            tr(
                "The plan costs {cost} a week, which is over the budget of {budget}.",
                cost=priced(cost, ",.2f"),
                budget=priced(budget, ",.10g"),
            )
        )


def _service_breaches(problem: ChwProblem, roster: Roster) -> Iterator[Breach]:
    names, limits = problem.names, problem.parameters
    left_out = tuple(v for v in problem.underserved.nonzero()[0].tolist() if v not in roster.homes)
    if left_out and limits.budget is None:
        yield Breach(f"No health worker serves {listed([names[village] for village in left_out])}.", left_out)
    for village in sorted({*roster.homes, *roster.workers}):
        if problem.empty[village]:
            yield Breach(f"Nobody lives in {names[village]}, so it gets no health worker.")
        elif village in problem.served:
            yield Breach(tr("{village} has care from another plan, so it takes no part.", village=names[village]))
        elif not problem.underserved[village]:
            yield Breach(
                tr(
                    "{village} is within {limit} of a facility, so it takes no part.",
                    village=names[village],
                    limit=problem.facility_words,
                )
            )
    for village, home in roster.homes.items():
        km = problem.service_km[home, village]
        if home not in roster.workers:
            yield Breach(f"{names[village]} is served from {names[home]}, which has no health worker.", (village,))
        elif not math.isfinite(km):
            yield Breach(f"There is no way on foot from {names[home]} to {names[village]}.", (village,))
        elif km > limits.radius_km:
            message = tr(
                "{village} is {walk} from its health worker in {home}, over the walking limit of {limit}.",
                village=names[village],
                walk=problem.service_words(home, village),
                home=names[home],
                limit=problem.radius_words,
            )
            yield Breach(message, (village,))
        if problem.people[village] > problem.people[home]:
            yield Breach(f"{names[village]} is served from {names[home]}, which is smaller.")
    for home, people in roster.loads(problem).items():
        if 0 < (workers := roster.workers.get(home, 0)) < problem.workers_for(people):
            yield Breach(
                f"{names[home]} has {counted(workers, 'health worker')} for {people:,.0f} people, "
                f"and needs {problem.workers_for(people)}."
            )


def _supervision_breaches(problem: ChwProblem, roster: Roster) -> Iterator[Breach]:
    names, limits = problem.names, problem.parameters
    served: dict[int, list[int]] = defaultdict(list)
    for village, home in roster.homes.items():
        served[home].append(village)

    def relying_on(homes: Iterable[int]) -> tuple[int, ...]:
        return tuple(village for home in homes for village in served[home])

    for base, count in roster.bases().items():
        housed = f"{names[base]} houses {counted(count, 'supervisor')}"
        if count > (workers := roster.workers.get(base, 0)):
            yield Breach(f"{housed} but has {counted(workers, 'health worker')}.")
        if count > problem.most_supervisors:
            yield Breach(f"{housed}, over the limit of {problem.most_supervisors}.")
    for number, supervisor in enumerate(roster.supervisors, start=1):
        who = f"Supervisor {number} ({names[supervisor.base]})"
        if len(supervisor.days) > limits.days_per_week:
            yield Breach(f"{who} works {len(supervisor.days)} days a week, over the limit of {limits.days_per_week}.")
        for day_number, day in enumerate(supervisor.days, start=1):
            if fault := _day_fault(problem, supervisor.base, day):
                # Workers in the supervisor's own village can be seen whatever happens to the roads.
                away = [village for village in day.visits if village != supervisor.base]
                yield Breach(f"{who}, day {day_number}: {fault}.", relying_on(away))
    visits = roster.visits()
    for village in sorted({*visits, *roster.workers}):
        if visits[village] != (workers := roster.workers.get(village, 0)):
            yield Breach(
                f"{names[village]} has {counted(workers, 'health worker')} "
                f"and gets {counted(visits[village], 'visit')} a week.",
                () if visits[village] else relying_on([village]),
            )


def _day_fault(problem: ChwProblem, base: int, day: Day) -> str:
    names, limits, travel = problem.names, problem.parameters, problem.travel
    if day.route[:1] != (base,):
        return "the route does not start at home"
    if missed := [names[village] for village in day.visits if village not in day.route]:
        return f"the route does not pass {listed(missed)}"
    km, hours = day.km(problem), day.hours(problem)
    if not math.isfinite(km + hours):
        for start, end in zip(day.route, (*day.route[1:], base), strict=True):
            if not math.isfinite(travel.drive_km[start, end] + travel.hours[start, end]):
                return f"there is no open road from {names[start]} to {names[end]}"
    if km > limits.max_route_km + SLACK:
        return f"the route is {km:,.1f} km, over the limit of {limits.max_route_km:g} km"
    if hours > limits.day_hours + SLACK:
        return f"riding and visits take {hours:,.1f} hours, over the working day of {limits.day_hours:g} hours"
    return ""
