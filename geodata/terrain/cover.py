"""How fast people walk on the flat through each kind of land cover."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from geodata.language.messages import tr_later
from geodata.reading.phrases import season_kinds

CoverSpeeds = Mapping[str, float | Mapping[str, float]]
WET_SHARE = 0.7
UNKNOWN_COVER_KMH = 4.0


class Cover(NamedTuple):
    name: str
    kmh: float


# The codes are ESA WorldCover's. The speeds, and their share in a wet season, are those that AccessMod 6 suggests.
WORLD_COVER = {
    10: Cover(tr_later("Trees"), 3),
    20: Cover(tr_later("Shrubs"), 4),
    30: Cover(tr_later("Grass"), 5),
    40: Cover(tr_later("Crops"), 4),
    50: Cover(tr_later("Built up"), 5),
    60: Cover(tr_later("Bare ground"), 4),
    70: Cover(tr_later("Snow and ice"), 1),
    80: Cover(tr_later("Water"), 0),
    90: Cover(tr_later("Wetland"), 1),
    95: Cover(tr_later("Mangrove"), 0.5),
    100: Cover(tr_later("Moss and lichen"), 3),
}


def cover_kmh(code: int, season: str, own: CoverSpeeds) -> float:
    """The user's speed for this code, or else the built-in one. 0 means that nobody walks there.

    A season that her row leaves out takes after one that is as wet or dry, so that seasons can be renamed and added.
    """
    row, is_wet = own.get(str(code), {}), _is_wet(season)
    if not isinstance(row, Mapping):
        return float(row)
    alike = [kmh for name, kmh in row.items() if _is_wet(name) == is_wet]
    if season in row or alike:
        return float(row[season] if season in row else alike[0])
    usual = WORLD_COVER[code].kmh if code in WORLD_COVER else UNKNOWN_COVER_KMH
    return round(next(iter(row.values()), usual) * WET_SHARE, 3) if is_wet else float(usual)


def with_cover_kmh(
    own: CoverSpeeds, code: int, season: str, kmh: float | None, seasons: Sequence[str]
) -> dict[str, float | dict[str, float]]:
    """Her speeds with one typed in, or taken back by None. A wet season follows a dry one until it has its own."""
    speeds = {key: dict(row) if isinstance(row, Mapping) else row for key, row in own.items()}
    before = speeds.pop(str(code), {})
    row = before if isinstance(before, dict) else dict.fromkeys(seasons, before)
    row = {name: value for name, value in (row | {season: kmh}).items() if value is not None}
    return speeds | {str(code): row} if row else speeds


def _is_wet(season: str) -> bool:
    return "wet" in season_kinds(season)
