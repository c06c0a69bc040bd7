"""What the plan means for one place, and for one doctor."""

from itertools import groupby

import numpy as np
import pandas as pd

from geodata.language.messages import join, tr, trn
from geodata.wording import counted, joined, people_words, villages_words
from planning.contract.description import Sheet, Table
from planning.contract.people import population_words
from planning.planners.doctors.month.driving import Driving, driving_of
from planning.planners.doctors.month.patterns import WEEK, WEEKS
from planning.planners.doctors.month.time_names import capital, doctor_name, when
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of
from planning.planners.doctors.presentation.describe import calendar, layers
from planning.planners.doctors.problem import Problem


def story(problem: Problem, plan: DoctorsPlan, place: int) -> list[str]:
    months = months_of(problem.places, plan)
    if place >= len(problem.visits):
        return [*_base_story(problem, months, place), *problem.served.facility_story(place)]
    lines = []
    for doctor, month in enumerate(months):
        if pattern := month.patterns.get(place):
            km = problem.roads.drive_km[month.base, place]
            away = f"{km:,.0f} km away" if np.isfinite(km) else "but the road is cut"
            lines.append(f"The doctor comes {when(pattern)}.")
            lines.append(f"It is always {doctor_name(doctor)}, from {problem.labels[month.base]}, {away}.")
    if place in problem.served:
        return [*(lines or [tr("It needs no visit.")]), problem.served.reason(place)]
    if not lines:
        lines = ["No doctor comes here.", *(left.reason for left in problem.unserved if left.village == place)]
    people = population_words(problem.places, place)
    return [*lines, f"This village of {people} is due {counted(problem.visits[place], 'half-day')} a month."]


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
            return ["No doctor is based here, because you ruled it out."]
        cut_off = [] if base in problem.bases else ["It has no road to a village that is due a visit."]
        return ["No doctor is based here.", *cut_off]
    villages = list({village for doctor in doctors for village in months[doctor].patterns})
    km = driving_of(problem, [months[doctor] for doctor in doctors]).km.sum()
    people = people_words(problem.places.population[villages].sum())
    return [
        f"The base of {joined([doctor_name(doctor) for doctor in doctors])}.",
        f"It serves {counted(len(villages), 'village')} with {people}, for {km:,.0f} km of driving a month.",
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
                times = when(sum(1 << first + step for step in steps)).rpartition(",")[0]
                lines.append((capital(times), problem.labels[village], km[steps[0]], minutes[steps[0]]))
        if lines:
            lines.append(("Then back to base", problem.labels[month.base], km[-1], minutes[-1]))
        rows += [(first // WEEK + 1, *line) for line in lines]
    columns = ["Week", "When", "Where", "Drive there (km)", "Drive there (minutes)"]
    return Table("Itinerary", pd.DataFrame(rows, columns=columns))
