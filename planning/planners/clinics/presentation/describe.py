"""A deployment for people: its map, calendar, budget and tables."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from geodata.language.messages import tr, tr_later, trn
from geodata.wording import people_words, villages_words
from planning.contract.currency import cost_heading, priced
from planning.contract.description import (
    Calendar,
    Cell,
    Chart,
    Choice,
    Description,
    Item,
    Layer,
    Role,
    Shading,
    Sheet,
    View,
)
from planning.planners.clinics.plan import ClinicsPlan
from planning.planners.clinics.presentation import tables
from planning.planners.clinics.presentation.warnings import warnings_of
from planning.planners.clinics.problem import Problem
from planning.planners.clinics.tally import Tally, Trip, tally_plan
from planning.planners.clinics.wording import consultations_words, patients_words

_SHADES = (
    tr_later("Village visited once"),
    tr_later("Village visited twice"),
    tr_later("Village visited 3 times"),
    tr_later("Village visited 4 times or more"),
)


def describe(problem: Problem, plan: ClinicsPlan, view: View) -> Description:
    tally = tally_plan(problem, plan)
    days = {"all": tr("All days")} | {
        str(day + 1): tr("Day {number}", number=day + 1) for day in range(_day_count(tally))
    }
    chosen = view["day"] if view.get("day") in days else "all"
    trips = [trip for trip in tally.trips if chosen in ("all", str(trip.day + 1))]
    spare = [Item((place,)) for place in problem.places.facility_numbers.values() if place not in tally.depots]
    layers = [Layer(Role.CANDIDATE, tr("Facility that is not a depot"), tuple(spare)), *_trip_layers(tally, trips)]
    if chosen != "all":
        layers.append(_stops(trips, tr("Stop on day {day}, in order", day=chosen)))
    layers.append(_depots(tally, tally.depots))
    warnings = list(warnings_of(tally))
    return Description(
        headline=_headline(tally),
        layers=tuple(layer for layer in layers if layer.items),
        groups=tuple(tr("Clinic {number}", number=number + 1) for number in range(len(tally.starts))),
        shading=_shading(tally),
        tables=(
            tables.schedule(tally, tally.trips),
            tables.visited(tally),
            tables.not_visited(tally),
            *problem.served.tables(),
            tables.depots(tally),
            tables.budget(tally),
            tables.clusters(tally),
        ),
        charts=(_budget_chart(tally), tables.continuity_chart(tally)),
        calendars=(_calendar(tally),),
        choices=(Choice("day", tr("Routes of"), days, chosen),),
        notes=problem.notes,
        warnings=tuple(words for words, _ in warnings),
        suggestions=tuple(remedy for _, remedy in warnings if remedy),
    )


def sheets(problem: Problem, plan: ClinicsPlan) -> list[Sheet]:
    """One for each clinic that has work."""
    tally, pages = tally_plan(problem, plan), []
    for clinic in sorted({trip.clinic for trip in tally.trips}):
        trips = [trip for trip in tally.trips if trip.clinic == clinic]
        villages = sorted({stop for trip in trips for stop in trip.stops})
        layers = (
            *_trip_layers(tally, trips),
            Layer(Role.STOP, tr("Clinic stop"), tuple(Item((village,), clinic) for village in villages)),
            _depots(tally, sorted({depot for trip in trips for depot in (trip.start, trip.end)})),
        )
        summary = tr(
            "Starts from {depot}. Visits {villages}, gives {consultations} and drives {km:,.0f} km.",
            depot=problem.labels[tally.starts[clinic]],
            villages=villages_words(len(villages)),
            consultations=consultations_words(sum(sum(trip.patients) for trip in trips)),
            km=sum(trip.km for trip in trips if trip.passable),
        )
        shown = tuple(layer for layer in layers if layer.items)
        title = tr("Clinic {number}", number=clinic + 1)
        pages.append(Sheet(title, summary, shown, tables.itinerary(tally, trips), team=clinic))
    return pages


def _shading(tally: Tally) -> Shading:
    """Grey is for the villages that need no visit, if there are any, and else for those that get none."""
    served, times = tally.problem.served, np.minimum(tally.visits, len(_SHADES))
    visited = _SHADES[: max(1, int(times.max(initial=0)))]
    if not served:
        return Shading(visited, tuple((times - 1).tolist()), tr("Village not visited"))
    classes = np.where(served.flags & (times == 0), -1, times)
    return Shading((tr("Far from care, and not visited"), *visited), tuple(classes.tolist()), served.legend)


def _headline(tally: Tally) -> str:
    served = tally.problem.served
    if not len(tally.visited):
        return served.needless_headline if served.is_everybody else tr("No village is visited")
    clinics, people = len({trip.clinic for trip in tally.trips}), float(tally.seen(1).sum())
    if served:
        return trn(
            "{count:,.0f} clinic sees {people}, in {visited:,.0f} of the {far:,.0f} villages far from care",
            "{count:,.0f} clinics see {people}, in {visited:,.0f} of the {far:,.0f} villages far from care",
            clinics,
            people=people_words(people),
            visited=int((~served.flags[tally.visited]).sum()),
            far=tally.problem.village_count - len(served),
        )
    return trn(
        "{count:,.0f} clinic from {depots} sees {people} in {visited:,} of {villages}",
        "{count:,.0f} clinics from {depots} see {people} in {visited:,} of {villages}",
        clinics,
        depots=trn("{count:,.0f} depot", "{count:,.0f} depots", len(tally.depots)),
        people=people_words(people),
        visited=len(tally.visited),
        villages=villages_words(tally.problem.village_count),
    )


def _day_count(tally: Tally) -> int:
    return max([tally.problem.parameters.days, *(trip.day + 1 for trip in tally.trips)])


def _trip_layers(tally: Tally, trips: Sequence[Trip]) -> tuple[Layer, Layer]:
    """Loops and moves. A trip that a clinic makes on several days is drawn once."""
    alike: dict[tuple[int, tuple[int, ...]], list[Trip]] = {}
    for trip in trips:
        alike.setdefault((trip.clinic, trip.places), []).append(trip)
    loops: list[Item] = []
    moves: list[Item] = []
    for (clinic, places), same in alike.items():
        note = trn(
            "Clinic {number}, day {days}: {route} ({length})",
            "Clinic {number}, days {days}: {route} ({length})",
            len(same),
            number=clinic + 1,
            days=tables.number_list([trip.day for trip in same]),
            route=tables.trip_words(tally, same[0]),
            length=tr("{km:,.0f} km", km=same[0].km) if same[0].passable else tr("cut"),
        )
        (loops if same[0].stops else moves).append(Item(places, clinic, note=note))
    return Layer(Role.ROUTE, tr("A clinic's route"), tuple(loops)), Layer(
        Role.MOVE, tr("Move to another depot"), tuple(moves)
    )


def _stops(trips: Sequence[Trip], name: str) -> Layer:
    items = (
        Item(
            (stop,),
            trip.clinic,
            str(order),
            tr("{trip}: {patients}", trip=trip.title, patients=patients_words(patients)),
        )
        for trip in trips
        for order, (stop, patients) in enumerate(zip(trip.stops, trip.patients, strict=True), start=1)
    )
    return Layer(Role.STOP, name, tuple(items))


def _depots(tally: Tally, depots: Iterable[int]) -> Layer:
    items = []
    for depot in depots:
        clinics = tables.clinics_at(tally, depot)
        note = tr("Depot with no clinic")
        if clinics:
            note = trn(
                "Depot of clinic {numbers}",
                "Depot of clinics {numbers}",
                len(clinics),
                numbers=tables.number_list(clinics),
            )
        items.append(Item((depot,), label=str(len(clinics)), note=note))
    return Layer(Role.BASE, tr("Depot, with its number of clinics"), tuple(items))


def _calendar(tally: Tally) -> Calendar:
    """Cells take their colour from the depot, so that a move shows as a change of colour."""
    labels, clinics, days = tally.problem.labels, range(len(tally.starts)), range(_day_count(tally))
    shade = {depot: number for number, depot in enumerate(tally.depots)}
    cells = {
        (trip.clinic, trip.day): Cell(tables.trip_words(tally, trip), shade.get(trip.start) if trip.stops else None)
        for trip in tally.trips
    }
    return Calendar(
        tr("Calendar"),
        tuple(
            tr("Clinic {number}, from {depot}", number=clinic + 1, depot=labels[tally.starts[clinic]])
            for clinic in clinics
        ),
        tuple(tr("Day {number}", number=day + 1) for day in days),
        tuple(tuple(cells.get((clinic, day), Cell(tr("Rest"))) for day in days) for clinic in clinics),
    )


def _budget_chart(tally: Tally) -> Chart:
    budget = tally.problem.parameters.budget
    parts, costs = tables.cost_parts(), [round(cost) for cost in tally.costs]
    cost = cost_heading(tr("Cost"))
    rows = pd.DataFrame({tr("Spent on"): [*parts, *[tr("All together")] * 3], cost: costs * 2, tr("Part"): parts * 2})
    limit = None if budget is None else (budget, tr("Budget {amount}", amount=priced(budget)))
    return Chart("bars", tr("Where the money goes"), rows, cost, tr("Spent on"), tr("Part"), limit)
