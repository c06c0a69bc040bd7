"""The tables and the chart that go with a plan."""

import math
from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from geodata.language.messages import join, tr, trn
from planning.contract.description import Calendar, Cell, Chart, Table
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Day, Roster, Supervisor
from planning.planners.chw.workload import Workload

MOST_BARS = 14  # more do not fit beside the map with their names


def supervisor_names(problem: ChwProblem, roster: Roster) -> tuple[str, ...]:
    return tuple(f"{n} · {problem.names[each.base]}" for n, each in enumerate(roster.supervisors, start=1))


def workload_table(problem: ChwProblem, roster: Roster, workloads: list[Workload]) -> Table:
    rows = [
        (
            number,
            problem.names[supervisor.base],
            work.visits,
            work.days,
            *(round(value, 1) for value in (work.km, work.visit_hours, work.hours)),
            *(round(value / max(work.days, 1), 1) for value in (work.km, work.visit_hours)),
        )
        for number, (supervisor, work) in enumerate(zip(roster.supervisors, workloads, strict=True), start=1)
    ]
    week = [tr("Riding (km)"), tr("Visits (hours)"), tr("Work (hours)")]
    columns = [
        tr("Supervisor"),
        tr("Lives in"),
        tr("Workers visited"),
        tr("Days"),
        *week,
        tr("Riding a day (km)"),
        tr("Visits a day (hours)"),
    ]
    return Table(tr("Supervisors' workloads"), _frame(rows, columns))


def workload_chart(problem: ChwProblem, roster: Roster, workloads: list[Workload], chosen: int | None) -> Chart:
    shown, title = list(range(len(workloads))), tr("Each supervisor's week")
    if len(shown) > MOST_BARS:
        ranked = sorted(shown, key=lambda number: -workloads[number].hours)
        half = MOST_BARS // 2
        shown = [n for rank, n in enumerate(ranked) if rank < half or rank >= len(ranked) - half or n == chosen]
        title = tr("The {count} longest and shortest weeks", count=half)
    names = supervisor_names(problem, roster)
    rows = [
        (names[number], work, round(hours, 1))
        for number in shown
        for work, hours in ((tr("Visits"), workloads[number].visit_hours), (tr("Riding"), workloads[number].road_hours))
    ]
    full_week = problem.parameters.day_hours * problem.parameters.days_per_week
    frame = _frame(rows, [tr("Supervisor"), tr("Work"), tr("Hours a week")])
    who, part, length = frame.columns
    return Chart("bars", title, frame, x=length, y=who, colour=part, limit=(full_week, tr("Full week")))


def days_table(problem: ChwProblem, roster: Roster, shown: list[int]) -> Table:
    rows = [
        (n + 1, day_number, route_words(problem, day), day.visit_count, _one(day.km(problem)), _one(day.hours(problem)))
        for n in shown
        for day_number, day in enumerate(roster.supervisors[n].days, start=1)
    ]
    columns = [
        tr("Supervisor"),
        tr("Day"),
        tr("Route (workers visited)"),
        tr("Visits"),
        tr("Riding (km)"),
        tr("Work (hours)"),
    ]
    return Table(tr("Daily rounds"), _frame(rows, columns), days=(tr("Day"),))


def route_words(problem: ChwProblem, day: Day) -> str:
    def stop_words(position: int, village: int, visits: int) -> str:
        name = problem.names[village]
        if visits:
            return f"{name} ({visits})"
        return tr("via {village}", village=name) if position else name

    stops = [stop_words(position, *stop) for position, stop in enumerate(day.stops())]
    if len(stops) > 1:
        return tr("{stops} → home", stops=join(" → ", stops))
    return tr("Stays in {village}", village=join("", stops))


