"""A month of visits as a map, calendars, tables and a chart."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from geodata.wording import counted
from planning.contract.columns import column_named
from planning.contract.description import Calendar, Cell, Chart, Choice, Description, Item, Layer, Role, Table, View
from planning.contract.people import inhabited, villages_and_people
from planning.planners.doctors.month.driving import Driving, driving_of
from planning.planners.doctors.month.patterns import MONTH, WEEK, WEEKS
from planning.planners.doctors.month.time_names import SHORT_HALF_DAYS, WEEK_NAMES, capital, doctor_name, when
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of
from planning.planners.doctors.problem import VISITS_COLUMN, Problem, thresholds
from planning.toolkit.search import Remedy

ALL = "all"
_MOST_BARS = 15
_LONG_MIDDAY_MINUTES = 120
_SHORTER_MIDDAYS = Remedy(
    label=f"Limit it to {_LONG_MIDDAY_MINUTES} minutes", changes={"max_midday_minutes": _LONG_MIDDAY_MINUTES}
)
_KM, _HALF_DAYS = "Driving (km a month)", "Workload (half-days a month)"


def describe(problem: Problem, plan: DoctorsPlan, view: View) -> Description:
    months = months_of(problem.places, plan)
    driving = driving_of(problem, months)
    names = [doctor_name(doctor) for doctor in range(len(months))]
    week = _choice(view, "week", "Week", "Whole month", WEEK_NAMES)
    titles = [f"{name}, {problem.labels[month.base]}" for name, month in zip(names, months, strict=True)]
    doctor = _choice(view, "doctor", "Doctor", "All doctors", titles)
    weeks = range(WEEKS) if week.value == ALL else [int(week.value) - 1]
    doctors = range(len(months)) if doctor.value == ALL else [int(doctor.value) - 1]
    workloads = _workloads(problem, months, driving)
    return Description(
        headline=_headline(months, driving),
        layers=layers(problem, months, driving, doctors, weeks),
        groups=tuple(names),
        tables=(Table("Doctors", workloads), Table("When the doctor comes", _visits(problem, months))),
        charts=tuple(_charts(workloads)) if months else (),
        calendars=tuple(calendar(problem, months[number], number) for number in doctors),
        choices=(week, doctor),
        notes=tuple(_notes(problem, months)),
        warnings=tuple(_warnings(problem, driving)),
        suggestions=(_SHORTER_MIDDAYS,) if _has_long_midday(problem, driving) else (),
    )


def layers(
    problem: Problem, months: Sequence[Month], driving: Driving, doctors: Sequence[int], weeks: Sequence[int]
) -> tuple[Layer, ...]:
    """The routes, villages and bases of some doctors in some weeks. One doctor's week has its stops numbered."""
    routes, stops = [], []
    for doctor in doctors:
        month, name = months[doctor], doctor_name(doctor)
        driven: dict[tuple[int, ...], list[int]] = {}
        for week in weeks:
            for loop in driving.routes(doctor, week):
                driven.setdefault(loop, []).append(week + 1)
        for loop, numbers in driven.items():
            km = problem.travel.drive_km[loop[:-1], loop[1:]].sum()
            length = f"{km:,.0f} km" if np.isfinite(km) else "road cut"
            in_weeks = sorted(set(numbers))
            times = f"week{'s' * (len(in_weeks) > 1)} {', '.join(map(str, in_weeks))}"
            routes.append(Item(loop, doctor, note=f"{name}, {times}: {length}"))
        visited = dict.fromkeys(v for week in weeks for v in month.cells[week * WEEK : (week + 1) * WEEK] if v != FREE)
        for order, village in enumerate(visited, start=1):
            label = str(order) if len(weeks) == len(doctors) == 1 else ""
            stops.append(Item((village,), doctor, label, f"{name}: {when(month.patterns[village])}"))
    staff = Counter(months[doctor].base for doctor in doctors if months[doctor].half_days)
    bases = [Item((base,), None, str(n), f"Base of {counted(n, 'doctor')}") for base, n in staff.items()]
    period = f"week {weeks[0] + 1}" if len(weeks) == 1 else "the month"
    return (
        Layer(Role.ROUTE, f"Routes in {period}", tuple(routes)),
        Layer(Role.STOP, "Village, in its doctor's colour", tuple(stops)),
        Layer(Role.BASE, "Base, with its number of doctors", tuple(bases)),
    )


def calendar(problem: Problem, month: Month, doctor: int) -> Calendar:
    cells = {village: Cell(problem.labels[village], shade) for shade, village in enumerate(month.patterns)}
    cells[FREE] = Cell()
    rows = tuple(tuple(cells[village] for village in month.cells[at : at + WEEK]) for at in range(0, MONTH, WEEK))
    return Calendar(f"{doctor_name(doctor)}, from {problem.labels[month.base]}", WEEK_NAMES, SHORT_HALF_DAYS, rows)


def _choice(view: View, key: str, label: str, everything: str, names: Sequence[str]) -> Choice:
    options = {ALL: everything} | {str(number): name for number, name in enumerate(names, start=1)}
    return Choice(key, label, options, view[key] if view.get(key) in options else ALL)


