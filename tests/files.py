"""Small invented files for the reading tests."""

import zipfile
from pathlib import Path

import geopandas as gpd
import pytest
from shapely import LineString

from geodata.check import check_region
from geodata.load import read_region
from geodata.reading.question import Question
from geodata.sources import DataSources

VILLAGES = [
    ("001", "Sédhiou", -15.55, 12.705, 1250),
    ("002", "São João", -15.425, 12.65, 480),
    ("003", "N'Diaye", -15.6, 12.8, 12400),
]
HEADER = "id,name,lon,lat,population\n"
CLEAN = HEADER + "".join(",".join(map(str, row)) + "\n" for row in VILLAGES)


def write(folder: Path, content: str | bytes, name: str = "villages.csv") -> Path:
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def zipped(path: Path, files) -> Path:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"delivery/{file.name}")
    return path


def village_layer() -> gpd.GeoDataFrame:
    ids, names, lon, lat, people = zip(*VILLAGES, strict=True)
    return gpd.GeoDataFrame(
        {"id": ids, "name": names, "population": people}, geometry=gpd.points_from_xy(lon, lat), crs=4326
    )


def road_layer(**columns) -> gpd.GeoDataFrame:
    first, second, third = (row[2:4] for row in VILLAGES)
    return gpd.GeoDataFrame(columns, geometry=[LineString([first, second]), LineString([first, third])], crs=4326)


def sources(path: Path, options: dict | None = None, **keys) -> DataSources:
    return DataSources(villages=path, **keys).with_options("villages", **options or {})


def read(path: Path, options: dict | None = None, **keys):
    return read_region(sources(path, options, **keys))


def rows(region) -> list[tuple]:
    table = region.places.villages[["id", "name", "x", "y", "population"]]
    return [(key, name, round(x, 5), round(y, 5), people) for key, name, x, y, people in table.to_numpy().tolist()]


def finding(region, kind: str):
    (found,) = [item for item in check_region(region) if item.kind == kind]
    return found


def question(path: Path, options: dict | None = None, **keys) -> Question:
    with pytest.raises(Question) as raised:
        read(path, options, **keys)
    return raised.value
