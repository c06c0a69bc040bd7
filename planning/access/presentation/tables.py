"""The tables of access. Each is made only when asked for, since some need further searches."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.language.messages import in_english, tr
from geodata.wording import season_name
from planning.access.analysis import Access
from planning.access.areas import levels_of
from planning.access.changes import Changes
from planning.access.presentation.figures import median
from planning.access.trips import Floats, Numbers
from planning.contract.description import Table


def table_makers(access: Access) -> dict[str, tuple[str, Callable[[], pd.DataFrame]]]:
    """By key, the title of each table that applies, and what makes its rows."""
    terrain, levels = access.geography.region.terrain, access.facilities.level[access.facilities.open - _first(access)]
    seasonal = len(access.geography.seasons) > 1 and (access.geography.basis == "roads" or access.method != "routes")
    offered: dict[str, tuple[str, Callable[[Access], pd.DataFrame], bool]] = {
        "villages": (tr("Villages"), village_rows, True),
        "changes": (tr("Who gains or loses"), change_rows, access.before_what_ifs is not None),
        "facilities": (tr("Catchments"), catchment_rows, True),
        "left_over": (tr("No room"), left_over_rows, access.has_capacities),
        "areas": (tr("Areas"), area_rows, bool(terrain and terrain.areas is not None)),
        "referral": (tr("Referral"), referral_rows, len(set(levels)) > 1),
        "seasons": (tr("Seasons"), season_rows, seasonal),
    }
    return {key: (title, partial(rows, access)) for key, (title, rows, applies) in offered.items() if applies}


def tables(access: Access) -> tuple[Table, ...]:
    return tuple(Table(title, rows()) for title, rows in table_makers(access).values())


def plain_rows(access: Access) -> pd.DataFrame:
    """A row for each village, in the order of its file, under headers that are the same in every language."""
    places, nearest = access.places, access.of_villages
    x, y = places.xy[: _first(access)].T
    return pd.DataFrame(
        {
            "id": places.villages["id"],
            "name": places.villages["name"],
            "population": np.where(places.population_unknown, np.nan, places.population),
            "facility": _of(places.ids, nearest.facility),
            "facility_name": _of(list(map(in_english, places.names)), nearest.facility),
            "km": _shown(nearest.km, 3),
            "minutes": _shown(nearest.minutes, 2),
            **({"x": x, "y": y} if places.plane else {"lon": x, "lat": y}),
        }
    )


def slowest_first(access: Access) -> Numbers:
    """The villages: those with no route, and then by time."""
    return np.lexsort((-access.places.population, -access.of_villages.minutes))


def village_rows(access: Access) -> pd.DataFrame:
    nearest, order = access.of_villages, slowest_first(access)
    columns = {
        tr("Nearest facility"): _of(access.places.names, nearest.facility),
        tr("Minutes"): _shown(nearest.minutes),
        tr("Distance (km)"): _shown(nearest.km, 1),
    }
    return _by_village(access, columns, order)


def change_rows(access: Access) -> pd.DataFrame:
    changes, names = Changes.of(access), access.places.names
    assert changes is not None
    before, after, signs = changes.before.of_villages, access.of_villages, changes.village_signs
    columns = {
        tr("Change"): _of([tr("Loses"), "", tr("Gains")], signs + 1),
        tr("Minutes before"): _shown(before.minutes),
        tr("Minutes after"): _shown(after.minutes),
        tr("Facility before"): _of(names, before.facility),
        tr("Facility after"): _of(names, after.facility),
    }
    order = np.argsort(-access.places.population, kind="stable")
    return _by_village(access, columns, order[signs[order] != 0])


def left_over_rows(access: Access) -> pd.DataFrame:
    left_over = np.bincount(access.homes.village, access.sharing.left_over, _first(access)).round()
    columns = {
        tr("In reach, but no room"): left_over,
        tr("Nearest facility"): _of(access.places.names, access.of_villages.facility),
        tr("Minutes"): _shown(access.of_villages.minutes),
    }
    return _by_village(access, columns, np.argsort(-left_over, kind="stable")[: np.count_nonzero(left_over)])


def catchment_rows(access: Access) -> pd.DataFrame:
    people, minutes, limit = access.homes.people, access.of_homes.minutes, access.settings.limit_minutes
    load, nearest = access.by_facility(people), access.of_villages.facility
    person_minutes = access.by_facility(people * np.nan_to_num(minutes, posinf=0))
    columns = {
        tr("Villages"): np.bincount(nearest[nearest >= 0] - _first(access), minlength=len(load)),
        tr("People nearest to it"): load.round(),
        tr("Of them, within {minutes:g} minutes", minutes=limit): access.by_facility(
            people * (minutes <= limit)
        ).round(),
        tr("Mean minutes"): (person_minutes / np.where(load > 0, load, np.nan)).round(),
    }
    if access.has_capacities:
        capacity, served = access.facilities.capacity, access.sharing.served
        columns[tr("Capacity")] = _shown(capacity)
        columns[tr("People served")] = served.round()
        columns[tr("Room left")] = _shown(np.maximum(capacity - served, 0))
    rows = access.facilities.open - _first(access)
    return _by_facility(access, columns, rows[np.argsort(-load[rows], kind="stable")])


def referral_rows(access: Access) -> pd.DataFrame:
    referrals, level, rows = access.referrals, access.facilities.level, access.facilities.open - _first(access)
    rows, reached = rows[level[rows] < level[rows].max()], referrals.facility >= 0
    minutes = tr("Minutes on foot") if access.settings.mode == "walk" else tr("Minutes by vehicle")
    columns = {
        tr("Refers to"): np.where(reached, _of(access.places.names, referrals.facility), tr("No route")),
        tr("Its type"): _of(access.facilities.types, np.where(reached, referrals.facility - _first(access), -1)),
        minutes: _shown(referrals.minutes),
        tr("Distance (km)"): _shown(referrals.km, 1),
    }
    return _by_facility(access, columns, rows[np.argsort(-referrals.minutes[rows], kind="stable")])


def area_rows(access: Access) -> pd.DataFrame:
    """Within each level, everybody is counted once."""
    levels, rows = levels_of(access.geography.region.terrain, access.homes), []
    for number, (names, of_home) in enumerate(levels, start=1):
        order = np.argsort(of_home, kind="stable")
        areas, firsts = np.unique(of_home[order], return_index=True)
        parts = dict(zip(areas.tolist(), np.split(order, firsts[1:]), strict=True))
        for area in sorted(parts, key=lambda area: area < 0):
            row: dict[str, Any] = {tr("Area"): names[area] if area >= 0 else tr("Outside these areas")}
            rows.append(row | ({tr("Level"): number} if len(levels) > 1 else {}) | _summary(access, parts[area]))
    everybody = {tr("Area"): tr("Outside these areas"), **_summary(access, slice(None))}
    return pd.DataFrame(rows or [everybody])


def season_rows(access: Access) -> pd.DataFrame:
    modes = access.settings.settings()["mode"].options or {}
    return pd.DataFrame(
        {
            tr("Season"): str(season_name(season)),
            tr("People travel"): str(words),
            **_summary(access.changed(season=season, access=access.settings.changed({"mode": mode})), capacities=False),
        }
        for mode, words in modes.items()
        for season in access.geography.seasons
    )


def _summary(access: Access, homes: Numbers | slice = slice(None), *, capacities: bool = True) -> dict[str, Any]:
    people, minutes = access.homes.people[homes], access.of_homes.minutes[homes]
    total = people.sum()
    row: dict[str, Any] = {tr("People"): round(total)}
    for time in access.settings.thresholds:
        within = people[minutes <= time].sum()
        row[tr("Within {minutes:g} minutes (%)", minutes=time)] = round(100 * within / total, 1) if total else np.nan
    limit = access.settings.limit_minutes
    row[tr("People beyond {minutes:g} minutes", minutes=limit)] = round(people[minutes > limit].sum())
    row[tr("People with no route")] = round(people[np.isinf(minutes)].sum())
    row[tr("Half are within (minutes)")] = float(_shown(np.array(median(minutes, people))))
    if capacities and access.has_capacities:
        row[tr("In reach, but no room")] = round(access.sharing.left_over[homes].sum())
    return row


def _by_village(access: Access, columns: dict[Any, Any], order: Numbers) -> pd.DataFrame:
    places = access.places
    people = np.where(places.population_unknown, np.nan, places.population.round())
    first = {tr("Village"): places.names[: len(people)], tr("Id"): places.villages["id"], tr("People"): people}
    return pd.DataFrame(first | columns).iloc[order].reset_index(drop=True)


def _by_facility(access: Access, columns: dict[Any, Any], order: Numbers) -> pd.DataFrame:
    table, types = access.places.facilities, access.facilities.types
    names = access.places.names[_first(access) :]
    first = {tr("Facility"): names, tr("Id"): table["id"], **({tr("Type"): types} if any(types) else {})}
    return pd.DataFrame(first | columns).iloc[order].reset_index(drop=True)


def _first(access: Access) -> int:
    """The place number of the first facility."""
    return len(access.places.villages)


def _of(texts: list[Any], numbers: Numbers) -> NDArray[np.object_]:
    """Empty for -1."""
    return np.asarray(np.array([*texts, ""], dtype=object)[numbers])


def _shown(values: Floats, decimals: int = 0) -> Floats:
    return np.where(np.isfinite(values), values, np.nan).round(decimals)
