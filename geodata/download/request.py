"""Roads, villages and facilities from OpenStreetMap, fetched by a process of their own.

osmnx keeps its settings for a whole process, and cannot be interrupted while it waits. A process can be ended at once.
"""

import json
import math
import pickle
import sqlite3
import subprocess
import sys
import time
import weakref
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from geodata.download.areas import SeveralAreasError, kept_areas
from geodata.errors import InputError
from geodata.files import cache_folder
from geodata.language.messages import tr, tr_in, tr_later
from geodata.reading.meaning.projection import KM_PER_DEGREE, Points
from geodata.reading.meaning.strays import find_strays
from geodata.sources import FILE_KINDS, FileKind
from geodata.travel.cache import digest

Bounds = tuple[float, float, float, float]

MOST_AREA_KM2 = 100_000
REFUSED = 2  # the exit code of a download that has written its faults
MUST_CHOOSE = 3  # the exit code of a download that found several areas
MARGIN_KM = 5  # the way between two villages may leave the box around them
_KIND_WORDS = {
    "roads": tr_later("roads"),
    "villages": tr_later("villages"),
    "facilities": tr_later("facilities"),
    "water": tr_later("water"),
    "areas": tr_later("areas"),
}


@dataclass(frozen=True)
class Request:
    """An area, as west, south, east and north or as the name of a place, and which kinds of things to get.

    `area` says which one is meant, where several have that name.
    """

    bounds: Bounds | None = None
    place: str = ""
    kinds: tuple[str, ...] = ("roads",)
    area: str = ""

    @property
    def path(self) -> Path:
        """The GeoPackage in the cache, with a layer for each kind that was found."""
        key = digest(self.bounds, self.place.strip().casefold(), sorted(self.kinds), *filter(None, [self.area]))
        return cache_folder() / "openstreetmap" / key / "openstreetmap.gpkg"

    @property
    def areas_path(self) -> Path:
        """Where the areas of this name are kept, if there are several."""
        return cache_folder() / "openstreetmap" / f"{digest(self.place.strip().casefold())}.json"


class Download:
    """Starts at once, unless the same request is in the cache and `again` is not set."""

    def __init__(self, request: Request, *, again: bool = False) -> None:
        if request.bounds:
            check_area(request.bounds)
        elif not request.place.strip():
            raise InputError(tr('Name the area to download, such as "Kargil district, India".'))
        self.request, self.again = request, again
        self._started = time.monotonic()
        self._cancelled = False
        self._process: subprocess.Popen[bytes] | None = None
        self._reply = b""
        self._areas = [] if again or request.bounds or request.area else kept_areas(request.areas_path)
        if again or not (self._areas or _is_whole(request.path)):
            command = [sys.executable, "-P", "-m", "geodata.download.overpass", json.dumps(asdict(request))]
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            weakref.finalize(self, self._process.kill)  # when the tab is closed or the server stops

    @property
    def from_cache(self) -> bool:
        return self._process is None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def done(self) -> bool:
        return self._process is None or self._process.poll() is not None

    def cancel(self) -> None:
        self._cancelled = True
        if self._process:
            with self._process:  # leaving the block closes its pipe and waits for it, however often she clicks
                self._process.kill()

    def result(self) -> Path:
        """Wait for the file. Whatever went wrong is raised as an InputError, and a choice as `SeveralAreasError`."""
        if self._cancelled:
            raise InputError(tr("The download was cancelled. Nothing has changed."))
        if self._process:
            self._reply = self._reply or self._process.communicate()[0] or b"\n"
            if self._process.returncode == MUST_CHOOSE:
                self._areas = kept_areas(self.request.areas_path)
            if self._process.returncode and not self._areas:
                raise InputError(*self._faults(self._process.returncode))
        if self._areas:
            raise SeveralAreasError(self.request.place, self._areas)
        return self.request.path

    def _faults(self, exit_code: int) -> tuple[str, ...]:
        if exit_code == REFUSED:
            with suppress(pickle.UnpicklingError, EOFError, ValueError):
                return tuple(pickle.loads(self._reply))
        return (tr("The download stopped unexpectedly. Try again, or try a smaller area."),)


def none_words(kinds: Sequence[str]) -> str:
    """Such as "roads or villages", for a sentence that says that there are none."""
    first, *others = kinds
    if not others:
        return _KIND_WORDS[first]
    return tr_in("neither", "{one} or {other}", one=_KIND_WORDS[first], other=none_words(others))


def cached_downloads() -> list[Path]:
    return [path for path in cache_folder().glob("openstreetmap/*/openstreetmap.gpkg") if _is_whole(path)]


def _is_whole(path: Path) -> bool:
    """A GeoPackage is an SQLite database, which can check itself. An empty file passes that, but lists no layers."""
    if not path.is_file():
        return False
    try:
        with closing(sqlite3.connect(path)) as database:
            sound = database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
            (layers,) = database.execute("SELECT count(*) FROM gpkg_contents").fetchone()
            (page_bytes,) = database.execute("PRAGMA page_size").fetchone()
    except sqlite3.Error:
        return False
    return bool(sound and layers and path.stat().st_size % page_bytes == 0)


def kinds_in(path: Path) -> list[FileKind]:
    """What a download found, of all that was asked for."""
    import pyogrio

    from geodata.reading.formats.gdal.guard import guarded

    with guarded(path) as source:
        names = pyogrio.list_layers(source.path)[:, 0]
    return [kind for kind in FILE_KINDS if kind in names]


def bounds_around(points: Points) -> Bounds:
    """The box around some places, with a margin. Strays are left out, and rounding lets near boxes share a download."""
    points = points[np.isfinite(points).all(axis=1)]
    points = points[~find_strays(points)]
    reach = MARGIN_KM / KM_PER_DEGREE
    margin = np.array([reach / max(0.1, math.cos(math.radians(np.abs(points[:, 1]).max()))), reach])
    west, south = np.maximum(np.floor((points.min(axis=0) - margin) * 100) / 100, (-180, -90)).tolist()
    east, north = np.minimum(np.ceil((points.max(axis=0) + margin) * 100) / 100, (180, 90)).tolist()
    return west, south, east, north


def area_km2(bounds: Bounds) -> float:
    west, south, east, north = bounds
    return (east - west) * math.cos(math.radians((south + north) / 2)) * (north - south) * KM_PER_DEGREE**2


def check_area(bounds: Bounds) -> None:
    west, south, east, north = bounds
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(
            tr("The area needs a west limit below its east limit, and a south limit below its north limit.")
        )
    if area_km2(bounds) > MOST_AREA_KM2:
        raise InputError(
            tr(
                "The area spans {km2:,.0f} km², and at most {most:,} km² can be downloaded. Choose one "
                "district, or load the country's .osm.pbf extract as a file.",
                km2=area_km2(bounds),
                most=MOST_AREA_KM2,
            )
        )
