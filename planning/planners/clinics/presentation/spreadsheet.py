"""A deployment as a spreadsheet with a row for each stop, and back."""

import re

import pandas as pd

from geodata.errors import InputError
from geodata.language.messages import in_every_language, tr, tr_later
from planning.contract.situation import find_place, unmistakable
from planning.planners.clinics.parameters import MOST_DAYS
from planning.planners.clinics.plan import Clinic, ClinicsPlan, Day
from planning.planners.clinics.problem import Problem
from planning.planners.clinics.tally import tally_plan

DAY = tr_later("Day")
COLUMNS = [tr_later("Clinic"), DAY, tr_later("Depot"), tr_later("Village")]
HELP = tr_later(
    "One row for each stop, in the order of the day: the clinic, the day (1, 2, 3…), its depot and the village, by "
    "name or id. An empty depot means the same as before, or the nearest facility. A row with a depot and no village "
    "is a move to that depot. Days without a row are rest days."
)
Stops = dict[int, tuple[int | None, list[int]]]  # one clinic's depot and villages, by day from 0


def to_rows(problem: Problem, plan: ClinicsPlan) -> pd.DataFrame:
    tally, places = tally_plan(problem, plan), problem.places
    words = unmistakable(places, "villages") | unmistakable(places, "facilities")
    rows: list[tuple[object, object, str, str]] = []
    for clinic, start in enumerate(tally.starts):
        trips = [trip for trip in tally.trips if trip.clinic == clinic]
        if trips and not trips[0].stops:  # a row with no day says where the clinic starts
            rows.append((clinic + 1, "", words[start], ""))
        for trip in trips:
            names = [words[stop] for stop in trip.stops] or [""]
            rows += [(clinic + 1, trip.day + 1, words[trip.end], name) for name in names]
    used = {depot for trip in tally.trips for depot in (trip.start, trip.end)}
    rows += [("", "", words[depot], "") for depot in tally.depots if depot not in used]
    return pd.DataFrame(rows, columns=list(map(str, COLUMNS)))


def from_rows(problem: Problem, rows: pd.DataFrame) -> ClinicsPlan:
    places, faults = problem.places, list[str]()
    fleet: dict[str, Stops] = {}
    opened: set[int] = set()
    cells = rows.reindex(columns=list(map(str, COLUMNS))).fillna("").astype(str)
    for row, *texts in cells.itertuples():
        clinic, day_text, depot_text, village_text = (text.strip() for text in texts)
        where = tr("Row {row}", row=row)
        try:
            depot = find_place(places, "facilities", depot_text, where) if depot_text else None
            opened |= set() if depot is None else {depot}
            if not village_text and (depot is None or not (clinic or day_text)):
                continue
            day = _day_number(day_text, where) if day_text or village_text else -1
            days = fleet.setdefault(clinic.casefold(), {})
            known, stops = days.get(day, (None, []))
            if None not in (known, depot) and known != depot:
                raise InputError(
                    tr("{where}: this clinic has another depot on the same day. Give it one depot a day.", where=where)
                )
            stops += [find_place(places, "villages", village_text, where)] if village_text else []
            days[day] = (known if depot is None else depot), stops
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    clinics = tuple(_clinic(problem, days) for days in fleet.values())
    depots = {places.ids[depot] for depot in opened} | {clinic.start for clinic in clinics}
    return ClinicsPlan(depots=tuple(sorted(depots)), clinics=clinics)


def _day_number(text: str, where: str) -> int:
    match = re.fullmatch(r"(\D*?)\s*(\d{1,3})(?:\.0+)?", text)
    is_day = match and (not match[1] or match[1].casefold() in in_every_language(DAY))
    if not match or not is_day or not 1 <= int(match[2]) <= MOST_DAYS:
        raise InputError(
            tr(
                '{where}: "{text}" is not a day. Number the working days 1, 2, 3… up to {most}.',
                where=where,
                text=text,
                most=MOST_DAYS,
            )
        )
    return int(match[2]) - 1


def _clinic(problem: Problem, days: Stops) -> Clinic:
    ids, ordered = problem.places.ids, sorted(days.items())
    here = next((depot for _, (depot, _) in ordered if depot is not None), None)
    if here is None:
        villages = [stop for _, stops in days.values() for stop in stops]
        drives = problem.return_minutes[:, villages].clip(max=1e6).sum(axis=1)
        here = int(problem.depots[drives.argmin()]) if len(drives) else problem.village_count
    start, work = ids[here], [Day()] * max(problem.parameters.days, max(days) + 1)
    for day, (depot, stops) in ordered:
        depot = here if depot is None else depot
        if stops:
            work[day] = Day(route=(ids[depot], *(ids[stop] for stop in stops)))
        # A change of depot that has no row of its own takes the day before, if that is free.
        moving_day = day - 1 if stops else day
        if depot != here and moving_day >= 0 and work[moving_day] == Day():
            work[moving_day], here = Day(move=ids[depot]), depot
    return Clinic(start=start, days=tuple(work))
