"""What a unit takes into the field: its map layers and its itinerary."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import pandas as pd

from geodata.wording import counted, people_words
from planning.contract.description import Item, Layer, Role, Sheet, Table, View
from planning.planners.tours.circuits import Circuit, circuits_in
from planning.planners.tours.plan import ToursPlan
from planning.planners.tours.problem import ToursProblem


def sheets(problem: ToursProblem, plan: ToursPlan, view: View) -> list[Sheet]:
    return [
        Sheet(
            f"Mobile unit: {circuit.area.name}",
            f"{counted(len(circuit.stops), 'stop')} from {problem.names[circuit.stops[0]]}, "
            f"for {people_words(circuit.stop_people.sum())}. {circuit.drive_km:,.0f} km of driving, "
            f"and {circuit.patient_hours:,.1f} of {problem.parameters.period_hours:,g} hours with patients.",
            layers(problem, [circuit]),
            itinerary(problem, [circuit]),
        )
        for circuit in circuits_in(problem, plan, view)
    ]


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
            routes.append(Item(circuit.loop, group, note=f"{circuit.area.name}: {circuit.drive_km:,.0f} km"))
        stays = zip(circuit.stops, circuit.stop_people.tolist(), circuit.stay_hours.tolist(), strict=True)
        for number, (stop, people, hours) in enumerate(stays, start=1):
            note = f"Stop {number}: {duration(hours)} for {people_words(people)}"
            (stops if number > 1 else depots).append(Item((stop,), group, str(number), note))
            radii.append(Item((stop,), group))
        trips = (column[near].tolist() for column in (circuit.villages, circuit.goes_to, circuit.walk_km))
        for village, place, km in zip(*trips, strict=True):
            if village != place:
                walks.append(Item((village, place), group, note=f"{km:,.1f} km on foot to {problem.names[place]}"))
            if place >= len(problem.people) and place != circuit.stops[0]:
                facilities.add(place)
    radii += [Item((place,)) for place in sorted(facilities)]
    limit = problem.parameters.walk_km
    found = (
        Layer(Role.RADIUS, f"{limit:,g} km in a straight line", tuple(radii), radius_km=limit),
        Layer(Role.ASSIGNMENT, "Who walks where", tuple(walks)),
        Layer(Role.ROUTE, "Tour", tuple(routes)),
        Layer(Role.STOP, "Stop, in order", tuple(stops)),
        Layer(Role.BASE, "Depot", tuple(depots)),
    )
    return tuple(layer for layer in found if layer.items)


def itinerary(problem: ToursProblem, circuits: Sequence[Circuit]) -> Table:
    rows: list[dict[str, Any]] = []
    travel = problem.travel
    for circuit in circuits:
        unit = {"Area": circuit.area.name} if len(circuits) > 1 else {}
        visitors: dict[int, list[str]] = {}
        near = circuit.covered & (circuit.villages != circuit.goes_to) & (problem.people[circuit.villages] > 0)
        for village, place in zip(circuit.villages[near].tolist(), circuit.goes_to[near].tolist(), strict=True):
            visitors.setdefault(place, []).append(problem.names[village])
        clock, stays = 0.0, circuit.stay_hours.tolist()
        visits = circuit.loop if len(circuit.stops) > 1 else circuit.stops
        for position, (start, stop) in enumerate(pairwise((visits[0], *visits))):
            home = position == len(circuit.stops)
            clock += travel.hours[start, stop]
            rows.append(
                unit
                | {
                    "Stop": "Back" if home else str(position + 1),
                    "Place": problem.names[stop],
                    "Drive (km)": round(float(travel.drive_km[start, stop]), 1),
                    "Drive (minutes)": round(60 * float(travel.hours[start, stop])),
                    "Arrive (working hour)": round(float(clock), 1),
                    "Stay with patients (minutes)": 0 if home else round(60 * stays[position]),
                    "People": 0 if home else round(float(circuit.stop_people[position])),
                    "Also walking here": "" if home else ", ".join(visitors.get(stop, ())),
                }
            )
            clock += 0 if home else problem.setup_hours + stays[position]
    return Table("Itinerary", pd.DataFrame(rows))


def duration(hours: float) -> str:
    whole, minutes = divmod(round(60 * hours), 60)
    return f"{whole:,} h {minutes:02} min" if whole else f"{minutes} min"
