"""Check a month of visits against every rule, and work out its figures."""

from collections.abc import Iterator, Sequence

import numpy as np

from geodata.language.messages import tr
from geodata.wording import joined
from planning.contract.description import View
from planning.contract.evaluation import Breach, Evaluation, Figure, Service, Unserved
from planning.contract.weekdays import day_name
from planning.contract.what_ifs import broken
from planning.planners.doctors.month.clock import is_eaten, lost_minutes
from planning.planners.doctors.month.driving import Driving, driving_of
from planning.planners.doctors.month.patterns import MONTH, WEEK, WEEKS, allowed_patterns
from planning.planners.doctors.month.time_names import (
    DAYS,
    RULES,
    doctor_name,
    doctors_words,
    half_days_words,
    weeks_in_words,
    when,
)
from planning.planners.doctors.plan import FREE, DoctorsPlan, Month, months_of
from planning.planners.doctors.problem import BASE, Problem


def evaluate(problem: Problem, plan: DoctorsPlan, view: View) -> Evaluation:
    """The periodic location routing problem of Savaşer (2017), MSc thesis, Bilkent University.

    Minimise the kilometres driven in a month of 4 weeks of 10 half-days, subject to these rules:

    - At most `doctors` doctors work, from at most `bases` facilities, each from one. Locks hold.
    - A doctor drives from the base through the week's villages in order, and back: every day, if `return_daily`.
    - A village that has care already, such as one within `facility_km` of a facility, gets no visit.
    - Every other village that a permitted base can reach has one doctor, whose visits form a pattern allowed
      for its size. With `whole_days`, a run of two half-days starts in the morning.
    - No drive from a morning's village to that afternoon's takes longer than `max_midday_minutes`.
    - No drive at all takes longer than `max_drive_minutes`.
    - With `even_workloads`, every doctor works, and for about as many half-days as the others in the same area.
    """
    months = months_of(problem.places, plan)
    driving = driving_of(problem, months)
    cut = list(_cut_routes(problem, months, driving))
    too_long = list(_long_drives(problem, driving))
    breaches = [*cut, *_long_middays(problem, months, driving), *too_long, *_wrong_visits(problem, months)]
    breaches += [
        Breach(
            tr(
                "The month of {doctor} is not {weeks} weeks of {half_days} half-days.",
                doctor=doctor_name(number),
                weeks=WEEKS,
                half_days=WEEK,
            )
        )
        for number, doctor in enumerate(plan.doctors)
        if [len(week) for week in doctor.weeks] != [WEEK] * WEEKS
    ]
    breaches += _wrong_bases(problem, months)
    # How many doctors suffice, and their even share, move with the roads. That is no news where roads are cut.
    cut_or_slow = cut or too_long
    if not cut_or_slow or problem.parameters.doctors is not None:
        breaches += _too_many_doctors(problem, months)
    if not cut_or_slow:
        breaches += _uneven_workloads(problem, months)

    cells = np.array([month.cells for month in months], dtype=np.int64).ravel()
    half_days = np.bincount(cells[cells != FREE], minlength=len(problem.visits)).astype(np.float64)
    lost = {village for breach in cut for village in breach.villages}
    half_days[list(lost)] = 0
    unserved = {left.village: left for left in problem.unserved if not half_days[left.village]}
    for village in problem.villages[half_days[problem.villages] == 0].tolist():
        unserved[village] = Unserved(
            village, tr("Its doctor's road is cut.") if village in lost else tr("It has no doctor.")
        )
    return Evaluation(
        objective=float(driving.km.sum()),
        figures=(*_figures(problem, months, driving, half_days > 0), *problem.served.figures()),
        service=Service(
            tr("Doctor's visits"), tr("half-days a month"), "higher", np.where(half_days > 0, half_days, np.nan)
        ),
        breaches=tuple(breaches),
        unserved=tuple(unserved.values()),
        tie_break=sum(month.half_days > 0 for month in months),
    )


