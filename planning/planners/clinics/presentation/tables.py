"""The tables of a deployment, and the phrases that they share with the map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from geodata.wording import counted, joined
from planning.contract.currency import cost_heading
from planning.contract.description import Chart, Table
from planning.planners.clinics.evaluate import unvisited
from planning.planners.clinics.tally import Tally, Trip


def number_list(noun: str, numbers: Sequence[int]) -> str:
    """Such as "day 2" or "days 1, 4 and 7", for numbers that count from 0."""
    return f"{noun}{'s' * (len(numbers) > 1)} {joined([str(number + 1) for number in numbers], most=len(numbers))}"


def day_list(days: Sequence[int]) -> str:
    return number_list("day", days)


def trip_words(tally: Tally, trip: Trip) -> str:
    labels = tally.problem.labels
    return ", ".join(labels[stop] for stop in trip.stops) or f"Move to {labels[trip.end]}"


def clinics_at(tally: Tally, depot: int) -> list[int]:
    return sorted({trip.clinic for trip in tally.trips if depot in (trip.start, trip.end)})


def why_not_visited(tally: Tally) -> dict[int, str]:
    """A reason for every village without a visit, apart from those that have care already."""
    reasons = {left.village: left.reason for left in unvisited(tally)}
    villages = np.flatnonzero((tally.visits == 0) & ~tally.problem.served.flags).tolist()
    return {village: reasons.get(village, "Nobody lives here.") for village in villages}


def schedule(tally: Tally, trips: Sequence[Trip]) -> Table:
    labels = tally.problem.labels
    rows = [
        (
            trip.clinic + 1,
            trip.day + 1,
            labels[trip.start],
            trip_words(tally, trip),
            round(sum(trip.patients)),
            _rounded(trip.km, 1),
            _rounded(trip.driving_minutes),
            _rounded(trip.minutes),
        )
        for trip in trips
    ]
    columns = ["Clinic", "Day", "Depot", "Stops", "Patients", "Driving (km)", "Driving (minutes)", "Work (minutes)"]
    return Table("Daily routes", pd.DataFrame(rows, columns=columns), days=("Day",))


def itinerary(tally: Tally, trips: Sequence[Trip]) -> Table:
    """One clinic's days, with the patients to see at each stop."""
    labels, by_day = tally.problem.labels, {trip.day: trip for trip in trips}
    rows: list[tuple[Any, ...]] = []
    for day in range(max(tally.problem.parameters.days, max(by_day) + 1)):
        if trip := by_day.get(day):
            stops = (f"{labels[s]} ({counted(n, 'patient')})" for s, n in zip(trip.stops, trip.patients, strict=True))
            words = ", then ".join(stops) or trip_words(tally, trip)
            rows.append((day + 1, labels[trip.start], words, _rounded(trip.km, 1), _rounded(trip.minutes)))
        else:
            rows.append((day + 1, "", "Rest", 0, 0))
    return _table("Itinerary", rows, ["Day", "Depot", "Stops", "Driving (km)", "Work (minutes)"])


def visited(tally: Tally) -> Table:
    problem, villages = tally.problem, tally.visited
    people = problem.places.population[villages]
    rows = {
        "Village": [problem.labels[village] for village in villages],
        "People": _whole(people),
        "Visits": tally.visits[villages],
        "On days": [", ".join(str(day + 1) for day in tally.visit_days[village]) for village in villages.tolist()],
        "Consultations": _whole(tally.consultations[villages]),
        **{
            f"Seen at least {words} (%)": _whole(100 * tally.seen(times)[villages] / people)
            for times, words in enumerate(("once", "twice", "3 times"), start=1)
        },
        "Cluster": problem.cluster[villages] + 1,
    }
    return Table("Villages visited", _largest_first(rows, "Consultations"), days=("On days",))


def not_visited(tally: Tally) -> Table:
    problem, reasons = tally.problem, why_not_visited(tally)
    villages = list(reasons)
    nearest, walks = (part[villages] for part in tally.nearest_visited)
    walkable = np.isfinite(walks)
    rows = {
        "Village": [problem.labels[village] for village in villages],
        "People": _whole(problem.places.population[villages]),
        "Why": list(reasons.values()),
        "Nearest visited village": [problem.labels[v] if ok else "" for v, ok in zip(nearest, walkable, strict=True)],
        "Walk to it (km)": np.where(walkable, walks.round(1), np.nan),
        "Cluster": problem.cluster[villages] + 1,
    }
    return Table("Villages not visited", _largest_first(rows, "People"))


def depots(tally: Tally) -> Table:
    rows = []
    for depot in tally.depots:
        loops = [trip for trip in tally.trips if trip.start == depot and trip.stops]
        rows.append(
            (
                tally.problem.labels[depot],
                ", ".join(str(clinic + 1) for clinic in clinics_at(tally, depot)),
                len(loops),
                len({stop for trip in loops for stop in trip.stops}),
                round(sum(sum(trip.patients) for trip in loops)),
                round(tally.problem.fixed_cost[depot], 2),
            )
        )
    return _table(
        "Depots", rows, ["Depot", "Used by clinics", "Clinic days", "Villages", "Consultations", cost_heading("Cost")]
    )


def budget(tally: Tally) -> Table:
    limit, total = tally.problem.parameters.budget, sum(tally.costs)
    amounts = counted(len(tally.depots), "depot"), counted(len(tally.visited), "village"), f"{tally.km:,.0f} km"
    lines = [*zip(("Depots", "Villages", "Driving"), amounts, tally.costs, strict=True), ("All together", "", total)]
    if limit is not None:
        lines.append(("Left over" if total <= limit + 0.005 else "Over the budget", "", abs(limit - total)))
    whole = total if limit is None else limit
    rows = [(part, amount, round(cost, 2), round(100 * cost / (whole or 1), 1)) for part, amount, cost in lines]
    return _table(
        "Budget",
        rows,
        ["Spent on", "For", cost_heading("Cost"), f"Share of the {'cost' if limit is None else 'budget'} (%)"],
    )


def clusters(tally: Tally) -> Table:
    problem, people = tally.problem, tally.problem.places.population
    cluster = problem.cluster
    members = [np.flatnonzero(cluster == number) for number in np.unique(cluster)]
    rows = {
        "Cluster": np.arange(1, len(members) + 1),
        "Around": [problem.labels[villages[people[villages].argmax()]] for villages in members],
        "Villages": np.bincount(cluster),
        "Villages visited": _whole(np.bincount(cluster, tally.visits > 0)),
        "People": _whole(np.bincount(cluster, people)),
        "People seen": _whole(np.bincount(cluster, tally.seen(1))),
    }
    return Table("Clusters", pd.DataFrame(rows))


def continuity_chart(tally: Tally) -> Chart:
    often = ["At least once", "At least twice", "At least 3 times"]
    rows = pd.DataFrame({"Seen": often, "People": [round(tally.seen(times).sum()) for times in (1, 2, 3)]})
    return Chart("bars", "How often people are seen", rows, "People", "Seen")


def _table(title: str, rows: Sequence[tuple[Any, ...]], columns: list[str]) -> Table:
    return Table(title, pd.DataFrame(list(rows), columns=columns))


def _largest_first(rows: dict[str, Any], column: str) -> pd.DataFrame:
    return pd.DataFrame(rows).sort_values(column, ascending=False, kind="stable", ignore_index=True)


def _whole(values: Any) -> Any:
    return np.round(values).astype(np.int64)


def _rounded(value: float, decimals: int | None = None) -> float:
    """Empty for a road that is cut."""
    return round(value, decimals) if np.isfinite(value) else np.nan
