"""Tours that keep every rule but leave next to no time for patients, and what would help."""

import math
from collections.abc import Sequence

from geodata.language.messages import tr, trn
from geodata.wording import joined
from planning.planners.tours.circuits import Circuit
from planning.planners.tours.presentation.itinerary import duration, stops_words
from planning.planners.tours.problem import ToursProblem
from planning.toolkit.search import Remedy

LEAST_SHARE = 0.05  # of the working time
PATIENT_MINUTES, _LEAST_PATIENT_MINUTES = 5, 2  # a short consultation, and one that is too short to be any
_LEAST_STAY_HOURS = 10 / 60  # at the average stop: about two consultations
_BUSY_SHARE = 0.6  # of the working time, that a suggestion aims to spend on driving and setting up


def rushed(problem: ToursProblem, circuits: Sequence[Circuit]) -> list[Circuit]:
    """The tours with next to no time for the people who come to them."""
    least_hours = LEAST_SHARE * problem.parameters.period_hours
    return [
        circuit
        for circuit in circuits
        if circuit.stop_people.any() and circuit.patient_hours < max(least_hours, _LEAST_STAY_HOURS * circuit.visits)
    ]


def rushed_headline(circuits: Sequence[Circuit], short: Sequence[Circuit]) -> str:
    if len(circuits) == 1:
        stops, time = stops_words(short[0].visits), duration(short[0].patient_hours)
        return tr("A tour of {stops} leaves next to no time for patients: {time} in all", stops=stops, time=time)
    return trn(
        "{count} of the {units} units has next to no time for patients",
        "{count} of the {units} units have next to no time for patients",
        len(short),
        units=len(circuits),
    )


def rushed_warning(problem: ToursProblem, circuits: Sequence[Circuit], short: Sequence[Circuit]) -> str:
    worst = min(short, key=lambda circuit: circuit.patient_hours / circuit.visits)
    hours = worst.patient_hours / worst.visits
    stay = duration(hours) if hours >= 1 / 60 else tr("under 1 min")
    if len(circuits) > 1:
        areas = joined([circuit.name for circuit in short], most=3)
        return tr(
            "In {areas}, driving and setting up leave as little as {stay} a stop for patients.", areas=areas, stay=stay
        )
    return tr(
        "Driving and setting up take {hours:,.1f} of the {period:,g} hours, which leaves {stay} a stop.",
        hours=worst.busy_hours,
        period=problem.parameters.period_hours,
        stay=stay,
    )


def crowded(problem: ToursProblem, circuits: Sequence[Circuit]) -> tuple[str, list[Remedy]]:
    """A warning where working days are planned, and they cannot hold the patients to expect. Otherwise no words."""
    patients, hours = sum(each.attendance.sum() for each in circuits), sum(each.patient_hours for each in circuits)
    if not problem.parameters.days or 60 * hours >= _LEAST_PATIENT_MINUTES * patients or not hours:
        return "", []
    words = trn(
        "The {count:,.0f} patient to expect would get {minutes:,.1f} minutes.",
        "The {count:,.0f} patients to expect would get {minutes:,.1f} minutes each.",
        float(patients),
        minutes=float(60 * hours / patients),
    )
    wanted = math.ceil(len(circuits) * patients * PATIENT_MINUTES / 60 / hours)
    units = min(wanted, int(problem.may_stop.sum()), int(problem.parameters.settings()["units"].limits[1]))
    more = Remedy(label=tr("Try {units:,.0f} mobile units", units=units), changes={"units": units})
    return words, [more] if units > problem.units and not problem.named_areas else []


def more_time(problem: ToursProblem, circuits: Sequence[Circuit]) -> list[Remedy]:
    """More units, and a longer tour. Both are estimates from the tours in hand, so their labels say "Try"."""
    parameters, remedies = problem.parameters, []
    needed = [max(each.busy_hours / _BUSY_SHARE, each.busy_hours + len(each.stops) / 2) for each in circuits]
    settings = parameters.settings()
    units = max(parameters.units + 1, math.ceil(sum(needed) / parameters.period_hours))
    units = min(units, int(problem.may_stop.sum()), int(settings["units"].limits[1]))
    if units > parameters.units and not problem.named_areas:
        remedies.append(Remedy(label=tr("Try {units:,.0f} mobile units", units=units), changes={"units": units}))
    hours = parameters.period_hours * max(2, math.ceil(max(needed) / parameters.period_hours))
    if hours <= settings["period_hours"].limits[1]:
        remedies.append(
            Remedy(label=tr("Try a tour of {hours:,g} hours", hours=hours), changes={"period_hours": hours})
        )
    return remedies
