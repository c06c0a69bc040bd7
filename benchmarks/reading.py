"""Time reading and checking seeded invented villages, in each format, in a new process with nothing cached.

    python -m benchmarks.reading [--villages 20000]

The time includes loading the libraries that a format needs, but not Python and pandas.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET_S = 5


def write_files(folder, count):
    """The same villages in each format, and their people."""
    import geopandas as gpd
    import numpy as np
    import pandas as pd

    random = np.random.default_rng(0)
    syllables = np.array(["ba", "ké", "lo", "mu", "ndi", "sa", "tô", "wa", "yé", "zi", "go", "ra"])
    table = pd.DataFrame(
        {
            "id": [f"{number:06}" for number in range(count)],
            "name": ["".join(parts).capitalize() for parts in random.choice(syllables, (count, 4))],
            "district": [f"District {number}" for number in random.integers(1, 40, count)],
            "lon": random.uniform(-16, -12.5, count).round(5),
            "lat": random.uniform(12.5, 16, count).round(5),
            "population": random.lognormal(6, 1, count).round().astype(int),
        }
    )
    table.to_csv(folder / "clean.csv", index=False)
    typed = table.assign(
        lon=[degrees(lon, "W") for lon in table["lon"]], lat=[degrees(lat, "N") for lat in table["lat"]]
    )
    typed["population"] = [f"{people:,}".replace(",", " ") for people in table["population"]]
    text = typed.to_csv(sep=";", index=False, header=["Code", "Nom", "District", "Longitude", "Latitude", "Habitants"])
    (folder / "typed.csv").write_bytes(f"Liste des villages\n\n{text}".encode("cp1252"))
    table.to_excel(folder / "villages.xlsx", index=False)
    points = gpd.points_from_xy(table["lon"], table["lat"], crs=4326)
    layer = gpd.GeoDataFrame(table.drop(columns=["lon", "lat"]), geometry=points)
    layer.to_crs(32628).to_file(folder / "villages.shp")
    for suffix in ("gpkg", "geojson"):
        layer.to_file(folder / f"villages.{suffix}")
    layer.to_file(folder / "villages.kml", driver="KML")
    names = {
        "CSV": "clean.csv",
        "CSV in French, with degrees and minutes": "typed.csv",
        "xlsx": "villages.xlsx",
        "shapefile in UTM": "villages.shp",
        "GeoPackage": "villages.gpkg",
        "GeoJSON": "villages.geojson",
        "KML": "villages.kml",
    }
    return {words: folder / name for words, name in names.items()}, int(table["population"].sum())


def degrees(value, side):
    minutes, seconds = divmod(round(abs(value) * 3600), 60)
    return f"{minutes // 60}°{minutes % 60}'{seconds}'' {side}"


def measure(path):
    from geodata.check import check_region
    from geodata.load import read_region
    from geodata.sources import DataSources

    started = time.perf_counter()
    region = read_region(DataSources(villages=path))
    read = time.perf_counter()
    check_region(region)
    return read - started, time.perf_counter() - read, len(region.places), region.places.population.sum()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--villages", type=int, default=20_000)
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps(measure(arguments.measure)))
        return
    from benchmarks.common import header, row  # it loads the map libraries, which the measured process must not have

    header("format", "villages", "reading (s)", "checking (s)", "both (s)", "target (s)")
    with tempfile.TemporaryDirectory() as folder:
        files, people = write_files(Path(folder), arguments.villages)
        for words, path in files.items():
            reply = subprocess.check_output([sys.executable, "-m", "benchmarks.reading", "--measure", path])
            reading, checking, *found = json.loads(reply)
            assert found == [arguments.villages, people], words
            row(words, f"{found[0]:,}", f"{reading:.2f}", f"{checking:.2f}", f"{reading + checking:.2f}", TARGET_S)


if __name__ == "__main__":
    main()
