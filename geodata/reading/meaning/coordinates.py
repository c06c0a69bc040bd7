"""The position of each row, from its shape, from two columns or from one."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import join, tr, trn
from geodata.longitudes import middle
from geodata.reading.meaning import headers as words
from geodata.reading.meaning.angles import parse_angle, parse_position
from geodata.reading.meaning.cells import filled
from geodata.reading.meaning.columns import Columns
from geodata.reading.meaning.numbers import is_blank, read_numbers
from geodata.reading.meaning.positions.evidence import Surroundings, supported
from geodata.reading.meaning.projection import PLANE, Points, choose_transform, from_utm_zones, look_like_degrees
from geodata.reading.question import Choice, Fix, Question
from geodata.reading.raw import RawTable
from geodata.reading.wording import kind_words
from geodata.reading.words import split_header, vocabulary
from geodata.region import Finding
from geodata.sources import FileKind, FileOptions
from geodata.travel.direct import apart_km

_NEGATIVE = vocabulary("w west ouest oeste s south sud sur sul ls selatan barat")
_PARTS = (
    ("min", "minutes", "minutos"),
    ("sec", "seconds", "secondes", "segundos"),
    ("dir", "hem", "hemisphere", "ref"),
)
_DISAGREEING_KM = 1


@dataclass
class Located:
    """`points` is NaN for a row without a position. `unreadable` has the text of those that hold something else."""

    points: Points
    unreadable: dict[int, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    named_degrees: bool = False
    zones: list[str] = field(default_factory=list)


def locate(
    table: RawTable, kind: FileKind, columns: Columns, options: FileOptions, surroundings: Surroundings
) -> Located:
    """Longitude and latitude of every row, or x and y on a plane."""
    chosen = columns.chosen
    if "lon" in chosen and "lat" in chosen:
        located = _from_pair(table, kind, (chosen["lon"], chosen["lat"]), options)
    elif "position" in chosen:
        located = _from_cells(table, chosen["position"], options, kind, surroundings)
    else:
        assert table.shapes is not None
        located = _from_shapes(table, table.shapes, kind)
    if options.swap:
        located.points = located.points[:, ::-1].copy()
    plane = options.crs.lower() == PLANE
    if not plane:
        located.points[~located.points.any(axis=1)] = np.nan  # 0, 0 is what a GPS without a fix records
    rivals = {pair: _from_pair(table, kind, pair, options) for pair in columns.rival_pairs if not plane}
    rivals = {pair: rival for pair, rival in rivals.items() if _usable_degrees(rival)}
    _project(table, kind, located, options, surroundings, rivals)
    if not plane:
        _check_range(table, located)
    used = chosen.get("lon", ""), chosen.get("lat", "")
    for pair, rival in rivals.items():
        rival.points[~rival.points.any(axis=1)] = np.nan
        _check_range(table, rival)
        if _prefers_rival(table, kind, (located, rival), (used, pair), surroundings):
            located, used = rival, pair
    return located


def _usable_degrees(located: Located) -> bool:
    return bool(np.isfinite(located.points).all(axis=1).any()) and look_like_degrees(located.points)


def _project(
    table: RawTable,
    kind: FileKind,
    located: Located,
    options: FileOptions,
    surroundings: Surroundings,
    rivals: dict[tuple[str, str], Located],
) -> None:
    zone = next((cells for name, cells in table.columns.items() if words.spells(name, words.ZONE)), [])
    zones = located.zones or (zone if not (table.crs or options.crs or look_like_degrees(located.points)) else [])
    if zones and (points := from_utm_zones(located.points, zones, table.file)) is not None:
        located.points = points
        return
    choices = []
    for lon, lat in rivals:
        label = trn(
            'Use "{lat}" and "{lon}" instead, filled in {filled:,} of {count:,.0f} row',
            'Use "{lat}" and "{lon}" instead, filled in {filled:,} of {count:,.0f} rows',
            len(table),
            lat=lat,
            lon=lon,
            filled=filled(table, lon),
        )
        choices.append(Choice(label, {"columns.lon": lon, "columns.lat": lat}))

    def near() -> Points:
        own = np.vstack([np.zeros((0, 2)), *(rival.points for rival in rivals.values())])
        return own[np.isfinite(own).all(axis=1) & own.any(axis=1)] if rivals else surroundings()

    transform, findings = choose_transform(
        table,
        kind,
        located.points,
        options.crs,
        named_degrees=located.named_degrees,
        near=near,
        other_choices=tuple(choices),
    )
    located.points = transform(located.points)
    located.findings += findings


def _check_range(table: RawTable, located: Located) -> None:
    points = located.points
    known = ~np.isnan(points).any(axis=1)
    beyond_pole = (np.abs(points[:, 1]) > 90) & (np.abs(points[:, 1]) <= 180) & (np.abs(points[:, 0]) <= 90)
    if beyond_pole.sum() > known.sum() / 2:
        points[:] = points[:, ::-1].copy()
        message = tr(
            "{file} has longitude and latitude the wrong way round (no latitude passes 90). Swapped back.",
            file=table.file,
        )
        located.findings.append(Finding("swapped", "repaired", message))
        beyond_pole[:] = False
    if known.any() and 180 < np.median(points[known, 0]) <= 360:
        points[points[:, 0] > 180, 0] -= 360
    elif known.any() and np.median(points[known, 0]) > 170:
        points[(points[:, 0] > 180) & (points[:, 0] < 190), 0] -= 360
    # One row that is swapped is put right later, if it then lies among the others.
    with np.errstate(invalid="ignore"):
        centre = middle(points[known]) if known.any() else np.zeros(2)
        swapped = beyond_pole & (np.abs(points[:, ::-1] - centre) < 5).all(axis=1)
    for at in np.flatnonzero(known & ~swapped & (np.abs(points) > (180, 90)).any(axis=1)).tolist():
        located.unreadable[at] = tr("latitude {lat:g}, longitude {lon:g}", lat=points[at, 1], lon=points[at, 0])
    points[~known] = np.nan
    points[list(located.unreadable)] = np.nan


def _prefers_rival(
    table: RawTable,
    kind: FileKind,
    readings: tuple[Located, Located],
    pairs: tuple[tuple[str, str], tuple[str, str]],
    surroundings: Surroundings,
) -> bool:
    """A second pair of columns agrees, or the other layers choose between the two, or the user has to."""
    (located, rival), (used, other) = readings, pairs
    differ = int((apart_km(located.points, rival.points, plane=False) > _DISAGREEING_KM).sum())
    if not differ:
        return False
    text = trn(
        '{file} has two sets of coordinates, "{x}" with "{y}" and "{other_x}" with "{other_y}". They are over {km} km '
        "apart in {count:,.0f} row.",
        '{file} has two sets of coordinates, "{x}" with "{y}" and "{other_x}" with "{other_y}". They are over {km} km '
        "apart in {count:,.0f} rows.",
        differ,
        file=table.file,
        x=used[0],
        y=used[1],
        other_x=other[0],
        other_y=other[1],
        km=_DISAGREEING_KM,
    )
    as_full = np.isfinite(rival.points[:, 0]).sum() >= 0.9 * np.isfinite(located.points[:, 0]).sum()
    if as_full and (best := supported([located.points, rival.points], surroundings())) is not None:
        x, y = pairs[best]
        message = join(" ", [text, tr('"{x}" with "{y}" is used, as it lies by the other data.', x=x, y=y)])
        readings[best].findings.append(Finding("two positions", "repaired", message))
        return best == 1
    choices = [Choice(tr('Use "{x}" and "{y}"', x=x, y=y), {"columns.lon": x, "columns.lat": y}) for x, y in pairs]
    if located.named_degrees and rival.named_degrees and as_full:
        question = tr("Which set gives the villages?") if kind == "villages" else tr("Which set gives the facilities?")
        raise Question(kind, "columns", join(" ", [text, question]), choices)
    fixes = tuple(Fix(kind, choice.label, choice.changes) for choice in choices)
    located.findings.append(
        Finding("two positions", "attention", join(" ", [text, tr("The first set is used.")]), fixes=fixes)
    )
    return False


def _from_pair(table: RawTable, kind: FileKind, pair: tuple[str, str], options: FileOptions) -> Located:
    named = words.has_word(pair[0], words.LONGITUDE | words.LATITUDE) or "lon" in table.tags.get(pair[0], "")
    located = Located(np.full((len(table), 2), np.nan), named_degrees=named)
    crossed = np.zeros(len(table), dtype=bool)
    for axis, column in enumerate(pair):
        cells = _with_minutes(table, column)
        angles = [parse_angle(cell) if cell else None for cell in cells]
        values = np.array([angle.degrees if angle else math.nan for angle in angles])
        marked = np.array([bool(angle and angle.axis) for angle in angles])
        crossed |= [bool(angle and angle.axis == ("lat", "lon")[axis]) for angle in angles]
        located.named_degrees |= bool(marked.any())
        # In degrees 12,345 has decimals. In metres or kilometres it may have thousands.
        if not located.named_degrees and (options.crs or not look_like_degrees(values[:, None])):
            numbers = read_numbers(table, column, kind, options.decimal).values
            values = np.where(np.isnan(numbers), values, numbers)
        if not _NEGATIVE.isdisjoint(split_header(column)) and not (values < 0).any() and not marked.any():
            values = -values
            message = tr(
                '{file}: "{column}" is named as west or south, so its values were made negative.',
                file=table.file,
                column=column,
            )
            located.findings.append(Finding("hemisphere", "repaired", message))
        located.points[:, axis] = values
        for at in np.flatnonzero(np.isnan(values)).tolist():
            if not is_blank(cells[at]):
                located.unreadable[at] = cells[at]
    if crossed.any():
        located.points[crossed] = located.points[crossed, ::-1]
        message = trn(
            "{file}: N, S, E or W showed {count:,.0f} row to be swapped. Swapped back.",
            "{file}: N, S, E or W showed {count:,.0f} rows to be swapped. Swapped back.",
            int(crossed.sum()),
            file=table.file,
        )
        located.findings.append(Finding("swapped", "repaired", message))
    return located


def _with_minutes(table: RawTable, column: str) -> list[str]:
    """The cells, joined to the minutes, seconds and hemisphere if a form keeps those in columns of their own."""
    axis = set(split_header(column)) & (words.LONGITUDE | words.LATITUDE)
    related = [name for name in table.columns if name != column and axis & set(split_header(name))]
    parts = [name for part in _PARTS for name in related if not set(part).isdisjoint(split_header(name))]
    if not parts or ("." in "".join(table.columns[column][:50]) and set(_PARTS[2]).isdisjoint(split_header(parts[0]))):
        return table.columns[column]
    rows = zip(*(table.columns[name] for name in (column, *parts)), strict=True)
    return [" ".join(cells).strip() if cells[0] else "" for cells in rows]


def _from_cells(
    table: RawTable, column: str, options: FileOptions, kind: FileKind, surroundings: Surroundings
) -> Located:
    cells = table.columns[column]
    positions = [parse_position(cell) if cell else None for cell in cells]
    unreadable = {at: cell for at, cell in enumerate(cells) if positions[at] is None and not is_blank(cell)}
    points = np.array([(item.first, item.second) if item else (math.nan, math.nan) for item in positions])
    located = Located(points, unreadable, named_degrees=True)
    if any(item and item.zone for item in positions):
        located.zones = [item.zone if item else "" for item in positions]
    if (unordered := np.array([bool(item and not item.ordered) for item in positions])).any():
        order = options.order or _order(column, points[unordered], plane=options.crs.lower() == PLANE)
        readings = [points[unordered], points[unordered, ::-1]]
        if not (order or options.swap) and (best := supported(readings, surroundings())) is not None:
            order = ("lon,lat", "lat,lon")[best]
            if best == 0:
                message = tr(
                    '{file}: "{column}" was read as longitude first, which lays it by the other data.',
                    file=table.file,
                    column=column,
                )
                located.findings.append(Finding("longitude first", "repaired", message))
        if not order:
            order = "lat,lon"
            message = tr(
                '{file}: "{column}" was read as latitude first and then longitude. Check this on the map.',
                file=table.file,
                column=column,
            )
            fix = Fix(kind, tr("Read longitude first"), {"order": "lon,lat"})
            located.findings.append(Finding("coordinate order", "note", message, fixes=(fix,)))
        if order == "lat,lon":
            points[unordered] = points[unordered, ::-1]
    if any(item and item.shape is not None for item in positions):
        shapes = np.array([item.shape if item else None for item in positions], dtype=object)
        shaped = _from_shapes(table, shapes, kind)
        located.points = np.where(np.isnan(shaped.points), points, shaped.points)
        located.findings += shaped.findings
    return located


def _order(column: str, points: Points, *, plane: bool) -> str:
    name = "".join(split_header(column))
    if "lat" in name and (lon := max(name.find("lon"), name.find("lng"))) >= 0:
        return "lon,lat" if lon < name.find("lat") else "lat,lon"
    if plane or "xy" in name or not look_like_degrees(points):
        return "lon,lat"
    first, second = np.median(np.abs(points), axis=0)
    return "lon,lat" if first > 90 else "lat,lon" if second > 90 or "geopoint" in name else ""


def _from_shapes(table: RawTable, shapes: NDArray[np.object_], kind: FileKind) -> Located:
    import shapely

    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    corners, owners = shapely.get_coordinates(shapes, return_index=True)
    dimensions[owners[~np.isfinite(corners).all(axis=1)]] = -1
    lines, areas = dimensions == 1, dimensions == 2
    if lines.any() and not (areas | (dimensions == 0)).any():
        raise InputError(
            tr(
                "{file} holds lines, and {kind} are points or areas. Is it the roads file?",
                file=table.file,
                kind=kind_words(kind),
            )
        )
    usable = np.flatnonzero(areas | (dimensions == 0))
    centres = shapely.centroid(shapes[usable])
    # The centre of a crescent, or of a village in two parts, lies outside it.
    outside = ~shapely.intersects(valid := shapely.make_valid(shapes[usable]), centres)
    centres[outside] = shapely.point_on_surface(valid[outside])
    located = Located(np.full((len(table), 2), np.nan), named_degrees=False)
    coordinates, found = shapely.get_coordinates(centres, return_index=True)
    located.points[usable[found]] = coordinates
    if areas.any():
        message = trn(
            "{file}: {count:,.0f} area among the {kind} became a point each, in the middle.",
            "{file}: {count:,.0f} areas among the {kind} became a point each, in the middle.",
            int(areas.sum()),
            file=table.file,
            kind=kind_words(kind),
        )
        located.findings.append(Finding("areas", "repaired", message))
    if lines.any():
        message = trn(
            "{file} also holds {count:,.0f} line, which cannot be {kind}.",
            "{file} also holds {count:,.0f} lines, which cannot be {kind}.",
            int(lines.sum()),
            file=table.file,
            kind=kind_words(kind),
        )
        located.findings.append(Finding("lines", "note", message))
    return located
