"""The columns of a roads file as OpenStreetMap tags, however an export or a ministry spells them."""

import json
import re
from collections.abc import Collection, Mapping

from geodata.reading.raw import RawTable
from geodata.reading.words import compact, fold

Tags = Mapping[str, str]

FOR_VEHICLES = ("motorcar", "motor_vehicle", "vehicle", "access")  # the first that is tagged decides
FOR_WALKERS = ("foot", "access")
LIFECYCLE = (
    "proposed",
    "planned",
    "construction",
    "abandoned",
    "disused",
    "razed",
    "demolished",
    "removed",
    "destroyed",
)
OTHER_LINES = ("waterway", "railway", "aerialway", "power", "barrier")  # what else an export of all lines holds
OSM_KEYS = (
    *OTHER_LINES[:-1],
    *("highway", "route", "bridge", "tunnel", "layer", "barrier", "locked", "motorroad", "foot", *FOR_VEHICLES),
    *("surface", "smoothness", "tracktype", "4wd_only", "impassable", "status", "maxspeed", "maxspeed:practical"),
    *("seasonal", "dry_weather_only", "all_weather", "ford", "flood_prone", "intermittent", "winter_road", "ice_road"),
    *LIFECYCLE,
    *(f"{stage}:highway" for stage in LIFECYCLE),
    *(f"{key}:conditional" for key in ("foot", *FOR_VEHICLES)),
)
# Whole column names, with their words run together, once "road" and the like are taken off.
_OTHER_NAMES = {
    "highway": "fclass",
    "surface": "surfacetype surftype surf pavement pavementtype revetement superficie tiposuperficie rodadura "
    "pavimento revestimento",
    "status": "statut etat estado estatus situacao situacion stage existence constructionstatus operationalstatus",
    "condition": "condition cond condicion condicao conservacion conservacao praticabilite practicability "
    "passability transitabilidad transitabilidade",
    "motorable": "motorable jeepable drivable passable carrossable praticable carrozable transitable transitavel",
    "seasonal": "seasonality saisonnier saisonniere estacional sazonal",
    "ford": "gue radier vado vau",
    "flood_prone": "inondable inundable inundavel",
}
_SPELLINGS = {compact(key): key for key in OSM_KEYS} | {
    name: key for key, names in _OTHER_NAMES.items() for name in names.split()
}
_OF_THE_ROAD = re.compile(r"^(road|rd|tags?|osm)|(dela|da|de)?(route|via|road)$")
_SPEED = re.compile(
    r"(?P<before>.*?)(speed|spd|vitesse|velocidade?|vel(?=med|max|km|$)|^(?=kmh|kph|mph))(?P<after>.*)",
)
_SPEED_WORDS = re.compile(
    r"average|avg|mean|travel|driving|car|vehicle|moyenne|moy|promedio|media|med|km/?h|kmph|kph|km|mph|season|saison"
)
_LIMIT = re.compile(r"maxim(um|ale|a)|max|limite?|lim")
_WET, _DRY = re.compile(r"wet|rainy?|rains|monsoon|pluies?|lluvias?|chuvas?"), re.compile(r"dry|seche|seca")
_PACKED = ("othertags", "alltags", "tags")
_PAIR = re.compile(r'"((?:[^"\\]|\\.)*)"\s*=>\s*"((?:[^"\\]|\\.)*)"')
_CUT_OFF_LENGTH = 10  # where a shapefile cuts its column names


def unpacked(cell: str) -> dict[str, str]:
    """The tags that GDAL, QGIS and others keep in one cell."""
    if not cell.startswith("{"):
        return dict(_PAIR.findall(cell))
    try:
        return {key: str(value) for key, value in json.loads(cell).items() if value is not None}
    except (ValueError, RecursionError):
        return {}


def key_of(header: str) -> str:
    """The tag that a column holds, or "". Speeds are "speed", "speed:dry", "speed:wet" and "maxspeed"."""
    name = compact(header)
    if key := _SPELLINGS.get(name) or _SPELLINGS.get(_OF_THE_ROAD.sub("", name)):
        return key
    cut_off = len(header) == _CUT_OFF_LENGTH and len(name) > 7
    if cut_off and (key := next((key for whole, key in _SPELLINGS.items() if whole.startswith(name)), "")):
        return key
    if not (speed := _SPEED.fullmatch(_OF_THE_ROAD.sub("", name))):
        return ""
    rest = _SPEED_WORDS.sub("", _LIMIT.sub("max", speed["before"] + speed["after"]))
    if _WET.fullmatch(rest) or _DRY.fullmatch(rest):
        return "speed:wet" if _WET.fullmatch(rest) else "speed:dry"
    return {"": "speed", "max": "maxspeed"}.get(rest, "")


def tags_by_row(raw: RawTable, skipped: Collection[str] = ()) -> list[dict[str, str]]:
    """Each row's tags, with folded values."""
    rows: list[dict[str, str]] = [{} for _ in raw.rows]
    for header, cells in raw.columns.items():
        if compact(header) in _PACKED:
            for tags, cell in zip(rows, cells, strict=True):
                tags |= {key: fold(value) for key, value in unpacked(cell).items() if key in OSM_KEYS}
        elif header not in skipped and (key := key_of(header)):
            unit = " mph" if "mph" in compact(header).replace("kmph", "") else ""
            values = {cell: fold(cell) + unit for cell in set(cells) if fold(cell) not in ("", "nan", "null", "na")}
            for tags, cell in zip(rows, cells, strict=True):
                if cell in values:
                    tags.setdefault(key, values[cell])
    return rows
