"""What a plan means for one village or facility."""

import math

from geodata.language.messages import join, tr, trn
from geodata.wording import joined, people_words, villages_words, walk_words
from planning.contract.description import View
from planning.contract.people import population_words
from planning.planners.chw.evaluate import reason_left_out
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.presentation.tables import visitors_of
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster
from planning.planners.chw.wording import days_words
from planning.planners.chw.workload import workload_of


def story(problem: ChwProblem, plan: ChwPlan, view: View, place: int) -> list[str]:
    if place >= len(problem.people):
        return _facility_story(problem, place)
    roster, names = Roster.of(problem, plan), problem.names
    size = tr("{village} has {people}.", village=names[place], people=population_words(problem.situation.places, place))
    lines: list[str] = [join(" ", [size, _nearest_facility(problem, place)])]
    home = roster.homes.get(place)
    if problem.empty[place]:
        lines.append(tr("Nobody lives here, so it needs no health worker."))
    elif place in problem.served:
        lines.append(tr("It is served already, by {care}.", care=problem.served[place].by))
    elif not problem.underserved[place]:
        lines.append(tr("That is within {limit}, so it needs no health worker.", limit=problem.facility_words))
    elif home is None:
        lines.append(tr("It is not served. {reason}", reason=reason_left_out(problem, place)))
    elif not math.isfinite(problem.service_km[home, place]):
        lines.append(tr("It is served from {home}, but there is no way to walk here.", home=names[home]))
    elif home != place:
        walk = problem.service_words(home, place)
        lines.append(tr("It is served from {home}, {walk} away on foot.", home=names[home], walk=walk))
    if place in roster.workers:
        lines += _workers_story(problem, roster, place)
    for number, supervisor in enumerate(roster.supervisors, start=1):
        if supervisor.base == place:
            work = workload_of(problem, supervisor)
            lines.append(
                trn(
                    "Supervisor {number} lives here, and visits {count:,.0f} worker in {days} a week, "
                    "riding {km:,.0f} km.",
                    "Supervisor {number} lives here, and visits {count:,.0f} workers in {days} a week, "
                    "riding {km:,.0f} km.",
                    work.visits,
                    number=number,
                    days=days_words(work.days),
                    km=work.km,
                )
            )
    return lines


def _workers_story(problem: ChwProblem, roster: Roster, place: int) -> list[str]:
    visits = [
        trn(
            "Supervisor {number}, from {base}, visits on day {days}.",
            "Supervisor {number}, from {base}, visits on days {days}.",
            len(days),
            number=number + 1,
            base=problem.names[roster.supervisors[number].base],
            days=joined([str(day + 1) for day in days], most=len(days)),
        )
        for number, days in visitors_of(roster)[place].items()
    ]
    return [_who_lives_here(problem, roster, place), *(visits or [tr("No supervisor visits.")])]


def _who_lives_here(problem: ChwProblem, roster: Roster, place: int) -> str:
    workers = roster.workers[place]
    served = [problem.names[village] for village, home in roster.homes.items() if home == place and village != place]
    if roster.homes.get(place) == place:
        served.insert(0, tr("this village"))
    villages = joined(served, most=len(served))
    if served and (people := roster.loads(problem)[place]):
        return trn(
            "{count:,.0f} health worker lives here, for {people} in {villages}.",
            "{count:,.0f} health workers live here, for {people} in {villages}.",
            workers,
            people=people_words(people),
            villages=villages,
        )
    if served:
        return trn(
            "{count:,.0f} health worker lives here, for {villages}.",
            "{count:,.0f} health workers live here, for {villages}.",
            workers,
            villages=villages,
        )
    if place in roster.bases():
        return trn(
            "{count:,.0f} health worker lives here, with no village to serve: "
            "a supervisor can only live beside a worker.",
            "{count:,.0f} health workers live here, with no village to serve: "
            "a supervisor can only live beside a worker.",
            workers,
        )
    return trn(
        "{count:,.0f} health worker lives here, with no village to serve.",
        "{count:,.0f} health workers live here, with no village to serve.",
        workers,
    )


def _nearest_facility(problem: ChwProblem, village: int) -> str:
    places = problem.situation.places
    if places.facilities.empty:
        return tr("No facilities are loaded.")
    if not math.isfinite(problem.facility_km[village]):
        return tr("No facility can be reached from it.")
    nearest = int(problem.facility[village])
    walk = walk_words(problem.travel, village, nearest)
    return tr("The nearest facility is {facility}, {walk} away.", facility=places.names[nearest], walk=walk)


def _facility_story(problem: ChwProblem, place: int) -> list[str]:
    limit, name = problem.facility_words, problem.situation.places.names[place]
    if place in problem.situation.closed:
        return [tr("{facility} is not open, so it serves nobody.", facility=name)]
    near = problem.travel.flat_km[: len(problem.people), place] <= problem.parameters.facility_km
    if not near.any():
        return [tr("No village is within {limit} of {facility}.", limit=limit, facility=name)]
    return [
        tr(
            "{facility} is within {limit} of {villages} with {people}.",
            facility=name,
            limit=limit,
            villages=villages_words(int(near.sum())),
            people=people_words(problem.people[near].sum()),
        ),
        tr("They use the facility, and get no health worker."),
    ]
