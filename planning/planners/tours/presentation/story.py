"""What the picked tours mean for one place."""

import numpy as np

from geodata.language.messages import tr, trn
from geodata.wording import counted, joined, people_words, walk_words
from planning.contract.description import View
from planning.contract.people import inhabited, population_words
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.evaluate import left_out
from planning.planners.tours.fronts.picks import shortlist
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.presentation.itinerary import duration
from planning.planners.tours.problem import ToursProblem


def story(problem: ToursProblem, plan: ToursPlan, view: View, place: int) -> list[str]:
    circuits = circuits_in(problem, plan, view)
    lines = []
    for circuit in circuits:
        tour = f"the tour of {circuit.area.name}" if len(circuits) > 1 else "the tour"
        if place in circuit.stops:
            lines += _at_stop(problem, circuit, place, tour)
        elif place in circuit.planned:
            lines.append(f"It is a stop of {tour}, but the unit cannot drive here.")
    if place >= len(problem.people):
        return [*lines, *problem.served.facility_story(place)] or [_at_facility(problem, circuits, place)]
    if place in problem.served:
        return [*(lines or [tr("It needs no visit.")]), problem.served.reason(place)]
    if left := next((left for left in left_out(problem, circuits) if left.village == place), None):
        lines += [f"It is left out, with {population_words(problem.places, place)}.", left.reason]
    for circuit in (circuit for circuit in circuits if place in circuit.villages):
        row = int(np.searchsorted(circuit.villages, place))
        goes_to = int(circuit.goes_to[row])
        if place not in circuit.stops:
            if not inhabited(problem.places)[place]:
                lines.append("Nobody lives here.")
            elif circuit.covered[row]:
                visited = circuit.stops[circuit.first :]
                kind = f"stop {visited.index(goes_to) + 1}" if goes_to in visited else "a facility"
                walk = walk_words(problem.travel, circuit.villages[row], goes_to)
                lines.append(f"People walk {walk} to {problem.names[goes_to]} ({kind}).")
            if len(circuits) > 1:
                lines.append(f"It belongs to {circuit.area.name}.")
        tours = shortlist(circuit.costs, problem.parameters.levels).tolist()
        if len(tours) > 1 and place != circuit.stops[0]:
            stopping = sum(problem.places.ids[place] in circuit.area.front[index].stops for index in tours)
            lines.append(f"It is a stop on {stopping:,} of the {len(tours):,} tours that best suit your limits.")
    return lines or ["Nobody lives here."]


def _at_stop(problem: ToursProblem, circuit: Circuit, place: int, tour: str) -> list[str]:
    position = circuit.stops.index(place)
    lines = [f"It is the depot, where {tour} starts and ends."]
    if position < circuit.first:
        return lines
    if position:
        before = circuit.loop[circuit.loop.index(place) - 1]
        drive = f"{duration(problem.travel.hours[before, place])} from {problem.names[before]}"
        lines = [f"It is stop {position + 1 - circuit.first} of {circuit.visits} on {tour}, {drive}."]
    people = people_words(circuit.stop_people[position])
    lines.append(f"The unit stays {duration(circuit.stay_hours[position])} for {people}.")
    coming = float(circuit.stop_attendance[position])
    lines.append(trn("Expect about {count:,.0f} patient.", "Expect about {count:,.0f} patients.", coming))
    visitors = circuit.villages[circuit.covered & (circuit.goes_to == place) & (circuit.villages != place)]
    if len(visitors):
        lines.append(f"People walk here from {joined([problem.names[village] for village in visitors], most=5)}.")
    return lines


def _at_facility(problem: ToursProblem, circuits: list[Circuit], place: int) -> str:
    if not problem.parameters.count_facilities:
        return 'It plays no part in the tours. Switch on "Existing facilities serve people too" to count it.'
    served = [village for each in circuits for village in each.villages[each.covered & (each.goes_to == place)]]
    if not served:
        return "Nobody within the walking limit has this facility as their nearest care."
    people = people_words(problem.people[served].sum())
    return f"It is the nearest care for {people} in {counted(len(served), 'village')}."
