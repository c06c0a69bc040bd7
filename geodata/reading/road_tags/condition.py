"""Whether a road is built, what its surface allows, and the speeds that its file gives it."""

import math
import re

from geodata.reading.phrases import read_phrase
from geodata.reading.road_tags.keys import LIFECYCLE, Tags
from geodata.reading.words import vocabulary
from geodata.roads.classes import SURFACES, surface_in
from geodata.settings import TOP_SPEED_KMH

NOT_ROADS = vocabulary("no platform raceway bus_stop rest_area services elevator corridor")
_UNBUILT = re.compile(
    r"proposed|proposal|planned|future|construction|unbuilt|abandoned|disused|razed|demolished|dismantled|removed"
    r"|destroyed|projet(ee?)?|(propos|planifi|abandonn)ee?|prevue?|detruite?|propuest[ao]|propost[ao]|pro[yj]ec?to"
    r"|(pro[yj]ec?t|plane|planej|planific|abandon)ad[ao]|construccion|construcao|construir|destruid[ao]"
)
_BUILT = re.compile(r"built|constructed|exist\w*|construite?|construid[ao]|implantad[ao]")
# With one of these, the works are done, or are works on a road that is there.
_THERE = re.compile(
    r"(complet|finish|upgrad|rehabilit|reabilit|widen|repair|mainten|improv|resurfac|paving|termin|achev|bitumage"
    r"|entretien|amelior|mejora|melhor|pavimentac|duplicac|conclui|existing)\w*"
)
_GRADES = {"grade2": "unpaved", "grade3": "dirt", "grade4": "dirt", "grade5": "dirt"}
_SMOOTHNESS = {"bad": "rough", "very_bad": "very rough", "horrible": "barely passable"}
_COBBLES = vocabulary("cobblestone unhewn_cobblestone sett empedrado empedrada")
_POOR = vocabulary("poor bad mauvais mauvaise degrade degradee malo mala mau ma ruim")
_VERY = vocabulary("very tres muy muito")
_SPEED = re.compile(r"(\d{1,4}(?:[.,]\d+)?)\s*(km/?h|kmph|kph|km/hr|mph|knots)?( mph)?")
_KMH_IN = {"mph": 1.609344, "knots": 1.852}


def is_unbuilt(road_class: str, tags: Tags) -> bool:
    """Proposed, being built or abandoned. Works on a road that is there do not count."""
    if not road_class and any(f"{stage}:highway" in tags for stage in LIFECYCLE):
        return True
    marked = any(tags.get(stage) == "yes" for stage in LIFECYCLE if stage != "disused")
    return marked or any(
        map(_says_unbuilt, (road_class, *(tags.get(key, "") for key in ("highway", "status", "condition"))))
    )


def _says_unbuilt(text: str) -> bool:
    said, denied = read_phrase(text)
    if any(map(_BUILT.fullmatch, denied)):
        return True
    return any(map(_UNBUILT.fullmatch, said)) and not any(map(_THERE.fullmatch, said))


def worst_surface(tags: Tags) -> str:
    """The key of `SURFACES` that slows the road most, or ""."""
    found = [
        surface_in(tags.get("surface", "")),
        "rough" if tags.get("surface") in _COBBLES else "",
        _GRADES.get(tags.get("tracktype", ""), ""),
        _SMOOTHNESS.get(tags.get("smoothness", ""), ""),
        "very rough" if tags.get("4wd_only") == "yes" else "",
    ]
    for key in ("condition", "status"):
        if not _POOR.isdisjoint(said := read_phrase(tags.get(key, "")).said):
            found.append("rough" if _VERY.isdisjoint(said) else "very rough")
    return min(filter(None, found), key=lambda name: SURFACES[name][1:], default="")


def speed_kmh(text: str) -> float:
    """NaN for what is no speed. Exports write 0 where they know none."""
    if not (speed := _SPEED.fullmatch(text)):
        return math.nan
    kmh = float(speed[1].replace(",", ".")) * _KMH_IN.get(speed[2] or (speed[3] or "").strip(), 1)
    return kmh if 0 < kmh <= TOP_SPEED_KMH else math.nan


def own_kmh(tags: Tags, weather: str) -> float:
    """The speed at which this very road is driven, when it is "dry" or "wet"."""
    speeds = (speed_kmh(tags.get(key, "")) for key in (f"speed:{weather}", "speed", "maxspeed:practical"))
    return next((speed for speed in speeds if not math.isnan(speed)), math.nan)
