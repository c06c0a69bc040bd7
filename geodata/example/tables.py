"""The invented district's tables: villages, facilities, herders' camps and sites for posts."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from geodata.example.land import Land, Settlement
from geodata.roads.lines import Floats

_CORNER = (22.6, 9.3)  # thinly peopled savanna, so that online tiles show little that disagrees
_KM_IN_A_DEGREE = 111.195
_STARTS = "Ba Be Bo Da Di Do Fa Ga Go Ka Ke Ko Ku La Lo Ma Me Mi Mo Na Nde Ngo Sa Se So Ta Te Ti To Wa Ya Za"
_MIDDLES = "ba bi da ga ka ko la le li ma mba na nde ra ri ru sa si ta wa"
_ENDS = "bo du fa go ko la li ma mbe na nda ni ra ro ru so ta to ya zi"


def to_degrees(xy: Floats) -> Floats:
    """Longitude and latitude, to about a metre."""
    return np.asarray((_CORNER + xy / _KM_IN_A_DEGREE / (np.cos(np.radians(_CORNER[1])), 1)).round(5))


def invent_names(count: int, random: np.random.Generator) -> list[str]:
    """Different names, made of syllables."""
    names: dict[str, None] = {}
    while len(names) < count:
        starts, middles, ends = (random.choice(part.split(), count) for part in (_STARTS, _MIDDLES, _ENDS))
        for start, middle, end, length in zip(starts, middles, ends, random.random(count), strict=True):
            if start[0].lower() != middle[0] != end[0]:
                names[f"{start}{middle if length > 0.3 else ''}{end}"] = None
    return list(names)[:count]


def _table(ids: list[str], names: list[str], xy: Floats, **columns: object) -> pd.DataFrame:
    lon, lat = to_degrees(xy).T
    return pd.DataFrame({"id": ids, "name": names, "lon": lon, "lat": lat, **columns})


def _ids(letter: str, count: int) -> list[str]:
    return [f"{letter}{number + 1}" for number in range(count)]


def village_table(people: Settlement, names: list[str], random: np.random.Generator) -> pd.DataFrame:
    """Need rises with the distance from care. `score` is the sum of two marks out of 5."""
    count = len(people.xy)
    remote_km = KDTree(people.xy[people.served]).query(people.xy)[0]
    access = np.clip(1 + remote_km / 4 + random.normal(0, 0.5, count), 1, 5).round().astype(int)
    vulnerability = np.clip(2.2 + remote_km / 12 + random.normal(0, 1, count), 1, 5).round().astype(int)
    can_stop = (np.arange(count) < people.centres) | (random.random(count) < 0.85)
    return _table(
        _ids("V", count),
        names[:count],
        people.xy,
        population=people.population.astype(int),
        score=vulnerability + access,
        vulnerability=vulnerability,
        access=access,
        can_stop=can_stop.astype(int),
    )


def facility_table(people: Settlement, names: list[str], on_roads: Floats) -> pd.DataFrame:
    """Each facility stands by the road, a short walk from the middle of its village."""
    kinds = ["District Hospital" if number % 12 == 0 else "Health Centre" for number in range(len(people.served))]
    titles = [f"{names[village]} {kind}" for village, kind in zip(people.served, kinds, strict=True)]
    return _table(
        _ids("F", len(kinds)), titles, on_roads[KDTree(on_roads).query(people.xy[people.served], [8])[1][:, 0]]
    )


def herder_tables(
    land: Land, people: Settlement, names: list[str], on_roads: Floats, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Groups that camp near the river in the dry season and on far pasture in the rains, and sites for their posts."""
    groups = min(max(4, round(len(people.xy) * 0.175)), 400)
    inland_km = np.abs(land.east_of_river_km(on_roads))
    by_river = on_roads[inland_km <= np.quantile(inland_km, 0.3)]
    pasture = on_roads[inland_km >= np.quantile(inland_km, 0.55)]
    dry = by_river[random.choice(len(by_river), groups)] + random.normal(0, 0.7, (groups, 2))
    outward = np.sign(land.east_of_river_km(dry)) * random.uniform(9, 24, groups)
    heading = dry + np.column_stack([outward, random.normal(0, 6, groups)])
    rainy = pasture[KDTree(pasture).query(heading)[1]] + random.normal(0, 0.8, (groups, 2))
    titles = names[len(people.xy) :][:groups]
    camps = [(group, season) for group in range(groups) for season in ("dry", "rainy")]
    camp_xy = np.stack([dry, rainy], axis=1).reshape(-1, 2)
    herders = _table(
        [f"G{group + 1}-{season}" for group, season in camps],
        [f"{titles[group]} {season}-season camp" for group, season in camps],
        camp_xy,
        population=np.repeat(np.clip(random.lognormal(np.log(170), 0.5, groups), 50, 520).astype(int), 2),
    )
    herders.insert(2, "group", [titles[group] for group, _ in camps])
    herders.insert(3, "season", [season for _, season in camps])

    near_camps = np.argsort(KDTree(camp_xy).query(people.xy[: people.centres])[0])
    sites = np.sort(near_camps[: max(3, round(groups * 0.7))])
    running = random.integers(8, 15, len(sites)) * 100
    return herders, _table(
        _ids("S", len(sites)),
        [f"{names[village]} post" for village in sites],
        people.xy[sites],
        min_workload=random.integers(3, 7, len(sites)) * 50,
        opening_cost=random.integers(15, 31, len(sites)) * 100,
        operating_cost_dry=running,
        operating_cost_rainy=running + random.integers(1, 5, len(sites)) * 100,
    )
