"""What a deployment means for one village or facility."""

import numpy as np

from geodata.language.messages import tr, trn
from geodata.wording import joined, people_words, villages_words
from planning.contract.currency import priced
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.presentation.tables import clinics_at, number_list, why_not_visited
from planning.planners.clinics.problem import Problem
from planning.planners.clinics.tally import Tally, tally_plan
from planning.planners.clinics.wording import consultations_words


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
    numbers = sorted({trip.clinic for trip in trips})
    clinics = trn("clinic {numbers}", "clinics {numbers}", len(numbers), numbers=number_list(numbers))
    depots = list(dict.fromkeys(problem.labels[trip.start] for trip in trips))
    once, twice = (tally.seen(times)[village] for times in (1, 2))
    care = {
        "consultations": consultations_words(tally.consultations[village]),
        "once": once,
        "people": people_words(problem.places.population[village]),
    }
    return [
        trn(
            "Visited on day {days}, by {clinics} from {depots}.",
            "Visited on days {days}, by {clinics} from {depots}.",
            len(days),
            days=number_list(days),
            clinics=clinics,
            depots=joined(depots, most=len(depots)),
        ),
        tr(
            "{consultations}: enough to see {once:,.0f} of its {people}, and {twice:,.0f} of them twice or more.",
            twice=twice,
            **care,
        )
        if twice >= 1
        else tr("{consultations}: enough to see {once:,.0f} of its {people}.", **care),
    ]


def _not_visited(tally: Tally, village: int) -> list[str]:
    problem = tally.problem
    sentences: list[str] = [tr("Not visited. {reason}", reason=why_not_visited(tally)[village])]
    nearest, walk_km = (part[village] for part in tally.nearest_visited)
    if np.isfinite(walk_km):
        days = tally.visit_days[int(nearest)]
        sentences.append(
            trn(
                "The nearest clinic stop is {village}, {km:,.1f} km away, on day {days}.",
                "The nearest clinic stop is {village}, {km:,.1f} km away, on days {days}.",
                len(days),
                village=problem.labels[nearest],
                km=walk_km,
                days=number_list(days),
            )
        )
    if np.isfinite(drives := problem.return_minutes[:, village]).any():
        facility = problem.labels[problem.depots[drives.argmin()]]
        sentences.append(
            trn(
                "The drive from {facility} and back takes {count:,.0f} minute.",
                "The drive from {facility} and back takes {count:,.0f} minutes.",
                drives.min(),
                facility=facility,
            )
        )
    return sentences


def _facility(tally: Tally, facility: int) -> list[str]:
    problem = tally.problem
    if problem.barred[facility] and facility not in tally.depots:
        return [tr("You chose to have no depot here.")]
    cost = priced(problem.fixed_cost[facility], ",.10g")
    if facility not in tally.depots:
        reach = problem.in_reach[np.searchsorted(problem.depots, facility)] & problem.eligible
        unvisited = int((reach & (tally.visits == 0)).sum())
        villages = villages_words(int(reach.sum()))
        return [
            tr("Not a depot in this plan. Opening it costs {cost}.", cost=cost),
            tr(
                "A clinic from here could reach {villages} within a day, {unvisited:,} of them not visited now.",
                villages=villages,
                unvisited=unvisited,
            )
            if unvisited
            else tr("A clinic from here could reach {villages} within a day.", villages=villages),
        ]
    if not (clinics := clinics_at(tally, facility)):
        return [tr("An open depot, at a cost of {cost}, that no clinic works from.", cost=cost)]
    loops = [trip for trip in tally.trips if trip.start == facility and trip.stops]
    moves = [trip for trip in tally.trips if not trip.stops and facility in (trip.start, trip.end)]
    return [
        trn(
            "The depot of clinic {numbers}, at a cost of {cost}.",
            "The depot of clinics {numbers}, at a cost of {cost}.",
            len(clinics),
            numbers=number_list(clinics),
            cost=cost,
        ),
        trn(
            "{count:,.0f} clinic day from here, for {consultations} in {villages}.",
            "{count:,.0f} clinic days from here, for {consultations} in {villages}.",
            len(loops),
            consultations=consultations_words(sum(sum(trip.patients) for trip in loops)),
            villages=villages_words(len({stop for trip in loops for stop in trip.stops})),
        ),
        *(
            tr(
                "{trip}: moves from {start} to {end}.",
                trip=trip.title,
                start=problem.labels[trip.start],
                end=problem.labels[trip.end],
            )
            for trip in moves
        ),
    ]
