"""The tables and the chart that go with a plan."""

import math
from collections import defaultdict

import pandas as pd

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
    week = ["Riding (km)", "Visits (hours)", "Work (hours)"]
    columns = ["Supervisor", "Lives in", "Workers visited", "Days", *week, "Riding a day (km)", "Visits a day (hours)"]
    return Table("Supervisors' workloads", pd.DataFrame(rows, columns=columns))


def workload_chart(problem: ChwProblem, roster: Roster, workloads: list[Workload], chosen: int | None) -> Chart:
    shown, title = list(range(len(workloads))), "Each supervisor's week"
    if len(shown) > MOST_BARS:
        ranked = sorted(shown, key=lambda number: -workloads[number].hours)
        half = MOST_BARS // 2
        shown = [n for rank, n in enumerate(ranked) if rank < half or rank >= len(ranked) - half or n == chosen]
        title = f"The {half} longest and shortest weeks"
    names = supervisor_names(problem, roster)
    rows = [
        (names[number], work, round(hours, 1))
        for number in shown
        for work, hours in (("Visits", workloads[number].visit_hours), ("Riding", workloads[number].road_hours))
    ]
    full_week = problem.parameters.day_hours * problem.parameters.days_per_week
    frame = pd.DataFrame(rows, columns=["Supervisor", "Work", "Hours a week"])
    return Chart("bars", title, frame, x="Hours a week", y="Supervisor", colour="Work", limit=(full_week, "Full week"))


def days_table(problem: ChwProblem, roster: Roster, shown: list[int]) -> Table:
    rows = [
        (n + 1, day_number, route_words(problem, day), day.visit_count, _one(day.km(problem)), _one(day.hours(problem)))
        for n in shown
        for day_number, day in enumerate(roster.supervisors[n].days, start=1)
    ]
    columns = ["Supervisor", "Day", "Route (workers visited)", "Visits", "Riding (km)", "Work (hours)"]
    return Table("Daily rounds", pd.DataFrame(rows, columns=columns), days=("Day",))


def route_words(problem: ChwProblem, day: Day) -> str:
    stops = [
        f"{problem.names[village]} ({visits})" if visits else f"{'via ' if position else ''}{problem.names[village]}"
        for position, (village, visits) in enumerate(day.stops())
    ]
    return " → ".join([*stops, "home"]) if len(stops) > 1 else f"Stays in {''.join(stops)}"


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
    columns = ["Village", "Health workers", "People served", "People per worker", "Also serves", "Supervisor"]
    return Table("Health workers", pd.DataFrame(sorted(rows), columns=columns))


def villages_table(problem: ChwProblem, roster: Roster) -> Table:
    rows = []
    for village, name in enumerate(problem.names):
        facility_km = _one(problem.facility_km[village])
        if (home := roster.homes.get(village)) is not None:
            source, km = problem.names[home], _one(problem.travel.km[home, village])
        elif village in problem.served:
            source, km = problem.served[village].by, _one(problem.served[village].km)
        elif problem.empty[village]:
            source, km = "Nobody lives here", math.nan
        else:
            source, km = ("Not served", math.nan) if problem.underserved[village] else ("A facility", facility_km)
        rows.append((name, round(problem.people[village]), source, km, facility_km))
    columns = ["Village", "People", "Served from", "Walk (km)", "Nearest facility (km)"]
    return Table("Villages", pd.DataFrame(sorted(rows), columns=columns))


def itinerary(problem: ChwProblem, supervisor: Supervisor) -> Table:
    travel, rows = problem.travel, []
    for number, day in enumerate(supervisor.days, start=1):
        here = supervisor.base
        for position, (village, visits) in enumerate([*day.stops(), (supervisor.base, 0)]):
            if visits or village != here:
                task = f"Visit {visits} worker{'s' * (visits > 1)}" if visits else "Pass through"
                task = "Back home" if position == len(day.route) else task
                hours = travel.hours[here, village]
                minutes = round(60 * hours) if math.isfinite(hours) else math.nan
                stay = round(visits * problem.parameters.visit_hours, 2)
                rows.append((number, problem.names[village], task, _one(travel.drive_km[here, village]), minutes, stay))
            here = village
    columns = ["Day", "Village", "What to do", "Ride (km)", "Ride (minutes)", "Stay (hours)"]
    return Table("Itinerary", pd.DataFrame(rows, columns=columns))


def week_calendar(problem: ChwProblem, roster: Roster, number: int) -> Calendar:
    days = roster.supervisors[number].days
    cells = [Cell(", ".join(problem.names[v] for v, visits in day.stops() if visits), number) for day in days]
    cells += [Cell()] * (problem.parameters.days_per_week - len(days))
    labels = tuple(f"Day {day + 1}" for day in range(len(cells)))
    return Calendar("The week", (f"Supervisor {number + 1}",), labels, (tuple(cells),))


def visitors_of(roster: Roster) -> dict[int, dict[int, list[int]]]:
    """For each village, the supervisors who visit it and on which days, all counted from 0."""
    visitors: dict[int, dict[int, list[int]]] = defaultdict(dict)
    for number, supervisor in enumerate(roster.supervisors):
        for day_number, day in enumerate(supervisor.days):
            for village in day.visits:
                visitors[village].setdefault(number, []).append(day_number)
    return visitors


def _one(value: float) -> float:
    """To one decimal, and blank where there is no route."""
    return round(float(value), 1) if math.isfinite(value) else math.nan
