"""Travel without a road network: straight lines, or the user's own table."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr, trn
from geodata.region import Finding, Places
from geodata.travel.cache import Tables, digest
from geodata.travel.tables import COLUMNS, Matrix
from geodata.wording import chosen_words, listed, village_finding

EARTH_RADIUS_KM = 6371.0088
_SAME_SPOT_KM = 0.25
_FASTEST_WALK_KMH = 12
_ROWS_AT_ONCE = 256


def apart_km(start: Matrix, end: Matrix, *, plane: bool) -> Matrix:
    """Straight distances between points whose last axis is (x, y). The other axes broadcast."""
    if plane:
        return np.asarray(np.hypot(start[..., 0] - end[..., 0], start[..., 1] - end[..., 1]))
    start, end = np.radians(start), np.radians(end)
    across = np.cos(start[..., 1]) * np.cos(end[..., 1]) * np.sin((start[..., 0] - end[..., 0]) / 2) ** 2
    haversine = np.sin((start[..., 1] - end[..., 1]) / 2) ** 2 + across
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def in_space(places: Places) -> Matrix:
    """Points in km whose straight distances are never more than those on the ground, for finding neighbours."""
    if places.plane:
        return places.xy
    east, north = np.radians(places.xy).T
    on_globe = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return np.asarray(EARTH_RADIUS_KM * on_globe)


def straight_tables(places: Places, detour: float, speed_kmh: float) -> Tables:
    km = np.empty((len(places), len(places)))
    for first in range(0, len(places), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        km[rows] = apart_km(places.xy[rows, None], places.xy[None], plane=places.plane) * detour
    return km, km / speed_kmh, km


def table_ids(places: Places) -> list[str]:
    """What a travel table calls each place: its id, or `facility:ID` for a facility that has a village's id."""
    facilities = (f"facility:{key}" if key in places.village_numbers else key for key in places.facility_numbers)
    return [*places.village_numbers, *facilities]