def _headline(months: Sequence[Month], driving: Driving) -> str:
    working = [month for month in months if month.half_days]
    if not working:
        return "No doctor is sent out: no village is both due a visit and within reach"
    villages = len({village for month in working for village in month.patterns})
    return (
        f"{counted(len(working), 'doctor')} from {counted(len({month.base for month in working}), 'base')} "
        f"visit{'s' * (len(working) == 1)} {counted(villages, 'village')}, driving {driving.km.sum():,.0f} km a month"
    )


def _workloads(problem: Problem, months: Sequence[Month], driving: Driving) -> pd.DataFrame:
    people = problem.places.population
    return pd.DataFrame(
        {
            "Doctor": [doctor_name(doctor) for doctor in range(len(months))],
            "Base": [problem.labels[month.base] for month in months],
            "Villages": [len(month.patterns) for month in months],
            "People": [round(people[list(month.patterns)].sum()) for month in months],
            _HALF_DAYS: [month.half_days for month in months],
            _KM: driving.km_by_doctor.round(1),
            "Driving (hours a month)": driving.hours.sum(axis=(1, 2)).round(1),
            "Longest midday drive (minutes)": driving.midday_minutes.max(axis=1).round(),
            **{f"{name} (km)": driving.km_by_week[:, week].round(1) for week, name in enumerate(WEEK_NAMES)},
        }
    )


def _visits(problem: Problem, months: Sequence[Month]) -> pd.DataFrame:
    labels, people = problem.labels, problem.places.population.round().astype(int).tolist()
    rows = [
        (labels[v], people[v], capital(when(pattern)), pattern.bit_count(), doctor_name(doctor), labels[month.base])
        for doctor, month in enumerate(months)
        for v, pattern in month.patterns.items()
    ]
    rows.sort(key=lambda row: row[0].casefold())
    return pd.DataFrame(rows, columns=["Village", "People", "When", "Half-days a month", "Doctor", "Base"])


def _charts(workloads: pd.DataFrame) -> Iterator[Chart]:
    if len(workloads) > _MOST_BARS:  # so many bars would not be legible beside the map
        rows = workloads[["Doctor", _HALF_DAYS, _KM, "Villages"]].assign(value=(workloads.index + 1).astype(str))
        yield Chart(
            "scatter", "Each doctor's driving and workload", rows, _KM, _HALF_DAYS, "Villages", selects="doctor"
        )
        return
    names = workloads["Doctor"] + " (" + workloads[_HALF_DAYS].astype(str) + " half-days)"
    rows = pd.DataFrame({"Doctor": names, _KM: workloads[_KM]})
    yield Chart("bars", "Each doctor's driving and workload", rows, _KM, "Doctor")
    rows = workloads[["Doctor", _HALF_DAYS]]
    yield Chart("bars", "Each doctor's workload", rows, _HALF_DAYS, "Doctor", limit=(MONTH, "Full month"))


def _notes(problem: Problem, months: Sequence[Month]) -> Iterator[str]:
    parameters, staffing = problem.parameters, problem.staffing
    working, half_days = sum(month.half_days > 0 for month in months), int(problem.visits[problem.villages].sum())
    if parameters.doctors is None and staffing.at_least < working:
        yield (
            f"{counted(working, 'doctor')} is the fewest found for these limits. It cannot be done with under "
            f"{staffing.at_least}; set the number of doctors to try one in between."
        )
    elif parameters.doctors is None and working > -(-half_days // MONTH):
        yield (
            f"{counted(half_days, 'half-day')} would fill {counted(-(-half_days // MONTH), 'month')}, but "
            f"{working} doctors are the fewest that can keep to the visiting patterns, the roads and the what-ifs."
        )
    elif parameters.doctors is not None and working < parameters.doctors:
        advice = "" if parameters.even_workloads else " Choose even workloads to share the visits among all."
        yield f"This plan leaves {parameters.doctors - working} of the {parameters.doctors} doctors free.{advice}"
    if column_named(problem.places, "villages", VISITS_COLUMN):
        yield f'Where the column "{VISITS_COLUMN}" is filled in, it sets the half-days instead of the population.'
    if exempt := np.flatnonzero((problem.visits == 0) & inhabited(problem.places)).tolist():
        yield f'The column "{VISITS_COLUMN}" asks for no visit to {villages_and_people(problem.places, exempt)}.'
    if not parameters.return_daily:
        yield "Doctors leave their base on Monday, sleep in the villages and return on Friday."


def _warnings(problem: Problem, driving: Driving) -> Iterator[str]:
    tops = thresholds(problem.parameters)
    if list(tops) != sorted(tops):
        yield "The population limits are not in rising order. Each village gets the fewest half-days that it fits."
    if unknown := int((problem.places.population_unknown & (problem.visits == 1)).sum()):
        villages = counted(unknown, "village")
        yield f"The plan gives one half-day each to {villages} of unknown population, which may be too little."
    if _has_long_midday(problem, driving):
        hours = driving.midday_minutes.max() / 60
        yield f"A midday drive takes {hours:,.1f} hours. To avoid that, set the longest midday drive."


def _has_long_midday(problem: Problem, driving: Driving) -> bool:
    longest = float(driving.midday_minutes.max(initial=0))
    return problem.parameters.max_midday_minutes is None and longest > _LONG_MIDDAY_MINUTES
