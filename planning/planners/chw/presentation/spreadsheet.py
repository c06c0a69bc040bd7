"""A plan as one spreadsheet, and back."""

import math
from collections import Counter
from dataclasses import dataclass

import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import compose, tr, tr_later
from planning.contract.description import View
from planning.contract.situation import find_place
from planning.planners.chw.plan import ChwPlan
from planning.planners.chw.problem import ChwProblem
from planning.planners.chw.roster import Day, Roster, Supervisor
from planning.planners.chw.solver.greedy import add_visit, supervise

COLUMNS = VILLAGE, WORKERS, HOME, SUPERVISOR, BASE, DAY = (
    tr_later("Village"),
    tr_later("Health workers"),
    tr_later("Served from"),
    tr_later("Supervisor"),
    tr_later("Supervisor lives in"),
    tr_later("Day"),
)
ROWS_HELP = tr_later(
    "List each village where health workers live, and how many. The other columns are optional: what you leave empty "
    "is filled in sensibly. To give a supervisor's rounds, list the villages of each day in the order ridden. "
    "A village that is visited on several days has a row for each, with the workers seen on that day."
)
MOST_WORKERS = 10_000  # in one row: more is a slip, such as a population in the wrong column


@dataclass(frozen=True)
class _Row:
    where: str
    village: int
    workers: int
    home: int | None
    supervisor: str
    base: int | None
    day: str


def to_rows(problem: ChwProblem, plan: ChwPlan, view: View) -> pd.DataFrame:
    roster, names = Roster.of(problem, plan), _labels(problem)
    homes = {village: names[home] for village, home in roster.homes.items()}
    rows: list[tuple[object, ...]] = [
        (names[village], visits, homes.pop(village, ""), str(number), names[supervisor.base], str(day_number))
        for number, supervisor in enumerate(roster.supervisors, start=1)
        for day_number, day in enumerate(supervisor.days, start=1)
        for position, (village, visits) in enumerate(day.stops())
        if visits or position
    ]
    for number, supervisor in enumerate(roster.supervisors, start=1):
        if not supervisor.days:
            rows.append((names[supervisor.base], 0, "", str(number), names[supervisor.base], ""))
    unvisited = Counter(roster.workers) - roster.visits()
    rows += [(names[v], unvisited[v], homes.get(v, ""), "", "", "") for v in sorted({*homes, *unvisited})]
    return pd.DataFrame(rows, columns=list(map(str, COLUMNS)))


def from_rows(problem: ChwProblem, rows: pd.DataFrame) -> ChwPlan:
    entries, faults = [], list[str]()
    labelled = {label: village for village, label in enumerate(_labels(problem))}
    headings: dict[str, str] = {column: str(column) for column in COLUMNS}
    for line, cells in rows.reindex(columns=list(headings.values()), fill_value="").fillna("").astype(str).iterrows():
        if any(text.strip() for text in cells):
            try:
                texts = {column: cells[heading].strip() for column, heading in headings.items()}
                entries.append(_read_row(problem, labelled, tr("Row {row}", row=line), texts))
            except InputError as error:
                faults += error.faults
    roster = Roster()
    for entry in entries:
        if entry.workers:
            roster.workers[entry.village] = roster.workers.get(entry.village, 0) + entry.workers
        if entry.home is not None and roster.homes.setdefault(entry.village, entry.home) != entry.home:
            faults.append(
                tr(
                    "{where}: {village} is served from two villages. Keep one.",
                    where=entry.where,
                    village=problem.names[entry.village],
                )
            )
    if faults:
        raise InputError(*faults)
    _serve_the_rest(problem, roster)
    _read_rounds(problem, roster, entries)
    # Where she names no supervisor at all, she is asking about the workers alone.
    supervise(problem, roster, hire=not roster.supervisors)
    return roster.to_plan(problem)


def _labels(problem: ChwProblem) -> list[str]:
    """A name that is also another village's id would be read back as that id, so it gets its own beside it."""
    places = problem.situation.places
    return [
        f"{name} [{places.ids[village]}]" if places.village_numbers.get(name, village) != village else name
        for village, name in enumerate(problem.names)
    ]


def _read_row(problem: ChwProblem, labelled: dict[str, int], where: str, cells: dict[str, str]) -> _Row:
    def village_in(column: str) -> int | None:
        if not (text := cells[column]):
            return None
        if text in labelled:
            return labelled[text]
        return find_place(
            problem.situation.places, "villages", text, compose('{where}, "{column}"', where=where, column=column)
        )

    if (village := village_in(VILLAGE)) is None:
        raise InputError(
            tr('{where}: "{column}" is empty. Give a name or an id, or delete the row.', where=where, column=VILLAGE)
        )
    home = village_in(HOME)
    try:
        workers = float(cells[WORKERS] or home in (None, village))
    except ValueError:
        workers = math.nan
    if not (0 <= workers <= MOST_WORKERS and workers.is_integer()):
        raise InputError(
            tr(
                '{where}: "{column}" is "{text}". Use a whole number from 0 to {most:,}.',
                where=where,
                column=WORKERS,
                text=cells[WORKERS],
                most=MOST_WORKERS,
            )
        )
    return _Row(where, village, int(workers), home, cells[SUPERVISOR], village_in(BASE), cells[DAY])


def _serve_the_rest(problem: ChwProblem, roster: Roster) -> None:
    """Give each village without a stated home the nearest workers who have room, or else simply the nearest."""
    loads = roster.loads(problem)
    waiting = [village for village in problem.underserved.nonzero()[0].tolist() if village not in roster.homes]
    options = problem.possible_homes(waiting, roster.workers)
    for village in sorted(waiting, key=lambda village: (village not in roster.workers, -problem.people[village])):
        people, homes = float(problem.people[village]), options[village]
        roomy = [home for home in homes if problem.workers_for(loads.get(home, 0) + people) <= roster.workers[home]]
        if homes:
            roster.homes[village] = home = (roomy or homes)[0]
            loads[home] = loads.get(home, 0) + people


def _read_rounds(problem: ChwProblem, roster: Roster, entries: list[_Row]) -> None:
    teams: dict[str | int, list[_Row]] = {}
    for entry in entries:
        if (key := entry.supervisor or entry.base) is not None:
            teams.setdefault(key, []).append(entry)
    for team in teams.values():
        stated = [(entry.base, entry.where) for entry in team if entry.base is not None]
        base = stated[0][0] if stated else max(team, key=lambda entry: entry.workers).village
        if clash := next((where for other, where in stated if other != base), None):
            raise InputError(
                tr(
                    "{where}: supervisor {supervisor} already lives in {village}.",
                    where=clash,
                    supervisor=team[0].supervisor,
                    village=problem.names[base],
                )
            )
        days: dict[str, Day] = {}
        for entry in team:
            if entry.day:
                day = days.get(entry.day, Day((base,), {}))
                route = day.route if day.route[-1] == entry.village else (*day.route, entry.village)
                days[entry.day] = Day(route, dict(Counter(day.visits) + Counter({entry.village: entry.workers})))
        supervisor = Supervisor(base, list(days.values()))
        for entry in team:
            left = 0 if entry.day else entry.workers
            while left and add_visit(problem, supervisor, entry.village):
                left -= 1
            if left:  # kept as stated, so that the score says which limit it breaks
                supervisor.days.append(Day(tuple(dict.fromkeys((base, entry.village))), {entry.village: left}))
        roster.supervisors.append(supervisor)
