"""From a file's coordinate system to longitude and latitude."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import join, tr, tr_later
from geodata.reading.meaning.positions.evidence import Surroundings
from geodata.reading.meaning.positions.systems import fitting_systems
from geodata.reading.question import Choice, Question
from geodata.reading.raw import RawTable
from geodata.reading.wording import filled_in, zone_words
from geodata.region import Finding
from geodata.sources import FileKind

Points = NDArray[np.float64]
Transform = Callable[[Points], Points]

KM_PER_DEGREE = 111.195
PLANE = "plane"
WGS84 = "EPSG:4326"
_DEGREES = (WGS84, "OGC:CRS84", "urn:ogc:def:crs:OGC:1.3:CRS84")
_WIDEST_GUESS_DEGREES = 40


def look_like_degrees(points: Points) -> bool:
    known = points[np.isfinite(points).all(axis=1) & points.any(axis=1)]
    return not len(known) or bool((np.abs(known) <= 360).all(axis=1).mean() >= 0.5)


def utm_zones() -> dict[str, str]:
    """The words for each UTM zone, by its code."""

    def meridian(lon: int) -> str:
        return tr_later("{degrees}°W", degrees=-lon) if lon < 0 else tr_later("{degrees}°E", degrees=lon)

    return {
        f"EPSG:{first + zone}": tr_later(
            "{zone} ({west} to {east})",
            zone=zone_words(zone, north=first == 32600),
            west=meridian(6 * zone - 186),
            east=meridian(6 * zone - 180),
        )
        for zone in range(1, 61)
        for first in (32600, 32700)
    }


def choose_transform(
    table: RawTable,
    kind: FileKind,
    points: Points,
    crs: str,
    *,
    named_degrees: bool = False,
    near: tuple[float, float] | Surroundings | None = None,
    other_choices: tuple[Choice, ...] = (),
) -> tuple[Transform, list[Finding]]:
    """How to bring `points` onto the map. `crs` is the user's word, which counts where the file has none.

    `named_degrees` says that the file calls them longitude and latitude. `near` is a place in the area, or gives many.
    """
    file, degrees = table.file, look_like_degrees(points)
    stated = table.crs
    if stated and not degrees and _is_geographic(stated, file):
        stated = ""  # GeoJSON claims degrees whatever it holds
    if crs.lower() == PLANE:
        if stated and table.format != "GeoJSON":
            raise InputError(
                tr(
                    '{file} has real map coordinates, but crs = "plane" means x and y in km. Remove that crs.',
                    file=file,
                )
            )
        return _unchanged, []
    if stated and not (degrees and not _is_geographic(stated, file) and np.nanmax(np.abs(points), initial=0) <= 180):
        return _transform(stated, file), []
    if crs and not (degrees and named_degrees and not _is_geographic(crs, file)):
        if degrees == _is_geographic(crs, file):
            return _transform(crs, file), []
        if not degrees:
            trouble = tr(
                'The coordinates in {file}, such as {x} and {y}, cannot be degrees, as "{crs}" says.',
                crs=crs,
                file=file,
                x="",
                y="",
            )
            raise _ask(table, kind, points, trouble, near, other_choices)
    if not degrees:
        trouble = tr(
            "The coordinates in {file}, such as {x} and {y}, are not degrees, and the file does not say what they are."
        )
        raise _ask(table, kind, points, trouble, near, other_choices)
    if named_degrees or not np.isfinite(points).any():
        return _unchanged, []
    low, high = np.nanpercentile(points, [10, 90], axis=0)
    if (high - low).max() > _WIDEST_GUESS_DEGREES:
        choices = (Choice(tr("Longitude and latitude"), {"crs": WGS84}),)
        trouble = tr(
            "The coordinates in {file}, such as {x} and {y}, could be degrees or kilometres, and the file does not say."
        )
        raise _ask(table, kind, points, trouble, None, choices)
    said = (
        tr("{file} names a projected coordinate system (CRS).", file=file)
        if stated
        else tr("{file} does not state its coordinate system (CRS).", file=file)
    )
    message = join(
        " ", [said, tr("Its numbers look like longitude and latitude, and were read so. Check them on the map.")]
    )
    return _unchanged, [Finding("missing crs", "note", message)]


def _ask(
    table: RawTable,
    kind: FileKind,
    points: Points,
    trouble: str,
    near: tuple[float, float] | Surroundings | None,
    other_choices: tuple[Choice, ...],
) -> Question:
    x, y = points[np.isfinite(points).all(axis=1) & points.any(axis=1)][0]
    on_plane = max(abs(x), abs(y)) < 20_000
    others = near() if callable(near) and not on_plane else np.array([near] if isinstance(near, tuple) else [])
    choices = [] if on_plane else fitting_systems(points, others)
    if choices:
        guess = tr("{crs} fits the other data.", crs=choices[0].changes["crs"])
    elif 100_000 <= x <= 900_000 and 0 <= y <= 10_000_000:
        guess = tr("They look like UTM, which needs a zone, such as EPSG:32628 for zone 28 north.")
    else:
        guess = tr('Give an EPSG code, or "plane" for x and y in km on no map.')
        if on_plane:
            choices.append(Choice(tr("Kilometres, on no map"), {"crs": PLANE}))
    trouble = filled_in(trouble, file=table.file, x=f"{x:.10g}", y=f"{y:.10g}")
    text = join(" ", [trouble, tr("Which coordinate system (crs) are they in?"), guess])
    return Question(kind, "crs", text, [*choices, *other_choices])


def _unchanged(points: Points) -> Points:
    return points


def _is_geographic(crs: str, file: str) -> bool:
    return crs in _DEGREES or bool(_parse(crs, file).is_geographic)


def _parse(crs: str, file: str) -> Any:
    import pyproj

    try:
        return pyproj.CRS.from_user_input(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(
            tr(
                'The crs "{crs}" of {file} is not a known coordinate system. Give a code such as "EPSG:32629".',
                crs=crs[:60],
                file=file,
            )
        ) from None


def _transform(crs: str, file: str) -> Transform:
    if crs in _DEGREES:
        return _unchanged
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(_parse(crs, file), WGS84, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            tr("The coordinate system of {file} is not tied to the Earth. Save it again in WGS 84.", file=file)
        ) from None
    return lambda points: np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def from_utm_zones(points: Points, zones: list[str], file: str) -> Points | None:
    """Longitude and latitude from each row's own UTM zone, or None if a zone does not show its hemisphere."""
    codes = np.array([_zone_code(zone, north) for zone, north in zip(zones, points[:, 1].tolist(), strict=True)])
    known = np.isfinite(points).all(axis=1)
    if not codes[known].all():
        return None
    result = np.full_like(points, np.nan)
    for code in np.unique(codes[known]):
        result[codes == code] = _transform(f"EPSG:{code}", file)(points[codes == code])
    return result


def _zone_code(zone: str, northing: float) -> int:
    number, letter = zone[:-1].strip(), zone[-1:].upper()
    if not (number.isdecimal() and 1 <= int(number) <= 60 and "C" <= letter <= "X"):
        return 0
    north = letter >= "N"
    if letter == "S":
        # S is either "south" or the band from 32° to 40° north. Only Patagonia has land at the same northings.
        north = 3_500_000 < northing < 4_450_000
        if north and 18 <= int(number) <= 21:
            return 0
    return (32600 if north else 32700) + int(number)