def _figures(problem: Problem, months: Sequence[Month], driving: Driving, seen: np.ndarray) -> tuple[Figure, ...]:
    working = [month for month in months if month.half_days]
    loads = [month.half_days for month in working] or [0]
    people = problem.places.population
    km, missed = driving.km_by_doctor, (problem.visits > 0) & ~seen
    lost = lost_minutes(problem, months, driving)
    lost_hours, eaten = float(lost.sum()) / 60, int(is_eaten(problem, lost).sum())
    most_people = max((float(people[list(month.patterns)].sum()) for month in working), default=0)
    return (
        Figure("km", tr("Driving a month"), float(km.sum()), tr("km"), better="lower", main=True),
        Figure("doctors", tr("Doctors"), len(working), better="lower", main=True),
        Figure("bases", tr("Bases"), len({month.base for month in working}), main=True),
        Figure("people", tr("People visited"), float(people[seen].sum()), better="higher", main=True),
        Figure("busy", tr("Half-days filled"), sum(loads) / (MONTH * len(loads)), share=True, main=True),
        Figure("villages", tr("Villages visited"), int(seen.sum()), better="higher"),
        Figure("people_unserved", tr("People not visited"), float(people[missed].sum()), better="lower"),
        Figure("half_days", tr("Half-days of visits a month"), sum(loads)),
        Figure(
            "hours", tr("Time driving a month"), float(driving.hours.sum()), tr("hours"), decimals=1, better="lower"
        ),
        Figure("most_km", tr("Most driving by one doctor"), float(km.max(initial=0)), tr("km"), better="lower"),
        Figure("most_half_days", tr("Heaviest workload"), max(loads), tr("half-days"), better="lower"),
        Figure("least_half_days", tr("Lightest workload"), min(loads), tr("half-days")),
        Figure(
            "midday_minutes",
            tr("Longest midday drive"),
            float(driving.midday_minutes.max(initial=0)),
            tr("minutes"),
            better="lower",
        ),
        Figure(
            "drive_minutes",
            tr("Longest drive"),
            60 * float(driving.hours.max(initial=0)),
            tr("minutes"),
            better="lower",
        ),
        Figure("lost_hours", tr("Visiting time lost to driving"), lost_hours, tr("hours"), decimals=1, better="lower"),
        Figure("eaten_half_days", tr("Half-days mostly spent driving"), eaten, better="lower"),
        Figure("most_people", tr("Most people for one doctor"), most_people, better="lower"),
    )


