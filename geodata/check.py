"""The data check: what reading repaired, and what looks wrong in the files. It compares no more than near pairs."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pandas as pd

from geodata.geography import Geography
from geodata.language.messages import join, tr, tr_later
from geodata.longitudes import middle, unwrapped
from geodata.reading.meaning.completion import rows_finding
from geodata.reading.meaning.projection import KM_PER_DEGREE, Points
from geodata.reading.meaning.strays import find_strays, lie_among
from geodata.reading.words import compact
from geodata.region import Finding, PlaceKind, Region
from geodata.settings import MOST_PLACES
from geodata.travel.direct import apart_km
from geodata.wording import listed

# The most urgent first.
LEVELS = {"attention": tr_later("Needs you"), "repaired": tr_later("Repaired"), "note": tr_later("Note")}
_SAME_SPOT_KM = 0.01
_SAME_PLACE_KM = 0.5
_LARGEST_VILLAGE = 100_000


@lru_cache(maxsize=6)
def check_data(geography: Geography) -> tuple[Finding, ...]:
    """The whole check, of the files and of the road network."""
    return tuple(by_urgency([*check_region(geography.region), *geography.findings]))


def check_region(region: Region) -> list[Finding]:
    """All that the files show without working out any travel, with what needs the user first."""
    places = region.places
    findings = list(region.findings)
    if len(places) > MOST_PLACES:
        message = tr(
            "There are {count:,} villages and facilities, and at most {most:,} can be planned at once. "
            "Filter them to one district or province.",
            count=len(places),
            most=MOST_PLACES,
        )
        findings.append(Finding("too many places", "attention", message))
    # A population that is empty has been reported as such, and is not reported again as 0.
    empty = {point for finding in findings if finding.kind == "empty population" for point in finding.points}
    given = [point not in empty for point in zip(places.villages["x"], places.villages["y"], strict=True)]
    as_given = places.villages.assign(population=places.villages["population"].where(given))
    findings += check_places(as_given, "villages", plane=places.plane)
    findings += check_places(places.facilities, "facilities", plane=places.plane)
    villages = places.xy[: len(places.villages)]
    if not places.plane:
        findings += _overlap(villages, places.xy[len(villages) :], "facilities", places.population.sum())
        if region.roads is not None:
            corners = region.roads.bounds.to_numpy().reshape(-1, 2)  # across 180° too, they lie by the road
            findings += _overlap(villages, corners, "roads", places.population.sum())
    return by_urgency(findings)


def by_urgency(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: list(LEVELS).index(finding.level))


def check_places(table: pd.DataFrame, kind: PlaceKind, *, plane: bool = False) -> list[Finding]:
    """The faults of one table of places that all have a position."""
    if table.empty:
        return []
    points = table[["x", "y"]].to_numpy(dtype=np.float64)
    findings = _duplicates(table, points, kind, plane)
    if not plane:
        findings += _strays(table, points, kind)
    if kind == "villages":
        people = table["population"]
        findings += rows_finding(
            "zero population", "note", tr("The population is 0 for {places}."), kind, table[people == 0]
        )
        text = tr("Unusually large for a village: {places}. Check that no row is a total for a whole area.")
        huge = (people > _LARGEST_VILLAGE) & (people > 100 * people.median())
        findings += rows_finding("large population", "attention", text, kind, table[huge])
        # 1.25 among hundreds is 1.250 after a spreadsheet took its thousands mark for a decimal point.
        text = tr(
            "The population is a small fraction for {places}. Check whether a thousands mark became a decimal mark."
        )
        tiny = (people % 1 > 0) & (people < 100) & ((people % 1 == 0).mean() >= 0.25)
        findings += rows_finding("fractional population", "attention", text, kind, table[tiny])
    return findings


def _strays(table: pd.DataFrame, points: Points, kind: PlaceKind) -> list[Finding]:
    strays = find_strays(points)
    signs = ((-1, 1), (1, -1), (-1, -1))
    unsigned = strays & np.any([lie_among(points * sign, points[~strays]) for sign in signs], axis=0)
    sign = tr("Stray coordinates, far from all the others: {places}. A minus sign is missing or extra.")
    other = tr("Stray coordinates, far from all the others: {places}. Correct or remove them.")
    return [
        *rows_finding("stray", "attention", sign, kind, table[unsigned]),
        *rows_finding("stray", "attention", other, kind, table[strays & ~unsigned]),
    ]


def _duplicates(table: pd.DataFrame, points: Points, kind: PlaceKind, plane: bool) -> list[Finding]:
    """Rows on one spot, or with one name close together. Camps of different seasons may share both."""
    points = points if plane else unwrapped(points)
    names = pd.Series([compact(name) for name in table["name"]])
    apart = [table[column].to_numpy() for column in ("season", "group") if column in table]
    spots = np.round(points / (_SAME_SPOT_KM if plane else _SAME_SPOT_KM / KM_PER_DEGREE))
    same_spot = pd.DataFrame(dict(enumerate([*spots.T, *apart]))).duplicated().to_numpy()
    # Sorting by name and then by x brings namesakes that are close together next to each other.
    codes = pd.DataFrame(dict(enumerate([names, *apart]))).groupby(list(range(len(apart) + 1))).ngroup().to_numpy()
    order = np.lexsort((points[:, 0], codes))
    twice = np.zeros(len(table), dtype=bool)
    for step in (1, 2, 3):
        one, other = order[:-step], order[step:]
        close = (codes[one] == codes[other]) & (apart_km(points[one], points[other], plane=plane) <= _SAME_PLACE_KM)
        twice[np.maximum(one, other)[close]] = True
    text = tr(
        "Possible duplicates, with the name of another within 500 m: {places}. Remove any that are entered twice."
    )
    findings = rows_finding("duplicates", "attention", text, kind, table[twice])
    text = tr("On the same spot as another, under a different name: {places}.")
    findings += rows_finding("same spot", "note", text, kind, table[same_spot & ~twice])
    if repeated := list(dict.fromkeys(table["name"][(np.bincount(codes)[codes] > 1)])):
        names_shared = listed(repeated[:3])
        message = (
            tr("Several villages share a name, such as {names}. Their ids tell them apart.", names=names_shared)
            if kind == "villages"
            else tr("Several facilities share a name, such as {names}. Their ids tell them apart.", names=names_shared)
        )
        findings.append(Finding("repeated names", "note", message))
    return findings


def _overlap(villages: Points, others: Points, kind: str, people: float) -> list[Finding]:
    if not len(others):
        return []

    def meet(points: Points) -> bool:
        return bool(lie_among(villages, points, 0.25).mean() > 0.1 or lie_among(points, core, 0.25).any())

    core = villages[~find_strays(villages)]
    if meet(others):
        return []
    km = float(apart_km(middle(villages), middle(others), plane=False))
    advice = (
        tr("They would if longitude and latitude were swapped in one of the two files.")
        if meet(others[:, ::-1])
        else tr("Check that both files are of the same area, and their coordinate systems.")
    )
    fault = (
        tr("The villages and the roads do not overlap: they are about {km:,.0f} km apart.", km=km)
        if kind == "roads"
        else tr("The villages and the facilities do not overlap: they are about {km:,.0f} km apart.", km=km)
    )
    return [Finding("no overlap", "attention", join(" ", [fault, advice]), float(people))]
