"""From a scenario's `[data]` table to a Region."""

from functools import lru_cache
from pathlib import Path

import pandas as pd

from geodata.errors import InputError
from geodata.region import Places, Region
from geodata.sources import DataSources


def read_region(sources: DataSources) -> Region:
    """Read every file of `sources`."""
    for path in sources.files():
        if not path.is_file():
            raise InputError(f"Cannot find {path}. Check the name and the folder.")
    stamps = tuple((path.stat().st_size, path.stat().st_mtime_ns) for path in sources.files())
    return _read(sources.model_dump_json(), stamps)


@lru_cache(maxsize=4)
def _read(text: str, stamps: object) -> Region:
    sources = DataSources.model_validate_json(text)
    villages = _places(sources.villages)
    villages["population"] = villages["population"].astype(float)
    facilities = _places(sources.facilities) if sources.facilities else villages.iloc[:0][["id", "name", "x", "y"]]
    roads = table = None
    if sources.roads:
        import geopandas as gpd

        roads = gpd.read_file(sources.roads).to_crs(4326).explode(ignore_index=True)
        roads = roads.rename(columns={"class": "road_class"})
        for column, empty in {"id": "", "name": "", "road_class": "", "closed_in": ""}.items():
            roads[column] = roads[column].fillna(empty).astype(str) if column in roads else empty
        repeat = roads.groupby("id").cumcount()
        roads["id"] = roads["id"].where(repeat == 0, roads["id"] + "-" + (repeat + 1).astype(str))
        roads["grade_separated"] = False
    if sources.travel:
        table = pd.read_csv(sources.travel, dtype={"from": str, "to": str}).fillna(float("inf"))
    return Region(Places(villages, facilities, sources.crs == "plane"), roads, table, (), tuple(sources.credits))


def _places(path: Path) -> pd.DataFrame:
    if path.suffix == ".csv":
        table = pd.read_csv(path, dtype={"id": str}).rename(columns={"lon": "x", "lat": "y"})
    else:
        import geopandas as gpd

        layer = gpd.read_file(path).to_crs(4326)
        table = pd.DataFrame(layer.drop(columns="geometry")).assign(x=layer.geometry.x, y=layer.geometry.y)
    table["id"] = table["id"].astype(str)
    table["name"] = table["name"].where(table["name"].fillna("") != "", table["id"])
    return table
