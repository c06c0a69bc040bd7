"""What the plan means for one place, and for one doctor."""

from itertools import groupby

import numpy as np
import pandas as pd

from geodata.language.messages import join, tr, trn
from geodata.wording import joined, people_words, villages_words
from planning.contract.description import Sheet, Table
from planning.contract.people import population_words
from planning.planners.doctors.month.driving import Driving, driving_of
from planning.planners.doctors.month.patterns import WEEK, WEEKS
from planning.planners.doctors.month.time_names import (
    capital,
    doctor_name,
    half_days_words,
    when,
    when_in_week,
)
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of
from planning.planners.doctors.presentation.describe import calendar, layers
from planning.planners.doctors.problem import Problem


def story(problem: Problem, plan: DoctorsPlan, place: int) -> list[str]:
    months = months_of(problem.places, plan)
    if place >= len(problem.visits):
        return [*_base_story(problem, months, place), *problem.served.facility_story(place)]
    lines: list[str] = []
    for doctor, month in enumerate(months):
        if pattern := month.patterns.get(place):
            km = problem.roads.drive_km[month.base, place]
            values = {"doctor": doctor_name(doctor), "base": problem.labels[month.base]}
            lines.append(tr("The doctor comes {when}.", when=when(pattern)))
            if np.isfinite(km):
                lines.append(tr("It is always {doctor}, from {base}, {km:,.0f} km away.", km=km, **values))
            else:
                lines.append(tr("It is always {doctor}, from {base}, but the road is cut.", **values))
    if place in problem.served:
        return [*(lines or [tr("It needs no visit.")]), problem.served.reason(place)]
    if not lines:
        lines = [tr("No doctor comes here."), *(left.reason for left in problem.unserved if left.village == place)]
    people = population_words(problem.places, place)
    due = half_days_words(int(problem.visits[place]))
    return [*lines, tr("This village of {people} is due {half_days} a month.", people=people, half_days=due)]


def sheets(problem: Problem, plan: DoctorsPlan) -> list[Sheet]:
    months = months_of(problem.places, plan)
    driving = driving_of(problem, months)
    km = driving.km_by_doctor
    return [
        Sheet(
            title=doctor_name(doctor),
            summary=_summary(problem, month, float(km[doctor])),
            layers=layers(problem, months, driving, [doctor], range(WEEKS)),
            itinerary=_itinerary(problem, month, driving, doctor),
            calendar=calendar(problem, month, doctor),
            team=doctor,
        )
        for doctor, month in enumerate(months)
        if month.half_days
    ]


def _summary(problem: Problem, month: Month, km: float) -> str:
    load = trn(
        "From {base}: {villages} with {people}, {count:,.0f} half-day and {km:,.0f} km a month.",
        "From {base}: {villages} with {people}, {count:,.0f} half-days and {km:,.0f} km a month.",
        month.half_days,
        base=problem.labels[month.base],
        villages=villages_words(len(month.patterns)),
        people=people_words(problem.places.population[list(month.patterns)].sum()),
        km=km,
    )
    daily = problem.parameters.return_daily
    return join(
        " ", [load, tr("Back at the base every evening.") if daily else tr("Back at the base at the end of each week.")]
    )


def _base_story(problem: Problem, months: list[Month], base: int) -> list[str]:
    doctors = [doctor for doctor, month in enumerate(months) if month.base == base and month.half_days]
    if not doctors:
        if base in problem.forbidden:
            return [tr("No doctor is based here, because you ruled it out.")]
        cut_off = [] if base in problem.bases else [tr("It has no road to a village that is due a visit.")]
        return [tr("No doctor is based here."), *cut_off]
    villages = list({village for doctor in doctors for village in months[doctor].patterns})
    km = driving_of(problem, [months[doctor] for doctor in doctors]).km.sum()
    people = people_words(problem.places.population[villages].sum())
    return [
        tr("The base of {doctors}.", doctors=joined([doctor_name(doctor) for doctor in doctors])),
        tr(
            "It serves {villages} with {people}, for {km:,.0f} km of driving a month.",
            villages=villages_words(len(villages)),
            people=people,
            km=km,
        ),
    ]


def _itinerary(problem: Problem, month: Month, driving: Driving, doctor: int) -> Table:
    """A line for each stay in a village, and for each drive back to the base."""
    rows = []
    for trip, first in enumerate(range(0, len(month.cells), problem.trip)):
        km, minutes = driving.km[doctor, trip].round(1), (60 * driving.hours[doctor, trip]).round()
        stays = groupby(range(problem.trip), key=month.cells[first : first + problem.trip].__getitem__)
        lines = []
        for village, run in stays:
            steps = list(run)
            if village != FREE:
                times = when_in_week(sum(1 << first % WEEK + step for step in steps))
                lines.append((capital(times), problem.labels[village], km[steps[0]], minutes[steps[0]]))
        if lines:
            lines.append((tr("Then back to base"), problem.labels[month.base], km[-1], minutes[-1]))
        rows += [(first // WEEK + 1, *line) for line in lines]
    columns = [tr("Week"), tr("When"), tr("Where"), tr("Drive there (km)"), tr("Drive there (minutes)")]
    return Table(tr("Itinerary"), pd.DataFrame(rows, columns=columns))
