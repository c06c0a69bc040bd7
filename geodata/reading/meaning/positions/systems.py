"""The coordinate systems that would lay a file without one over the other layers."""

import numpy as np

from geodata.language.messages import tr
from geodata.longitudes import middle
from geodata.reading.meaning.positions.evidence import Points, gaps_km
from geodata.reading.question import Choice
from geodata.reading.wording import zone_words

_FARTHEST_KM = 300  # under half the width of a UTM zone
_SURE_KM = 25
_MOST_OFFERED = 3
_MOST_POINTS = 200
_WEB_MERCATOR = "EPSG:3857"


def fitting_systems(points: Points, others: Points) -> list[Choice]:
    """The best first: UTM zones on WGS 84 if any fits, and otherwise the grids that are made for that country."""
    if not len(others):
        return []
    points = points[np.isfinite(points).all(axis=1) & points.any(axis=1)]
    points, (lon, lat) = points[:: len(points) // _MOST_POINTS + 1], middle(others)
    # A country often keeps to one zone beyond its edges.
    numbers = [(int((lon + 180) // 6) + step) % 60 + 1 for step in (0, -1, 1, -2, 2)]
    zones = {
        f"EPSG:{first + number}": zone_words(number, north=first == 32600)
        for first in (32600, 32700)
        for number in numbers
    }
    names = zones | {_WEB_MERCATOR: "Web Mercator"}
    gaps = _gaps(list(names), points, others)
    if min(gaps.values()) > _SURE_KM:
        grids = {code: name for code, name in _grids(lon, lat).items() if code not in names}
        # A grid on an older datum lies within metres of its UTM zone, which stays the likelier of the two.
        gaps |= {code: gap for code, gap in _gaps(list(grids), points, others).items() if 2 * gap < min(gaps.values())}
        names |= grids
    limit = min(_FARTHEST_KM, 2 * min(gaps.values()) + 5)
    fitting = sorted((code for code in gaps if gaps[code] <= limit), key=gaps.__getitem__)
    return [
        Choice(
            tr(
                "{system}, which lays it about {km:,.0f} km from the other data",
                system=names[code],
                km=max(1, gaps[code]),
            ),
            {"crs": code},
        )
        for code in fitting[:_MOST_OFFERED]
    ]


def _grids(lon: float, lat: float) -> dict[str, str]:
    from pyproj.aoi import AreaOfInterest
    from pyproj.database import query_crs_info
    from pyproj.enums import PJType

    found = query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(lon, lat, lon, lat))
    local = [crs for crs in found if crs.area_of_use and crs.area_of_use.north - crs.area_of_use.south < 45]
    return {f"EPSG:{crs.code}": crs.name for crs in local[:40]}


def _gaps(codes: list[str], points: Points, others: Points) -> dict[str, float]:
    import pyproj

    def laid(code: str) -> Points:
        try:
            system = pyproj.CRS(code)
            # The datum shifts a point by metres, and looking for the shift is slow.
            transformer = pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True)
        except pyproj.exceptions.ProjError:
            return np.zeros((0, 2))
        return np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))

    return dict(zip(codes, gaps_km([laid(code) for code in codes], others), strict=True))
