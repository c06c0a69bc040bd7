"""Access today: the surface's search beside scikit-image's MCP, and a country's villages with no table of all pairs."""

import tempfile
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.ndimage import gaussian_filter, zoom

import carereach
from benchmarks.common import apart, header, peak_mb, row
from planning.access.surface.search import GridSearch

_ISLAND = (740, 390)  # cells of 90 m
_FACILITIES = 32


def island(fineness):
    """An invented volcano with patches of cover, at `fineness` cells to 90 m: paces, heights in km, and facilities."""
    random = np.random.default_rng(0)
    north, east = np.meshgrid(*(np.linspace(-1, 1, count) for count in _ISLAND), indexing="ij")
    noise = gaussian_filter(random.normal(size=_ISLAND), 6) * 20
    heights = zoom(2.3 * (1 - np.hypot(north, east) / 0.75) + 0.03 * noise, fineness, order=1).astype(np.float32)
    kmh = zoom(np.array([3, 4, 5, 4])[np.digitize(noise, (-0.7, 0, 0.7))], fineness, order=0)
    coast = np.flatnonzero((heights > 0) & (heights < 0.4))
    return np.where(heights > 0, 60 / kmh, np.inf).astype(np.float32), heights, random.choice(coast, _FACILITIES)


def best_of(work, runs=3):
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def surface(fineness):
    from skimage.graph import MCP_Geometric

    (pace, heights, goals), cell_km, nothing = island(fineness), 0.09 / fineness, np.zeros(_FACILITIES)
    search = GridSearch(pace, heights, np.full((len(pace), 2), cell_km), np.zeros(pace.shape, np.uint16))
    starts = np.column_stack(np.unravel_index(goals, pace.shape))
    ours = best_of(lambda: search.runner().run(goals, nothing, nothing))
    theirs = best_of(lambda: MCP_Geometric(pace).find_costs(starts))
    row(f"{1000 * cell_km:.0f} m", f"{np.isfinite(pace).sum():,}", f"{ours:.2f}", f"{theirs:.2f}")


def write_country(folder, villages, facilities):
    """A bent lattice of roads 2.5 km apart with some left out, and room in the facilities for four people in five."""
    random, side = np.random.default_rng(0), round((villages / 4) ** 0.5)
    corners = 0.0225 * (np.stack(np.mgrid[:side, :side], axis=-1) + random.uniform(-0.3, 0.3, (side, side, 2))) + (
        30,
        0,
    )
    pairs = ((corners[1:], corners[:-1]), (corners[:, 1:], corners[:, :-1]))
    ends = np.vstack([np.stack(pair, axis=2).reshape(-1, 2, 2) for pair in pairs])
    ends = ends[random.random(len(ends)) < 0.8]
    shares = np.linspace(0, 1, 6)[:, None]
    points = ends[:, :1] * (1 - shares) + ends[:, 1:] * shares
    points[:, 1:-1] += random.normal(0, 0.0005, points[:, 1:-1].shape)
    classes = random.choice(["secondary", "tertiary", "track", "path"], len(points), p=(0.1, 0.4, 0.35, 0.15))
    gpd.GeoDataFrame({"highway": classes}, geometry=shapely.linestrings(points), crs=4326).to_file(
        folder / "roads.gpkg"
    )
    for name, count, column, values in (
        ("villages", villages, "population", random.integers(50, 950, villages)),
        ("facilities", facilities, "capacity", 400 * villages // facilities),
    ):
        lon, lat = random.uniform(corners.min(axis=(0, 1)), corners.max(axis=(0, 1)), (count, 2)).round(6).T
        ids = [f"{name[0]}{number}" for number in range(count)]
        table = pd.DataFrame({"id": ids, "name": ids, "lon": lon, "lat": lat, column: values})
        table.to_csv(folder / f"{name}.csv", index=False)
    files = 'villages = "villages.csv"\nfacilities = "facilities.csv"\nroads = "roads.gpkg"'
    (folder / "country.toml").write_text(f'planner = "chw"\n[data]\n{files}\n[access]\nlimit_minutes = 120\n')
    return len(points)


def country(folder):
    started = time.perf_counter()
    today = carereach.access(carereach.load_scenario(folder / "country.toml"))
    today.save(folder / "access.csv")
    written = time.perf_counter()
    assert today.figures["people_left_over"] > 0
    return f"{written - started:.0f}", f"{time.perf_counter() - written:.0f}", f"{peak_mb():,.0f}"


def main():
    header("grid", "open cells", "CareReach (s)", "scikit-image (s)")
    for fineness in (1, 3):
        surface(fineness)
    print()
    header("villages", "facilities", "road lines", "files to CSV (s)", "capacities (s)", "peak memory (MB)")
    with tempfile.TemporaryDirectory() as folder:
        lines = write_country(Path(folder), 100_000, 2_000)
        row("100,000", "2,000", f"{lines:,}", *apart(country, Path(folder)))


if __name__ == "__main__":
    main()