class OwnTable:
    """A user's travel table, matched to the places."""

    def __init__(self, table: pd.DataFrame, places: Places) -> None:
        self._places = places
        codes, names = pd.factorize(pd.concat([table["from"], table["to"]]), use_na_sentinel=False)
        numbers, self._twins = _match([str(name) for name in names], places)
        self._strangers = [str(name) for name in names[numbers < 0]]
        ends = numbers[codes].reshape(2, -1)
        usable = (ends >= 0).all(axis=0) & (ends[0] != ends[1])
        if len(places) > 1 and not usable.any() and not self._twins:
            raise InputError(
                tr(
                    "No row of the travel table links two of the places. It has ids such as {ids}, and the places "
                    'have {places}. Use the same ids in its "from" and "to" columns.',
                    ids=listed(list(names)),
                    places=listed(places.ids),
                )
            )
        self._start, self._end = ends[:, usable]
        self._values = {
            name: table[name].fillna(np.inf).to_numpy(dtype=np.float64)[usable] for name in COLUMNS if name in table
        }
        self.key = digest(len(places), self._start, self._end, self._twins, list(self._values), *self._values.values())

    def flat_km(self, walk_kmh: float) -> Matrix | None:
        """The rows' `walk_hours` as km on the flat, unless they say no more than `km` does."""
        if "walk_hours" not in self._values:
            return None
        km, flat_km = self._values["km"], self._values["walk_hours"] * walk_kmh
        plain = np.isinf(km) | np.isinf(flat_km) | np.isclose(flat_km, km, rtol=1e-9, atol=0)
        return None if plain.all() else np.where(plain, km, flat_km)

    def tables(self, speed_kmh: float, walk_kmh: float) -> Tables:
        square = {name: self._square(values) for name, values in self._values.items() if name != "walk_hours"}
        drive_km = square.get("drive_km", square["km"])
        hours = square["hours"] if "hours" in square else drive_km / speed_kmh
        flat_km = self.flat_km(walk_kmh)
        return square["km"], hours, drive_km, *([] if flat_km is None else [self._square(flat_km)])

    def _square(self, values: Matrix) -> Matrix:
        square = np.full((len(self._places), len(self._places)), np.inf)
        rising = np.argsort(values, kind="stable")  # the last write wins, so a repeated pair keeps its largest value
        square[self._end[rising], self._start[rising]] = values[rising]
        square[self._start[rising], self._end[rising]] = values[rising]
        np.fill_diagonal(square, 0)
        for village, facility in self._twins:
            square[facility] = square[village]
            square[:, facility] = square[:, village]
        return square

    def _walk_findings(self, walk_kmh: float) -> list[Finding]:
        if (flat_km := self.flat_km(walk_kmh)) is None:
            return []
        km = self._values["km"]
        message = tr(
            "Walking limits go by the travel table's walk_hours, at {kmh:g} km/h on the flat. If you correct a km, "
            "correct its walk_hours too, or leave that cell empty.",
            kmh=walk_kmh,
        )
        found = [Finding("table_walk_hours", "note", message)]
        if running := int((flat_km < km * walk_kmh / _FASTEST_WALK_KMH - 0.1).sum()):
            message = trn(
                "{count:,.0f} walk in the travel table is faster than {kmh:g} km/h. Check its km and walk_hours.",
                "{count:,.0f} walks in the travel table are faster than {kmh:g} km/h. Check their km and walk_hours.",
                running,
                kmh=_FASTEST_WALK_KMH,
            )
            found.append(Finding("table_fast_walks", "attention", message))
        return found

    def findings(self, walk_kmh: float) -> list[Finding]:
        places, found = self._places, self._walk_findings(walk_kmh)
        if self._strangers:
            message = trn(
                "The travel table has {count:,.0f} id not among the places ({ids}). Those rows are not used.",
                "The travel table has {count:,.0f} ids not among the places ({ids}). Those rows are not used.",
                len(self._strangers),
                ids=listed(self._strangers),
            )
            found.append(Finding("table_unknown_ids", "note", message))
        if self._twins:
            message = trn(
                "{count:,.0f} facility with the id and the position of a village ({ids}): the table's rows serve both.",
                "{count:,.0f} facilities with the id and the position of a village ({ids}): the table's rows serve "
                "both.",
                len(self._twins),
                ids=listed([places.ids[village] for village, _ in self._twins]),
            )
            found.append(Finding("table_shared_ids", "note", message))
        rows = pd.DataFrame({"pair": self._start * len(places) + self._end, **self._values})
        repeated = rows[rows["pair"].duplicated(keep=False)].drop_duplicates()["pair"]
        if pairs := repeated[repeated.duplicated()].unique().tolist():
            start, end = divmod(pairs[0], len(places))
            message = trn(
                "The travel table gives different values for the same trip ({count:,.0f} trip, such as "
                '"{start}" to "{end}"). The largest is used. Keep one row for each.',
                "The travel table gives different values for the same trip ({count:,.0f} trips, such as "
                '"{start}" to "{end}"). The largest is used. Keep one row for each.',
                len(pairs),
                start=places.ids[start],
                end=places.ids[end],
            )
            found.append(Finding("table_repeats", "attention", message))
        missing = np.ones(len(places), dtype=bool)
        missing[self._start] = missing[self._end] = False
        missing[[facility for _, facility in self._twins]] = False
        if missing.any() and len(places) > 1:
            text = tr(
                "Not in the travel table, and so out of reach: {places}. Add rows for them.",
                places=chosen_words(places, missing),
            )
            found.append(village_finding("table_missing_places", "attention", text, places, missing))
        return found


def _match(names: list[str], places: Places) -> tuple[NDArray[np.int64], list[tuple[int, int]]]:
    """The place number of each name or -1, and the (village, facility) pairs that one name stands for."""
    numbers = {f"village:{key}": number for key, number in places.village_numbers.items()}
    numbers |= {f"facility:{key}": number for key, number in places.facility_numbers.items()}
    numbers |= places.facility_numbers | places.village_numbers
    used, twins, unclear = set(names), [], []
    for key, facility in places.facility_numbers.items():
        village = places.village_numbers.get(key)
        if village is None or key not in used or f"facility:{key}" in used:
            continue
        if f"village:{key}" in used:
            numbers[key] = facility
        elif apart_km(places.xy[village], places.xy[facility], plane=places.plane) <= _SAME_SPOT_KM:
            twins.append((village, facility))
        else:
            unclear.append(key)
    if unclear:
        raise InputError(
            tr(
                "The travel table uses ids that belong to both a village and a facility elsewhere: {ids}. Write "
                '"facility:{id}" or "village:{id}" in the table to say which is meant, or give the facilities '
                "ids of their own.",
                ids=listed(unclear),
                id=unclear[0],
            )
        )
    return np.array([numbers.get(name, -1) for name in names], dtype=np.int64), twins
