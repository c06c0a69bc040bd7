"""What the picked tours mean for one place."""

import numpy as np

from geodata.language.messages import tr, trn
from geodata.wording import joined, people_words, villages_words, walk_words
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
        area = circuit.name if len(circuits) > 1 else ""
        if place in circuit.stops:
            lines += _at_stop(problem, circuit, place, area)
        elif place in circuit.planned and area:
            lines.append(tr("It is a stop of the tour of {area}, but the unit cannot drive here.", area=area))
        elif place in circuit.planned:
            lines.append(tr("It is a stop of the tour, but the unit cannot drive here."))
    if place >= len(problem.people):
        return [*lines, *problem.served.facility_story(place)] or [_at_facility(problem, circuits, place)]
    if place in problem.served:
        return [*(lines or [tr("It needs no visit.")]), problem.served.reason(place)]
    if left := next((left for left in left_out(problem, circuits) if left.village == place), None):
        lines += [tr("It is left out, with {people}.", people=population_words(problem.places, place)), left.reason]
    for circuit in (circuit for circuit in circuits if place in circuit.villages):
        row = int(np.searchsorted(circuit.villages, place))
        goes_to = int(circuit.goes_to[row])
        if place not in circuit.stops:
            if not inhabited(problem.places)[place]:
                lines.append(tr("Nobody lives here."))
            elif circuit.covered[row]:
                lines.append(_walk(problem, circuit, place, goes_to))
            if len(circuits) > 1:
                lines.append(tr("It belongs to {area}.", area=circuit.name))
        tours = shortlist(circuit.costs, problem.parameters.levels).tolist()
        if len(tours) > 1 and place != circuit.stops[0]:
            stopping = sum(problem.places.ids[place] in circuit.area.front[index].stops for index in tours)
            lines.append(
                tr(
                    "It is a stop on {stopping:,} of the {tours:,} tours that best suit your limits.",
                    stopping=stopping,
                    tours=len(tours),
                )
            )
    return lines or [tr("Nobody lives here.")]


def _walk(problem: ToursProblem, circuit: Circuit, village: int, goes_to: int) -> str:
    visited, name = circuit.stops[circuit.first :], problem.names[goes_to]
    walk = walk_words(problem.travel, village, goes_to)
    if goes_to not in visited:
        return tr("People walk {walk} to {place} (a facility).", walk=walk, place=name)
    return tr(
        "People walk {walk} to {place} (stop {number}).", walk=walk, place=name, number=visited.index(goes_to) + 1
    )


def _part_in_tour(problem: ToursProblem, circuit: Circuit, place: int, area: str) -> str:
    """`area` is empty where there is only one."""
    position = circuit.stops.index(place)
    if not position and area:
        return tr("It is the depot, where the tour of {area} starts and ends.", area=area)
    if not position:
        return tr("It is the depot, where the tour starts and ends.")
    before = circuit.loop[circuit.loop.index(place) - 1]
    values = {
        "number": position + 1 - circuit.first,
        "stops": circuit.visits,
        "time": duration(problem.travel.hours[before, place]),
        "before": problem.names[before],
    }
    if area:
        return tr("It is stop {number} of {stops} on the tour of {area}, {time} from {before}.", area=area, **values)
    return tr("It is stop {number} of {stops} on the tour, {time} from {before}.", **values)


def _at_stop(problem: ToursProblem, circuit: Circuit, place: int, area: str) -> list[str]:
    position = circuit.stops.index(place)
    lines = [_part_in_tour(problem, circuit, place, area)]
    if position < circuit.first:
        return lines
    people = people_words(circuit.stop_people[position])
    lines.append(tr("The unit stays {time} for {people}.", time=duration(circuit.stay_hours[position]), people=people))
    coming = float(circuit.stop_attendance[position])
    lines.append(trn("Expect about {count:,.0f} patient.", "Expect about {count:,.0f} patients.", coming))
    visitors = circuit.villages[circuit.covered & (circuit.goes_to == place) & (circuit.villages != place)]
    if len(visitors):
        names = joined([problem.names[village] for village in visitors], most=5)
        lines.append(tr("People walk here from {villages}.", villages=names))
    return lines


def _at_facility(problem: ToursProblem, circuits: list[Circuit], place: int) -> str:
    if not problem.parameters.count_facilities:
        return tr('It plays no part in the tours. Switch on "Existing facilities serve people too" to count it.')
    served = [village for each in circuits for village in each.villages[each.covered & (each.goes_to == place)]]
    if not served:
        return tr("Nobody within the walking limit has this facility as their nearest care.")
    people = people_words(problem.people[served].sum())
    return tr("It is the nearest care for {people} in {villages}.", people=people, villages=villages_words(len(served)))