def _cut_routes(problem: Problem, months: Sequence[Month], driving: Driving) -> Iterator[Breach]:
    km, labels = problem.roads.drive_km, problem.labels
    for doctor in np.flatnonzero(driving.cut.any(axis=(1, 2))).tolist():
        month, (trips, steps) = months[doctor], np.nonzero(driving.cut[doctor])
        starts, ends = driving.paths[doctor, trips, steps].tolist(), driving.paths[doctor, trips, steps + 1].tolist()
        lost = [v for v in month.patterns if not np.isfinite(km[month.base, v] + km[v, month.base])]
        lost = lost or sorted(set(ends) - {month.base})
        weeks = sorted(set((trips * problem.trip // WEEK).tolist()))
        yield Breach(
            tr(
                "The route of {doctor} is cut ({weeks}): there is no road from {start} to {end}. "
                "The doctor cannot get to {villages}.",
                doctor=doctor_name(doctor),
                weeks=weeks_in_words(weeks),
                start=labels[starts[0]],
                end=labels[ends[0]],
                villages=joined([labels[v] for v in lost]),
            ),
            tuple(lost),
        )


def _long_middays(problem: Problem, months: Sequence[Month], driving: Driving) -> Iterator[Breach]:
    drives: dict[tuple[int, int, int], list[int]] = {}
    for doctor, day in np.argwhere(driving.midday_minutes > 60 * problem.staffing.midday_hours).tolist():
        cells = months[doctor].cells
        drives.setdefault((doctor, cells[2 * day], cells[2 * day + 1]), []).append(day)
    for (doctor, start, end), days in drives.items():
        weeks = weeks_in_words(sorted({day // DAYS for day in days}))
        yield Breach(
            tr(
                "{doctor} drives {minutes:,.0f} minutes from {start} to {end} at midday on {day} ({weeks}), "
                "and the limit is {limit:,.10g}.",
                doctor=doctor_name(doctor),
                minutes=driving.midday_minutes[doctor, days[0]],
                start=problem.labels[start],
                end=problem.labels[end],
                day=day_name(days[0] % DAYS),
                weeks=weeks,
                limit=problem.parameters.max_midday_minutes,
            ),
            (end,),
        )


def _long_drives(problem: Problem, driving: Driving) -> Iterator[Breach]:
    if (limit := problem.parameters.max_drive_minutes) is None:
        return
    drives = {
        (doctor, *driving.paths[doctor, trip, step : step + 2].tolist()): 60 * float(driving.hours[doctor, trip, step])
        for doctor, trip, step in np.argwhere(driving.hours > limit / 60 + 1e-9).tolist()
    }
    for (doctor, start, end), minutes in drives.items():
        yield Breach(
            tr(
                "{doctor} drives {minutes:,.0f} minutes from {start} to {end}, and the limit is {limit:,.10g}.",
                doctor=doctor_name(doctor),
                minutes=minutes,
                start=problem.labels[start],
                end=problem.labels[end],
                limit=limit,
            ),
            (end if end < len(problem.visits) else start,),
        )


def _wrong_visits(problem: Problem, months: Sequence[Month]) -> Iterator[Breach]:
    doctors: dict[int, list[int]] = {}
    for doctor, month in enumerate(months):
        for village in month.patterns:
            doctors.setdefault(village, []).append(doctor)
    visits = problem.visits.tolist()
    for village, (doctor, *others) in doctors.items():
        pattern, due = months[doctor].patterns[village], visits[village]
        if not others and pattern in allowed_patterns(due, problem.parameters.whole_days):
            continue
        name = problem.labels[village]
        if village in problem.served:
            yield problem.served.needless_visit(village, name)
        elif others:
            names = joined([doctor_name(each) for each in (doctor, *others)])
            yield Breach(tr("{village} must have one doctor, and has {doctors}.", village=name, doctors=names))
        elif pattern.bit_count() != due:
            given = half_days_words(pattern.bit_count())
            words = tr("{village} gets {half_days} a month, and is due {due}.", village=name, half_days=given, due=due)
            yield Breach(words, (village,) if pattern.bit_count() < due else ())
        elif pattern in allowed_patterns(due):
            yield Breach(
                tr(
                    "The visits to {village} ({when}) straddle a night, and only whole days are allowed.",
                    village=name,
                    when=when(pattern),
                )
            )
        else:
            yield Breach(
                tr(
                    "The visits to {village} ({when}) should be {rule}.",
                    village=name,
                    when=when(pattern),
                    rule=RULES[due],
                )
            )
    if missed := [village for village in problem.villages.tolist() if village not in doctors]:
        names = joined([problem.labels[village] for village in missed])
        yield Breach(tr("No doctor visits {villages}.", villages=names), tuple(missed))


def _wrong_bases(problem: Problem, months: Sequence[Month]) -> Iterator[Breach]:
    used = {month.base for month in months if month.half_days}
    if len(used) > problem.most_bases:
        yield Breach(
            tr(
                "Doctors start from {used} hospitals, and the limit is {limit}.",
                used=len(used),
                limit=problem.most_bases,
            )
        )
    for base in sorted(set(problem.required) - used):
        yield broken(problem.places, (BASE, base, "must"))
    for base in sorted(used.intersection(problem.forbidden)):
        yield broken(problem.places, (BASE, base, "must_not"))


def _too_many_doctors(problem: Problem, months: Sequence[Month]) -> Iterator[Breach]:
    working = sum(month.half_days > 0 for month in months)
    if working > problem.doctors:
        values = {"doctors": doctors_words(working), "limit": problem.doctors}
        if problem.parameters.doctors or not problem.is_settled:
            yield Breach(tr("The plan has {doctors}, and the limit is {limit}.", **values))
        else:
            yield Breach(tr("The plan has {doctors}, and the fewest that suffice is {limit}.", **values))


def _uneven_workloads(problem: Problem, months: Sequence[Month]) -> Iterator[Breach]:
    working = sum(month.half_days > 0 for month in months)
    if working < problem.least_doctors:
        yield Breach(
            tr(
                "Even workloads share the visits among {doctors} doctors, and {working} have any.",
                doctors=problem.least_doctors,
                working=working,
            )
        )
    for doctor, month in enumerate(months):
        least, most = problem.workloads(month.base)
        if month.half_days and not least <= month.half_days <= most:
            yield Breach(
                tr(
                    "{doctor} works {half_days} a month, and an even workload is {least} to {most}.",
                    doctor=doctor_name(doctor),
                    half_days=half_days_words(month.half_days),
                    least=least,
                    most=most,
                )
            )
