"""An invented flat valley on the equator, 11 km square, with a river from north to south down its middle."""

import numpy as np
import shapely

from planning.contract.scenario import Scenario
from tests.ground import raster, shapes

KM = 1 / 111.195  # in degrees


def at(east_km, north_km):
    return 10 + east_km * KM, north_km * KM


def line(*points):
    return shapely.LineString([at(*point) for point in points])


def table(path, header, *rows):
    """Each row is an id, km east and north, and the cells under `header`."""
    lines = [",".join(map(str, (key, key, *at(east, north), *cells))) for key, east, north, *cells in rows]
    path.write_text("\n".join([f"id,name,lon,lat,{header}", *lines]), encoding="utf-8")
    return path


def cells(path, values):
    return raster(path, np.asarray(values, dtype=np.float32), west=10, north=11 * KM, cell=11 * KM / len(values))


def valley(folder, *roads, river=True, **keys):
    """West and East face each other across the river. The clinic is 2 km behind West."""
    data = {
        "villages": table(folder / "villages.csv", "population", ("West", 4, 5, 100), ("East", 7, 5, 300)),
        "facilities": table(folder / "facilities.csv", "type", ("Clinic", 2, 5, "clinic")),
        "elevation": cells(folder / "heights.tif", np.full((55, 55), 100)),
    }
    if river:
        data["water"] = shapes(folder / "rivers.geojson", (line((5.5, -9), (5.5, 20)), {"waterway": "river"}))
    if roads:
        rows = [(road, {"id": f"R{number}", "highway": "tertiary"}) for number, road in enumerate(roads)]
        data["roads"] = shapes(folder / "roads.geojson", *rows)
    data = {key: value for key, value in (data | keys).items() if value is not None}
    return Scenario.read({"planner": "chw", "data": data})
