"""The rules that a plan breaks, each as a sentence with names."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from geodata.language.messages import tr, trn
from geodata.wording import listed
from planning.contract.currency import priced
from planning.contract.evaluation import Breach
from planning.planners.chw.problem import BASE, LOCK_ROLES, SLACK, ChwProblem
from planning.planners.chw.roster import Day, Roster
from planning.planners.chw.wording import supervisors_words, workers_words


def find_breaches(problem: ChwProblem, roster: Roster, cost: float) -> Iterator[Breach]:
    yield from _service_breaches(problem, roster)
    yield from _supervision_breaches(problem, roster)
    places, bases = problem.situation.places, roster.bases()
    for lock in problem.situation.locks:
        present = places.village_numbers[lock.place] in (bases if lock.role == BASE.key else roster.workers)
        if present != (lock.rule == "must"):
            yield Breach(tr("A what-if is not kept: {what_if}.", what_if=LOCK_ROLES[lock.role].phrase(lock, places)))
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
        yield Breach(
            tr("No health worker serves {villages}.", villages=listed([names[village] for village in left_out])),
            left_out,
        )
    for village in sorted({*roster.homes, *roster.workers}):
        if problem.empty[village]:
            yield Breach(tr("Nobody lives in {village}, so it gets no health worker.", village=names[village]))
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
            message = tr(
                "{village} is served from {home}, which has no health worker.", village=names[village], home=names[home]
            )
            yield Breach(message, (village,))
        elif not math.isfinite(km):
            message = tr("There is no way on foot from {home} to {village}.", home=names[home], village=names[village])
            yield Breach(message, (village,))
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
            yield Breach(
                tr("{village} is served from {home}, which is smaller.", village=names[village], home=names[home])
            )
    for home, people in roster.loads(problem).items():
        if 0 < (workers := roster.workers.get(home, 0)) < problem.workers_for(people):
            yield Breach(
                tr(
                    "{village} has {workers} for {people:,.0f} people, and needs {needed}.",
                    village=names[home],
                    workers=workers_words(workers),
                    people=people,
                    needed=problem.workers_for(people),
                )
            )


def _supervision_breaches(problem: ChwProblem, roster: Roster) -> Iterator[Breach]:
    names, limits = problem.names, problem.parameters
    served: dict[int, list[int]] = defaultdict(list)
    for village, home in roster.homes.items():
        served[home].append(village)

    def relying_on(homes: Iterable[int]) -> tuple[int, ...]:
        return tuple(village for home in homes for village in served[home])

    for base, count in roster.bases().items():
        if count > (workers := roster.workers.get(base, 0)):
            yield Breach(
                tr(
                    "{village} houses {supervisors} but has {workers}.",
                    village=names[base],
                    supervisors=supervisors_words(count),
                    workers=workers_words(workers),
                )
            )
        if count > problem.most_supervisors:
            yield Breach(
                tr(
                    "{village} houses {supervisors}, over the limit of {limit}.",
                    village=names[base],
                    supervisors=supervisors_words(count),
                    limit=problem.most_supervisors,
                )
            )
    for number, supervisor in enumerate(roster.supervisors, start=1):
        if len(supervisor.days) > limits.days_per_week:
            yield Breach(
                tr(
                    "Supervisor {number} ({base}) works {days} days a week, over the limit of {limit}.",
                    number=number,
                    base=names[supervisor.base],
                    days=len(supervisor.days),
                    limit=limits.days_per_week,
                )
            )
        for day_number, day in enumerate(supervisor.days, start=1):
            if fault := _day_fault(problem, supervisor.base, day):
                # Workers in the supervisor's own village can be seen whatever happens to the roads.
                away = [village for village in day.visits if village != supervisor.base]
                message = tr(
                    "Supervisor {number} ({base}), day {day}: {fault}.",
                    number=number,
                    base=names[supervisor.base],
                    day=day_number,
                    fault=fault,
                )
                yield Breach(message, relying_on(away))
    visits = roster.visits()
    for village in sorted({*visits, *roster.workers}):
        if visits[village] != (workers := roster.workers.get(village, 0)):
            yield Breach(
                trn(
                    "{village} has {workers} and gets {count:,.0f} visit a week.",
                    "{village} has {workers} and gets {count:,.0f} visits a week.",
                    visits[village],
                    village=names[village],
                    workers=workers_words(workers),
                ),
                () if visits[village] else relying_on([village]),
            )


def _day_fault(problem: ChwProblem, base: int, day: Day) -> str:
    names, limits, travel = problem.names, problem.parameters, problem.travel
    if day.route[:1] != (base,):
        return tr("the route does not start at home")
    if missed := [names[village] for village in day.visits if village not in day.route]:
        return tr("the route does not pass {villages}", villages=listed(missed))
    km, hours = day.km(problem), day.hours(problem)
    if not math.isfinite(km + hours):
        for start, end in zip(day.route, (*day.route[1:], base), strict=True):
            if not math.isfinite(travel.drive_km[start, end] + travel.hours[start, end]):
                return tr("there is no open road from {start} to {end}", start=names[start], end=names[end])
    if km > limits.max_route_km + SLACK:
        return tr("the route is {km:,.1f} km, over the limit of {limit:g} km", km=km, limit=limits.max_route_km)
    if hours > limits.day_hours + SLACK:
        return tr(
            "riding and visits take {hours:,.1f} hours, over the working day of {limit:g} hours",
            hours=hours,
            limit=limits.day_hours,
        )
    return ""
