"""A month of visits as a map, calendars, tables and a chart."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from geodata.language.messages import compose, join, tr, tr_later, trn
from geodata.wording import people_words, villages_words
from planning.contract.columns import column_named
from planning.contract.description import Calendar, Cell, Chart, Choice, Description, Item, Layer, Role, Table, View
from planning.contract.people import inhabited, villages_and_people
from planning.contract.weekdays import day_name
from planning.planners.doctors.month.clock import Clock, clock_of
from planning.planners.doctors.month.driving import Driving, driving_of
from planning.planners.doctors.month.patterns import MONTH, WEEK, WEEKS
from planning.planners.doctors.month.time_names import (
    capital,
    doctor_name,
    doctors_words,
    half_days_words,
    short_half_days,
    week_names,
    when,
)
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of
from planning.planners.doctors.presentation.warnings import warnings_of
from planning.planners.doctors.presentation.work import NOTICEABLE_MINUTES
from planning.planners.doctors.problem import VISITS_COLUMN, Problem

ALL = "all"
_MOST_BARS = 15
_KM, _HALF_DAYS = tr_later("Driving (km a month)"), tr_later("Workload (half-days a month)")


def describe(problem: Problem, plan: DoctorsPlan, view: View) -> Description:
    months = months_of(problem.places, plan)
    driving = driving_of(problem, months)
    names = [doctor_name(doctor) for doctor in range(len(months))]
    week = _choice(view, "week", tr("Week"), tr("Whole month"), week_names())
    titles = [join(", ", [name, problem.labels[month.base]]) for name, month in zip(names, months, strict=True)]
    doctor = _choice(view, "doctor", tr("Doctor"), tr("All doctors"), titles)
    weeks = range(WEEKS) if week.value == ALL else [int(week.value) - 1]
    doctors = range(len(months)) if doctor.value == ALL else [int(doctor.value) - 1]
    clocks = [clock_of(problem, month) for month in months]
    workloads, warnings = _workloads(problem, months, driving, clocks), list(warnings_of(problem, driving, clocks))
    nobody = problem.served.is_everybody and not any(month.half_days for month in months)
    return Description(
        headline=problem.served.needless_headline if nobody else _headline(months, driving),
        layers=layers(problem, months, driving, doctors, weeks),
        groups=tuple(names),
        tables=(
            Table(tr("Doctors"), workloads),
            Table(tr("When the doctor comes"), _visits(problem, months)),
            *problem.served.tables(),
        ),
        shading=problem.served.shading(),
        charts=tuple(_charts(workloads)) if months else (),
        calendars=tuple(calendar(problem, months[number], number) for number in doctors),
        choices=(week, doctor),
        notes=(*problem.served.notes(), *_notes(problem, months)),
        warnings=tuple(words for words, _ in warnings),
        suggestions=tuple(remedy for _, remedy in warnings if remedy),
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
            km = problem.roads.drive_km[loop[:-1], loop[1:]].sum()
            length = tr("{km:,.0f} km", km=km) if np.isfinite(km) else tr("road cut")
            in_weeks = sorted(set(numbers))
            times = trn("week {weeks}", "weeks {weeks}", len(in_weeks), weeks=", ".join(map(str, in_weeks)))
            note = compose("{doctor}, {weeks}: {length}", doctor=name, weeks=times, length=length)
            routes.append(Item(loop, doctor, note=note))
        visited = dict.fromkeys(v for week in weeks for v in month.cells[week * WEEK : (week + 1) * WEEK] if v != FREE)
        for order, village in enumerate(visited, start=1):
            label = str(order) if len(weeks) == len(doctors) == 1 else ""
            stops.append(Item((village,), doctor, label, join(": ", [name, when(month.patterns[village])])))
    staff = Counter(months[doctor].base for doctor in doctors if months[doctor].half_days)
    bases = [
        Item((base,), None, str(n), tr("Base of {doctors}", doctors=doctors_words(n))) for base, n in staff.items()
    ]
    legend = tr("Routes in week {number}", number=weeks[0] + 1) if len(weeks) == 1 else tr("Routes in the month")
    return (
        Layer(Role.ROUTE, legend, tuple(routes)),
        Layer(Role.STOP, tr("Village, in its doctor's colour"), tuple(stops)),
        Layer(Role.BASE, tr("Base, with its number of doctors"), tuple(bases)),
    )


def calendar(problem: Problem, month: Month, doctor: int) -> Calendar:
    shades, clock = {village: shade for shade, village in enumerate(month.patterns)}, clock_of(problem, month)

    def cell(slot: int) -> Cell:
        if (village := month.cells[slot]) == FREE:
            return Cell()
        words, lost = problem.labels[village], clock.lost_minutes[slot]
        if slot in clock.eaten:
            words = tr("{village} (mostly driving)", village=words)
        elif lost >= NOTICEABLE_MINUTES:
            words = tr("{village} ({minutes:,.0f} min less)", village=words, minutes=lost)
        return Cell(words, shades[village])

    rows = tuple(tuple(map(cell, range(at, at + WEEK))) for at in range(0, MONTH, WEEK))
    title = trn(
        "{doctor}, from {base}: {count:,.0f} half-day for {people}",
        "{doctor}, from {base}: {count:,.0f} half-days for {people}",
        month.half_days,
        doctor=doctor_name(doctor),
        base=problem.labels[month.base],
        people=people_words(problem.places.population[list(month.patterns)].sum()),
    )
    return Calendar(title, week_names(), short_half_days(), rows)


def _choice(view: View, key: str, label: str, everything: str, names: Sequence[str]) -> Choice:
    options = {ALL: everything} | {str(number): name for number, name in enumerate(names, start=1)}
    return Choice(key, label, options, view[key] if view.get(key) in options else ALL)


def _headline(months: Sequence[Month], driving: Driving) -> str:
    working = [month for month in months if month.half_days]
    if not working:
        return tr("No doctor is sent out: no village is both due a visit and within reach")
    villages = len({village for month in working for village in month.patterns})
    return trn(
        "{count:,.0f} doctor from {bases} visits {villages}, driving {km:,.0f} km a month",
        "{count:,.0f} doctors from {bases} visit {villages}, driving {km:,.0f} km a month",
        len(working),
        bases=trn("{count:,.0f} base", "{count:,.0f} bases", len({month.base for month in working})),
        villages=villages_words(villages),
        km=driving.km.sum(),
    )


def _workloads(problem: Problem, months: Sequence[Month], driving: Driving, clocks: Sequence[Clock]) -> pd.DataFrame:
    people = problem.places.population
    weeks: dict[str, object] = {
        tr("Week {number} (km)", number=week + 1): driving.km_by_week[:, week].round(1) for week in range(WEEKS)
    }
    return pd.DataFrame(
        {
            tr("Doctor"): [doctor_name(doctor) for doctor in range(len(months))],
            tr("Base"): [problem.labels[month.base] for month in months],
            tr("Villages"): [len(month.patterns) for month in months],
            tr("People"): [round(people[list(month.patterns)].sum()) for month in months],
            str(_HALF_DAYS): [month.half_days for month in months],
            str(_KM): driving.km_by_doctor.round(1),
            tr("Driving (hours a month)"): driving.hours.sum(axis=(1, 2)).round(1),
            tr("Longest midday drive (minutes)"): driving.midday_minutes.max(axis=1).round(),
            tr("Visits lost to driving (hours a month)"): [round(sum(clock.lost_minutes) / 60, 1) for clock in clocks],
            **weeks,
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
    return pd.DataFrame(
        rows, columns=[tr("Village"), tr("People"), tr("When"), tr("Half-days a month"), tr("Doctor"), tr("Base")]
    )


def _charts(workloads: pd.DataFrame) -> Iterator[Chart]:
    doctor, people, km, half_days = tr("Doctor"), tr("People"), str(_KM), str(_HALF_DAYS)
    if len(workloads) > _MOST_BARS:  # so many bars would not be legible beside the map
        rows = workloads[[doctor, half_days, km, people]].assign(value=(workloads.index + 1).astype(str))
        yield Chart("scatter", tr("Each doctor's driving and workload"), rows, km, half_days, people, selects="doctor")
        return
    names = [
        compose("{doctor}: {people}", doctor=name, people=people_words(count))
        for name, count in zip(workloads[doctor], workloads[people], strict=True)
    ]
    rows = pd.DataFrame({doctor: names, km: workloads[km]})
    yield Chart("bars", tr("Each doctor's people and driving"), rows, km, doctor)
    rows = workloads[[doctor, half_days]]
    yield Chart("bars", tr("Each doctor's workload"), rows, half_days, doctor, limit=(MONTH, tr("Full month")))


def _notes(problem: Problem, months: Sequence[Month]) -> Iterator[str]:
    parameters, staffing = problem.parameters, problem.staffing
    working, half_days = sum(month.half_days > 0 for month in months), int(problem.visits[problem.villages].sum())
    if parameters.doctors is None and staffing.at_least < working:
        yield tr(
            "{doctors} is the fewest found for these limits. It cannot be done with under {least}; "
            "set the number of doctors to try one in between.",
            doctors=doctors_words(working),
            least=staffing.at_least,
        )
    elif parameters.doctors is None and working > -(-half_days // MONTH):
        yield tr(
            "{half_days} would fill {months}, but {doctors} doctors are the fewest that can keep to the "
            "visiting patterns, the roads and the what-ifs.",
            half_days=half_days_words(half_days),
            months=trn("{count:,.0f} month", "{count:,.0f} months", -(-half_days // MONTH)),
            doctors=working,
        )
    elif parameters.doctors is not None and working < parameters.doctors:
        free = tr(
            "This plan leaves {free} of the {doctors} doctors free.",
            free=parameters.doctors - working,
            doctors=parameters.doctors,
        )
        advice = "" if parameters.even_workloads else tr("Choose even workloads to share the visits among all.")
        yield join(" ", [free, advice])
    if column_named(problem.places, "villages", VISITS_COLUMN):
        yield tr(
            'Where the column "{column}" is filled in, it sets the half-days instead of the population.',
            column=VISITS_COLUMN,
        )
    if exempt := np.flatnonzero((problem.visits == 0) & inhabited(problem.places) & ~problem.served.flags).tolist():
        villages = villages_and_people(problem.places, exempt)
        yield tr('The column "{column}" asks for no visit to {villages}.', column=VISITS_COLUMN, villages=villages)
    if not parameters.return_daily:
        yield tr(
            "Doctors leave their base on {first}, sleep in the villages and return on {last}.",
            first=day_name(0),
            last=day_name(4),
        )
