"""The one way in which a user's raster is opened: a GeoTIFF or an SRTM tile, zipped or not."""

import re
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import rasterio

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading import limits
from geodata.reading.formats.archives import open_zip, unzip
from geodata.reading.formats.causes import cut_short, refers_elsewhere, reporting_damage
from geodata.reading.formats.crs_names import check_crs
from geodata.reading.formats.signatures import format_of, head_of
from geodata.scratch import plain_folder
from geodata.wording import listed

RASTER_SUFFIXES = (".tif", ".tiff", ".hgt")
SRTM_DRIVER = "SRTMHGT"
_CORNER = re.compile(r"[NS]\d\d[EW]\d{3}", re.IGNORECASE)
_TILE_BYTES = (2 * 1201 * 1201, 2 * 1801 * 3601, 2 * 3601 * 3601)
_PLACING_SUFFIXES = (".tfw", ".tifw", ".wld", ".tif.aux.xml", ".tiff.aux.xml")


@contextmanager
def open_raster(path: Path) -> Iterator[Any]:
    """A rasterio dataset that reads no other file. Whatever goes wrong inside the block is raised as an InputError.

    Check the size of a window against `limits.MOST_RASTER_CELLS` before reading it.
    """
    with reporting_damage(path.name), plain_folder() as folder, warnings.catch_warnings(action="ignore"):
        inner = _unzipped(path, folder) if path.suffix.lower() != ".hgt" and format_of(path) == "zip" else path
        if inner.suffix.lower() == ".hgt":
            driver, opened = SRTM_DRIVER, _named_tile(inner, folder, path.name)
        elif format_of(inner) == "raster":
            driver, opened = "GTiff", _with_placing_files(inner, folder)
        elif b"<VRTDataset" in head_of(inner):
            raise refers_elsewhere(path.name)
        else:
            raise InputError(
                tr("{file} is not a raster that CareReach reads. Give a GeoTIFF or an SRTM .hgt tile.", file=path.name)
            )
        # Masks and overviews beside a raster, or named in it, would be opened with any driver.
        neighbours = "FALSE" if opened.parent == folder else "EMPTY_DIR"
        with (
            rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN=neighbours),
            rasterio.open(opened.absolute(), driver=driver, OVERVIEW_LEVEL="NONE") as raster,
        ):
            check_crs(path.name, raster.crs.to_wkt() if raster.crs else "")
            try:
                yield raster
            except rasterio.errors.RasterioIOError as fault:
                raise InputError(
                    tr(
                        "Some cells of {file} cannot be read, as when a download is cut short. Download it again.",
                        file=path.name,
                    )
                ) from fault


def _unzipped(path: Path, folder: Path) -> Path:
    (folder / "unzipped").mkdir()
    with open_zip(path) as archive:
        files = unzip(archive, path.name, folder / "unzipped", (*RASTER_SUFFIXES, *_PLACING_SUFFIXES))
    rasters = [file for file in files if file.suffix in RASTER_SUFFIXES]
    if not rasters:
        raise InputError(tr("{file} holds no raster. It should hold a GeoTIFF or an SRTM .hgt tile.", file=path.name))
    if len(rasters) > 1:
        names = listed([file.name for file in rasters])
        raise InputError(
            tr(
                "{file} holds several rasters: {names}. Unzip it, and give the one that you need.",
                file=path.name,
                names=names,
            )
        )
    return rasters[0]


def _named_tile(path: Path, folder: Path, file: str) -> Path:
    """Only its name says where a tile lies, and only its size how fine it is."""
    if not (corner := _CORNER.search(path.name) or _CORNER.search(file)):
        raise InputError(
            tr(
                "The name of {file} no longer says where the tile lies. Name it as it came, like N12E043.hgt.",
                file=file,
            )
        )
    limits.check_size(file, size := path.stat().st_size, max(_TILE_BYTES))
    if size not in _TILE_BYTES:
        raise cut_short(file)
    return shutil.copyfile(path, folder / f"{corner[0].upper()}.hgt")


def _with_placing_files(path: Path, folder: Path) -> Path:
    """Some programs put a TIFF's place on the map in a file beside it. Then GDAL gets a copy of just those."""
    beside = {suffix: file for suffix in _PLACING_SUFFIXES if (file := path.with_name(path.stem + suffix)).is_file()}
    for suffix, file in beside.items():
        shutil.copyfile(file, folder / f"raster{suffix.replace('.tiff.', '.tif.')}")
    return shutil.copyfile(path, folder / "raster.tif") if beside else path
