"""The tables of a deployment, and the phrases that they share with the map."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from geodata.language.messages import compose, tr, tr_in, trn
from geodata.wording import joined, villages_words
from planning.contract.currency import cost_heading
from planning.contract.description import Chart, Table
from planning.planners.clinics.evaluate import unvisited
from planning.planners.clinics.tally import Tally, Trip
from planning.planners.clinics.wording import patients_words


def number_list(numbers: Sequence[int]) -> str:
    """Such as "2" or "1, 4 and 7", for numbers that count from 0."""
    return joined([str(number + 1) for number in numbers], most=len(numbers))


def trip_words(tally: Tally, trip: Trip) -> str:
    labels = tally.problem.labels
    return ", ".join(labels[stop] for stop in trip.stops) or tr("Move to {depot}", depot=labels[trip.end])


def clinics_at(tally: Tally, depot: int) -> list[int]:
    return sorted({trip.clinic for trip in tally.trips if depot in (trip.start, trip.end)})


def why_not_visited(tally: Tally) -> dict[int, str]:
    """A reason for every village without a visit, apart from those that have care already."""
    reasons = {left.village: left.reason for left in unvisited(tally)}
    villages = np.flatnonzero((tally.visits == 0) & ~tally.problem.served.flags).tolist()
    return {village: reasons.get(village, tr("Nobody lives here.")) for village in villages}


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
    columns = [
        tr("Clinic"),
        tr("Day"),
        tr("Depot"),
        tr("Stops"),
        tr("Patients"),
        tr("Driving (km)"),
        tr("Driving (minutes)"),
        tr("Work (minutes)"),
    ]
    return Table(tr("Daily routes"), pd.DataFrame(rows, columns=columns), days=(tr("Day"),))


def itinerary(tally: Tally, trips: Sequence[Trip]) -> Table:
    """One clinic's days, with the patients to see at each stop."""
    labels, by_day = tally.problem.labels, {trip.day: trip for trip in trips}
    rows: list[tuple[Any, ...]] = []
    for day in range(max(tally.problem.parameters.days, max(by_day) + 1)):
        if trip := by_day.get(day):
            words = _stops_in_order(labels, trip) if trip.stops else trip_words(tally, trip)
            rows.append((day + 1, labels[trip.start], words, _rounded(trip.km, 1), _rounded(trip.minutes)))
        else:
            rows.append((day + 1, "", tr("Rest"), 0, 0))
    return _table(
        tr("Itinerary"), rows, [tr("Day"), tr("Depot"), tr("Stops"), tr("Driving (km)"), tr("Work (minutes)")]
    )


def _stops_in_order(labels: Sequence[str], trip: Trip) -> str:
    stops: list[str] = [
        compose("{village} ({patients})", village=labels[stop], patients=patients_words(patients))
        for stop, patients in zip(trip.stops, trip.patients, strict=True)
    ]
    return reduce(lambda earlier, stop: str(tr("{earlier}, then {stop}", earlier=earlier, stop=stop)), stops)


def visited(tally: Tally) -> Table:
    problem, villages = tally.problem, tally.visited
    people = problem.places.population[villages]
    often = tr("Seen at least once (%)"), tr("Seen at least twice (%)"), tr("Seen at least 3 times (%)")
    rows = {
        tr("Village"): [problem.labels[village] for village in villages],
        tr("People"): _whole(people),
        tr("Visits"): tally.visits[villages],
        tr("On days"): [", ".join(str(day + 1) for day in tally.visit_days[village]) for village in villages.tolist()],
        tr("Consultations"): _whole(tally.consultations[villages]),
        **{heading: _whole(100 * tally.seen(times)[villages] / people) for times, heading in enumerate(often, start=1)},
        tr("Cluster"): problem.cluster[villages] + 1,
    }
    return Table(tr("Villages visited"), _largest_first(rows, tr("Consultations")), days=(tr("On days"),))


