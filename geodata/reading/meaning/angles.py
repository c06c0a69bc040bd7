"""Coordinates in one cell: degrees, minutes and seconds; pairs; UTM references; WKT."""

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from geodata.reading.meaning.numbers import parse_number

_SIGNS = str.maketrans(
    {**dict.fromkeys("º˚*", "°"), **dict.fromkeys("′’‘´`", "'"), **dict.fromkeys("″”“", '"'), "−": "-", "–": "-"}
    | {"٫": ".", "،": ",", "؛": ";"}
)
_HEMISPHERE_WORDS = re.compile(
    r"\b(north|nord|norte|south|sud|sur|sul|east|est|este|leste|west|ouest|oeste)\b", re.IGNORECASE
)
_OTHER_HEMISPHERES = {"LU": "N", "LS": "S", "BT": "E", "BB": "W", "شمال": "N", "جنوب": "S", "شرق": "E", "غرب": "W"}
_OTHER_HEMISPHERE = re.compile(f"(?<![A-Za-z])({'|'.join(_OTHER_HEMISPHERES)})(اً|ا)?(?![A-Za-z])")
# O is ouest or oeste, and L is leste.
_HEMISPHERES = {"N": ("lat", 1), "S": ("lat", -1), "E": ("lon", 1), "L": ("lon", 1), "W": ("lon", -1), "O": ("lon", -1)}
_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWOL])?\s*(?P<sign>[-+])?\s*(?P<degrees>{_NUMBER})\s*(?:°|DEG|D|:)?\s*
    (?:(?<!\d)(?P<minutes>{_NUMBER})\s*(?:'|MIN|M|:)?\s*
    (?:(?<!\d)(?P<seconds>{_NUMBER})\s*(?:"|''|SEC)?\s*)?)?(?P<after>[NSEWOL])?""",
    re.VERBOSE,
)
_LETTERED_SECONDS = re.compile(r"(?<=m)(\s*[\d.,]+\s*)s")
_UTM = re.compile(
    rf"(?:UTM\s*)?(?:ZON[EA]\s*)?(\d{{1,2}}\s?[C-X])[\s,;]+(\d{{6}}(?:\.\d+)?)\s*M?E?[\s,;]+({_NUMBER})\s*M?N?"
)
_WKT = re.compile(r"(?:SRID=\d+;)?\s*(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\b", re.IGNORECASE)
_LONGEST_PAIR = 120


@dataclass(frozen=True)
class Angle:
    """`axis` is "lon" or "lat" if a hemisphere letter shows it."""

    degrees: float
    axis: str = ""


@dataclass(frozen=True)
class Position:
    """Two coordinates, which are x and y if `ordered`, and otherwise as they were written. Or else a shape."""

    first: float = math.nan
    second: float = math.nan
    ordered: bool = True
    zone: str = ""
    shape: Any = None


def parse_angle(cell: str) -> Angle | None:
    """Such as 12.5, 12,5°S, 12°30'15"N or W 12 30.25."""
    if not math.isnan(value := parse_number(cell, "," if "," in cell and "." not in cell else ".")):
        return Angle(value)
    match = _ANGLE.fullmatch(_tidy(cell)) if len(cell) < _LONGEST_PAIR else None
    if not match or (match["before"] and match["after"]):
        return None
    parts = [match[name].replace(",", ".") for name in ("degrees", "minutes", "seconds") if match[name]]
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    axis, sign = _HEMISPHERES.get(match["before"] or match["after"], ("", 1))
    if match["sign"] == "-" and axis and sign > 0:
        return None  # "-12 N" contradicts itself
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    return Angle(-degrees if match["sign"] == "-" else sign * degrees, axis)


def parse_position(cell: str) -> Position | None:
    """A whole position: "lat, lon", an ODK geopoint, a UTM reference, WKT or GeoJSON."""
    if _WKT.match(cell):
        import shapely

        shape = shapely.from_wkt(cell.rpartition(";")[2], on_invalid="ignore")
        return None if shape is None else Position(shape=shape)
    if cell.startswith(("[", "{")):
        from geodata.reading.formats.json_files import parse_shape

        shape = parse_shape(cell)
        return None if shape is None else Position(shape=shape)
    if len(cell) > _LONGEST_PAIR:
        return None
    text = _tidy(cell).strip("() ")
    if utm := _UTM.fullmatch(text):
        return Position(float(utm[2]), parse_number(utm[3]), zone=utm[1])
    for first, second in _halves(text):
        if (one := parse_angle(first)) and (other := parse_angle(second)) and not (one.axis and one.axis == other.axis):
            if one.axis == "lat" or other.axis == "lon":
                return Position(other.degrees, one.degrees)
            return Position(one.degrees, other.degrees, ordered=bool(one.axis or other.axis))
    return None


def _halves(text: str) -> list[list[str]]:
    """The ways to cut a pair in two, the surest first. Numbers after the second are altitude and accuracy."""
    halves = [text.split(mark) for mark in ";/|"]
    letters = [match.start() for match in re.finditer(r"(?<![A-Z])[NSEWOL](?![A-Z])", text)]
    if len(letters) == 2:
        cut = letters[1] if letters[0] == 0 else letters[0] + 1
        halves.append([text[:cut], text[cut:]])
    if len(degrees := list(re.finditer(r"-?[\d.]+\s*°", text))) == 2:
        halves.append([text[: degrees[1].start()], text[degrees[1].start() :]])
    numbers = re.split(r",?\s+|," if "." in text else r",?\s+", text)
    if 2 <= len(numbers) <= 4 and all(re.fullmatch(rf"[-+]?{_NUMBER}", number) for number in numbers):
        # Without decimals, "12 30 15" is one angle and no pair.
        halves.append(numbers[:2] if len(numbers) == 2 or not numbers[1].lstrip("-").isdigit() else [])
    return [[part.strip(" ,") for part in half] for half in halves if len(half) == 2]


def _tidy(cell: str) -> str:
    text = unicodedata.normalize("NFKC", cell.translate(_SIGNS))
    text = _HEMISPHERE_WORDS.sub(lambda word: word[0][0], _LETTERED_SECONDS.sub(r'\1"', text))
    return _OTHER_HEMISPHERE.sub(lambda word: _OTHER_HEMISPHERES[word[1]], text).upper().strip()
