"""What a unit takes into the field: its map layers and its itinerary."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geodata.language.messages import tr, trn
from geodata.wording import people_words
from planning.contract.description import Item, Layer, Role, Sheet, Table, View
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.presentation.work import work_days
from planning.planners.tours.problem import ToursProblem


def sheets(problem: ToursProblem, plan: ToursPlan, view: View) -> list[Sheet]:
    return [
        Sheet(
            tr("Mobile unit: {area}", area=circuit.name),
            _summary(problem, circuit),
            layers(problem, [circuit]),
            itinerary(problem, [circuit]),
            team=team,
        )
        for team, circuit in enumerate(circuits_in(problem, plan, view))
    ]


def _summary(problem: ToursProblem, circuit: Circuit) -> str:
    return tr(
        "{stops} from {depot}, for {people}. {km:,.0f} km of driving, and {hours:,.1f} of {period:,g} hours with "
        "patients.",
        stops=stops_words(circuit.visits),
        depot=problem.names[circuit.stops[0]],
        people=people_words(circuit.stop_people.sum()),
        km=circuit.drive_km,
        hours=circuit.patient_hours,
        period=problem.parameters.period_hours,
    )


def layers(problem: ToursProblem, circuits: Sequence[Circuit]) -> tuple[Layer, ...]:
    radii: list[Item] = []
    walks: list[Item] = []
    routes: list[Item] = []
    stops: list[Item] = []
    depots: list[Item] = []
    facilities: set[int] = set()
    for circuit in circuits:
        group, near = circuit.position, circuit.covered & (problem.people[circuit.villages] > 0)
        if len(circuit.stops) > 1:
            note = tr("{area}: {km:,.0f} km", area=circuit.name, km=circuit.drive_km)
            routes.append(Item(circuit.loop, group, note=note))
        stays = zip(circuit.stops, circuit.stop_people.tolist(), circuit.stay_hours.tolist(), strict=True)
        if circuit.first:
            depots.append(Item(circuit.stops[:1], group, note=tr("The depot, with no stop for patients")))
        for number, (stop, people, hours) in enumerate(list(stays)[circuit.first :], start=1):
            note = tr(
                "Stop {number}: {time} for {people}", number=number, time=duration(hours), people=people_words(people)
            )
            (depots if stop == circuit.stops[0] else stops).append(Item((stop,), group, str(number), note))
            radii.append(Item((stop,), group))
        trips = (column[near].tolist() for column in (circuit.villages, circuit.goes_to, circuit.walk_km))
        for village, place, km in zip(*trips, strict=True):
            if village != place:
                note = tr("{km:,.1f} km on foot to {place}", km=km, place=problem.names[place])
                walks.append(Item((village, place), group, note=note))
            if place >= len(problem.people) and place != circuit.stops[0]:
                facilities.add(place)
    radii += [Item((place,)) for place in sorted(facilities)]
    limit = problem.parameters.walk_km
    found = (
        Layer(Role.RADIUS, tr("{km:,g} km in a straight line", km=limit), tuple(radii), radius_km=limit),
        Layer(Role.ASSIGNMENT, tr("Who walks where"), tuple(walks)),
        Layer(Role.ROUTE, tr("Tour"), tuple(routes)),
        Layer(Role.STOP, tr("Stop, in order"), tuple(stops)),
        Layer(Role.BASE, tr("Depot"), tuple(depots)),
    )
    return tuple(layer for layer in found if layer.items)


def itinerary(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    """A row for each stop of each day, and for each drive to where the night is spent."""
    rows: list[dict[str, Any]] = []
    arrive, leave, day_header = tr("Arrive"), tr("Leave"), tr("Day")
    for circuit in circuits:
        unit: dict[str, Any] = {tr("Area"): str(circuit.name)} if len(circuits) > 1 else {}
        for day in work_days(problem, circuit):
            for stop, call in zip(day.stops, circuit.timetable[day.day], strict=True):
                number = str(call.position + 1 - circuit.first) if call.care else stop.task or tr("Back")
                visitors = (problem.names[v] for v in stop.villages if v != stop.place and problem.people[v])
                rows.append(
                    unit
                    | {
                        day_header: day.day + 1,
                        tr("Stop"): number,
                        tr("Place"): problem.names[stop.place],
                        tr("Drive (km)"): round(stop.km, 1),
                        tr("Drive (minutes)"): np.round(stop.drive_minutes),
                        arrive: np.round(stop.arrive),
                        leave: np.round(stop.leave),
                        tr("Stay with patients (minutes)"): round(60 * call.hours),
                        tr("People"): round(float(circuit.stop_people[call.position])) * call.care,
                        tr("Patients to expect"): round(stop.patients or 0),
                        tr("Also walking here"): ", ".join(visitors),
                    }
                )
    return Table(tr("Itinerary"), pd.DataFrame(rows), clock=(arrive, leave), days=(day_header,))


def duration(hours: float) -> str:
    whole, minutes = divmod(round(60 * hours), 60)
    if whole:
        return tr("{hours:,} h {minutes:02} min", hours=whole, minutes=minutes)
    return tr("{minutes} min", minutes=minutes)


def stops_words(count: int) -> str:
    return trn("{count:,.0f} stop", "{count:,.0f} stops", count)
