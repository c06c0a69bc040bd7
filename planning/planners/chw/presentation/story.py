"""What a plan means for one village or facility."""

import math

from geodata.language.messages import tr
from geodata.wording import counted, people_words, villages_words, walk_words
from planning.contract.description import View
from planning.contract.people import population_words
from planning.planners.chw.evaluate import reason_left_out
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.presentation.tables import visitors_of
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Roster
from planning.planners.chw.workload import workload_of


def story(problem: ChwProblem, plan: ChwPlan, view: View, place: int) -> list[str]:
    if place >= len(problem.people):
        return _facility_story(problem, place)
    roster, names = Roster.of(problem, plan), problem.names
    lines = [
        f"{names[place]} has {population_words(problem.situation.places, place)}. {_nearest_facility(problem, place)}"
    ]
    home = roster.homes.get(place)
    if problem.empty[place]:
        lines.append("Nobody lives here, so it needs no health worker.")
    elif place in problem.served:
        lines.append(tr("It is served already, by {care}.", care=problem.served[place].by))
    elif not problem.underserved[place]:
        lines.append(tr("That is within {limit}, so it needs no health worker.", limit=problem.facility_words))
    elif home is None:
        lines.append(f"It is not served. {reason_left_out(problem, place)}")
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
                f"Supervisor {number} lives here, and visits {counted(work.visits, 'worker')} in "
                f"{counted(work.days, 'day')} a week, riding {work.km:,.0f} km."
            )
    return lines


def _workers_story(problem: ChwProblem, roster: Roster, place: int) -> list[str]:
    names, workers = problem.names, roster.workers[place]
    served = [names[village] for village, home in roster.homes.items() if home == place and village != place]
    served = ["this village"] * (roster.homes.get(place) == place) + served
    line = f"{counted(workers, 'health worker')} {'lives' if workers == 1 else 'live'} here"
    if served and not roster.loads(problem)[place]:
        line += f", for {_and(served)}."
    elif served:
        line += f", for {_people(roster.loads(problem)[place])} in {_and(served)}."
    else:
        line += ", with no village to serve" + (
            ": a supervisor can only live beside a worker." if place in roster.bases() else "."
        )
    visits = [
        f"Supervisor {number + 1}, from {names[roster.supervisors[number].base]}, visits on "
        f"day{'s' * (len(days) > 1)} {_and([str(day + 1) for day in days])}."
        for number, days in visitors_of(roster)[place].items()
    ]
    return [line, *(visits or ["No supervisor visits."])]


def _nearest_facility(problem: ChwProblem, village: int) -> str:
    places = problem.situation.places
    if places.facilities.empty:
        return "No facilities are loaded."
    if not math.isfinite(problem.facility_km[village]):
        return "No facility can be reached from it."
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
        "They use the facility, and get no health worker.",
    ]


def _people(count: float) -> str:
    return counted(float(count), "person", "people")


def _and(words: list[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