def not_visited(tally: Tally) -> Table:
    problem, reasons = tally.problem, why_not_visited(tally)
    villages = list(reasons)
    nearest, walks = (part[villages] for part in tally.nearest_visited)
    walkable = np.isfinite(walks)
    rows = {
        tr("Village"): [problem.labels[village] for village in villages],
        tr("People"): _whole(problem.places.population[villages]),
        tr("Why"): list(map(str, reasons.values())),
        tr("Nearest visited village"): [
            problem.labels[v] if ok else "" for v, ok in zip(nearest, walkable, strict=True)
        ],
        tr("Walk to it (km)"): np.where(walkable, walks.round(1), np.nan),
        tr("Cluster"): problem.cluster[villages] + 1,
    }
    return Table(tr("Villages not visited"), _largest_first(rows, tr("People")))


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
        tr("Depots"),
        rows,
        [
            tr("Depot"),
            tr("Used by clinics"),
            tr("Clinic days"),
            tr("Villages"),
            tr("Consultations"),
            cost_heading(tr("Cost")),
        ],
    )


def budget(tally: Tally) -> Table:
    limit, total = tally.problem.parameters.budget, sum(tally.costs)
    opened = trn("{count:,.0f} depot", "{count:,.0f} depots", len(tally.depots))
    amounts = opened, villages_words(len(tally.visited)), tr("{km:,.0f} km", km=tally.km)
    lines = [*zip(cost_parts(), amounts, tally.costs, strict=True), (tr("All together"), "", total)]
    if limit is not None:
        lines.append((tr("Left over") if total <= limit + 0.005 else tr("Over the budget"), "", abs(limit - total)))
    whole = total if limit is None else limit
    rows = [(part, amount, round(cost, 2), round(100 * cost / (whole or 1), 1)) for part, amount, cost in lines]
    share = tr("Share of the cost (%)") if limit is None else tr("Share of the budget (%)")
    return _table(
        tr("Budget"), rows, [tr("Spent on"), tr_in("what money buys", "For"), cost_heading(tr("Cost")), share]
    )


def cost_parts() -> list[str]:
    """The names of `Tally.costs`."""
    return [tr("Depots"), tr("Villages"), tr("Driving")]


def clusters(tally: Tally) -> Table:
    problem, people = tally.problem, tally.problem.places.population
    cluster = problem.cluster
    members = [np.flatnonzero(cluster == number) for number in np.unique(cluster)]
    rows = {
        tr("Cluster"): np.arange(1, len(members) + 1),
        tr("Around"): [problem.labels[villages[people[villages].argmax()]] for villages in members],
        tr("Villages"): np.bincount(cluster),
        tr("Villages visited"): _whole(np.bincount(cluster, tally.visits > 0)),
        tr("People"): _whole(np.bincount(cluster, people)),
        tr("People seen"): _whole(np.bincount(cluster, tally.seen(1))),
    }
    return Table(tr("Clusters"), pd.DataFrame(rows))


def continuity_chart(tally: Tally) -> Chart:
    often = [tr("At least once"), tr("At least twice"), tr("At least 3 times")]
    rows = pd.DataFrame({tr("Seen"): often, tr("People"): [round(tally.seen(times).sum()) for times in (1, 2, 3)]})
    return Chart("bars", tr("How often people are seen"), rows, tr("People"), tr("Seen"))


def _table(title: str, rows: Sequence[tuple[Any, ...]], columns: Sequence[str]) -> Table:
    return Table(title, pd.DataFrame(list(rows), columns=columns))


def _largest_first(rows: dict[Any, Any], column: str) -> pd.DataFrame:
    return pd.DataFrame(rows).sort_values(column, ascending=False, kind="stable", ignore_index=True)


def _whole(values: Any) -> Any:
    return np.round(values).astype(np.int64)


def _rounded(value: float, decimals: int | None = None) -> float:
    """Empty for a road that is cut."""
    return round(value, decimals) if np.isfinite(value) else np.nan
