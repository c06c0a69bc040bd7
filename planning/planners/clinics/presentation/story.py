"""What a deployment means for one village or facility."""

import numpy as np

from geodata.language.messages import tr
from geodata.wording import counted, people_words
from planning.contract.currency import priced
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.presentation.tables import clinics_at, day_list, number_list, why_not_visited
from planning.planners.clinics.problem import Problem
from planning.planners.clinics.tally import Tally, tally_plan


def story(problem: Problem, plan: ClinicsPlan, place: int) -> list[str]:
    tally = tally_plan(problem, plan)
    if place >= problem.village_count:
        return [*_facility(tally, place), *problem.served.facility_story(place)]
    if place in problem.served and place not in tally.visit_days:
        return [tr("It needs no visit."), problem.served.reason(place)]
    return _visited(tally, place) if place in tally.visit_days else _not_visited(tally, place)


def _visited(tally: Tally, village: int) -> list[str]:
    problem, days = tally.problem, tally.visit_days[village]
    trips = [trip for trip in tally.trips if village in trip.stops and trip.passable]
    clinics = number_list("clinic", sorted({trip.clinic for trip in trips}))
    depots = " and ".join(dict.fromkeys(problem.labels[trip.start] for trip in trips))
    once, twice = (tally.seen(times)[village] for times in (1, 2))
    return [
        f"Visited on {day_list(days)}, by {clinics} from {depots}.",
        f"{counted(tally.consultations[village], 'consultation')}: enough to see {once:,.0f} of its "
        f"{people_words(problem.places.population[village])}"
        + (f", and {twice:,.0f} of them twice or more." if twice >= 1 else "."),
    ]


def _not_visited(tally: Tally, village: int) -> list[str]:
    problem = tally.problem
    sentences = [f"Not visited. {why_not_visited(tally)[village]}"]
    nearest, walk_km = (part[village] for part in tally.nearest_visited)
    if np.isfinite(walk_km):
        days = day_list(tally.visit_days[int(nearest)])
        sentences.append(f"The nearest clinic stop is {problem.labels[nearest]}, {walk_km:,.1f} km away, on {days}.")
    if np.isfinite(drives := problem.return_minutes[:, village]).any():
        facility = problem.labels[problem.depots[drives.argmin()]]
        sentences.append(f"The drive from {facility} and back takes {counted(drives.min(), 'minute')}.")
    return sentences


def _facility(tally: Tally, facility: int) -> list[str]:
    problem = tally.problem
    if problem.barred[facility] and facility not in tally.depots:
        return ["You chose to have no depot here."]
    cost = priced(problem.fixed_cost[facility], ",.10g")
    if facility not in tally.depots:
        reach = problem.in_reach[np.searchsorted(problem.depots, facility)] & problem.eligible
        unvisited = int((reach & (tally.visits == 0)).sum())
        return [
            f"Not a depot in this plan. Opening it costs {cost}.",
            f"A clinic from here could reach {counted(int(reach.sum()), 'village')} within a day"
            + (f", {unvisited:,} of them not visited now." if unvisited else "."),
        ]
    if not (clinics := clinics_at(tally, facility)):
        return [f"An open depot, at a cost of {cost}, that no clinic works from."]
    loops = [trip for trip in tally.trips if trip.start == facility and trip.stops]
    moves = [trip for trip in tally.trips if not trip.stops and facility in (trip.start, trip.end)]
    return [
        f"The depot of {number_list('clinic', clinics)}, at a cost of {cost}.",
        f"{counted(len(loops), 'clinic day')} from here, for "
        f"{counted(sum(sum(trip.patients) for trip in loops), 'consultation')} in "
        f"{counted(len({stop for trip in loops for stop in trip.stops}), 'village')}.",
        *(f"{trip.title}: moves from {problem.labels[trip.start]} to {problem.labels[trip.end]}." for trip in moves),
    ]