def workers_table(problem: ChwProblem, roster: Roster) -> Table:
    names, loads = problem.names, roster.loads(problem)
    others: dict[int, list[str]] = defaultdict(list)
    for village, home in roster.homes.items():
        if village != home:
            others[home].append(names[village])
    visitors = visitors_of(roster)
    rows = [
        (
            names[home],
            workers,
            round(loads.get(home, 0)),
            round(loads.get(home, 0) / workers),
            ", ".join(sorted(others[home])),
            ", ".join(str(number + 1) for number in visitors[home]),
        )
        for home, workers in roster.workers.items()
    ]
    columns = [
        tr("Village"),
        tr("Health workers"),
        tr("People served"),
        tr("People per worker"),
        tr("Also serves"),
        tr("Supervisor"),
    ]
    return Table(tr("Health workers"), _frame(sorted(rows), columns))


def villages_table(problem: ChwProblem, roster: Roster) -> Table:
    rows = []
    for village, name in enumerate(problem.names):
        facility_km = _one(problem.facility_km[village])
        if (home := roster.homes.get(village)) is not None:
            source, km = problem.names[home], _one(problem.travel.km[home, village])
        elif village in problem.served:
            source, km = problem.served[village].by, _one(problem.served[village].km)
        elif problem.empty[village]:
            source, km = tr("Nobody lives here"), math.nan
        else:
            source, km = (
                (tr("Not served"), math.nan) if problem.underserved[village] else (tr("A facility"), facility_km)
            )
        rows.append((name, round(problem.people[village]), source, km, facility_km))
    columns = [tr("Village"), tr("People"), tr("Served from"), tr("Walk (km)"), tr("Nearest facility (km)")]
    return Table(tr("Villages"), _frame(sorted(rows), columns))


def itinerary(problem: ChwProblem, supervisor: Supervisor) -> Table:
    travel, rows = problem.travel, []
    for number, day in enumerate(supervisor.days, start=1):
        here = supervisor.base
        for position, (village, visits) in enumerate([*day.stops(), (supervisor.base, 0)]):
            if visits or village != here:
                task = trn("Visit {count} worker", "Visit {count} workers", visits) if visits else tr("Pass through")
                task = tr("Back home") if position == len(day.route) else task
                hours = travel.hours[here, village]
                minutes = round(60 * hours) if math.isfinite(hours) else math.nan
                stay = round(visits * problem.parameters.visit_hours, 2)
                rows.append((number, problem.names[village], task, _one(travel.drive_km[here, village]), minutes, stay))
            here = village
    columns = [tr("Day"), tr("Village"), tr("What to do"), tr("Ride (km)"), tr("Ride (minutes)"), tr("Stay (hours)")]
    return Table(tr("Itinerary"), _frame(rows, columns))


def week_calendar(problem: ChwProblem, roster: Roster, number: int) -> Calendar:
    days = roster.supervisors[number].days
    cells = [Cell(", ".join(problem.names[v] for v, visits in day.stops() if visits), number) for day in days]
    cells += [Cell()] * (problem.parameters.days_per_week - len(days))
    labels = tuple(tr("Day {number}", number=day + 1) for day in range(len(cells)))
    return Calendar(tr("The week"), (tr("Supervisor {number}", number=number + 1),), labels, (tuple(cells),))


def visitors_of(roster: Roster) -> dict[int, dict[int, list[int]]]:
    """For each village, the supervisors who visit it and on which days, all counted from 0."""
    visitors: dict[int, dict[int, list[int]]] = defaultdict(dict)
    for number, supervisor in enumerate(roster.supervisors):
        for day_number, day in enumerate(supervisor.days):
            for village in day.visits:
                visitors[village].setdefault(number, []).append(day_number)
    return visitors


def _frame(rows: Sequence[Sequence[object]], columns: Sequence[str]) -> pd.DataFrame:
    """In the reader's language."""
    cells = [[str(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    return pd.DataFrame(cells, columns=list(map(str, columns)))


def _one(value: float) -> float:
    """To one decimal, and blank where there is no route."""
    return round(float(value), 1) if math.isfinite(value) else math.nan
