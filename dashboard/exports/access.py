"""Write access today: whatever a plan can be written as, a plain table of the villages, or the surface as GeoTIFF."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from dashboard.exports import formats, wording
from dashboard.exports.subject import Subject
from dashboard.views.described_access import DescribedAccess
from geodata.errors import InputError
from geodata.files import replacing
from geodata.language.messages import tr
from planning.access.analysis import Access
from planning.access.presentation import method
from planning.access.presentation.tables import plain_rows
from planning.contract.description import Table

RASTERS = (".tif", ".tiff")
NO_TIME = -1


def check_name(path: Path, kind: str | None, size: str, table: str | None) -> None:
    """Report a mistake before any work is done."""
    if path.suffix.lower() not in (*formats.KINDS, *RASTERS):
        endings = ", ".join([*formats.KINDS, RASTERS[0]])
        raise InputError(
            tr(
                "Cannot tell what to write from the name {file}. End it with one of {endings}.",
                file=path.name,
                endings=endings,
            )
        )
    if path.suffix.lower() not in RASTERS:
        formats.checked_kind(path, kind, size, table)
    elif kind or table:
        raise InputError(tr("A .tif file holds only the travel time surface. Ask for no table or other content."))


def export_access(
    subject: Subject,
    path: Path,
    *,
    kind: str | None = None,
    size: str = "a4",
    table: str | None = None,
    progress: Callable[[float], object] = lambda done: None,
) -> tuple[str, ...]:
    """Write the whole file or none of it, and return any warnings."""
    check_name(path, kind, size, table)
    assert isinstance(subject.described, DescribedAccess)
    access, suffix = subject.described.access, path.suffix.lower()
    if suffix in RASTERS:
        content = _geotiff(access)
        said = [*method.surface_warnings(access), *method.surface_notes(access)]
    elif suffix == ".csv" and not table:
        from dashboard.exports.data.spreadsheets import table_csv

        content, said = table_csv(Table("", plain_rows(access))), list(method.warnings(access))
    else:
        return formats.export(subject, path, kind=kind, size=size, table=table, progress=progress)
    with replacing(path) as scratch:
        scratch.write_bytes(content)
    return (*said, *formats.data_warnings(subject))


def _geotiff(access: Access) -> bytes:
    from rasterio.io import MemoryFile

    grid, minutes = access.surface.ground.grid, access.surface.minutes(access.facilities.open)
    where = {"crs": grid.crs, "transform": grid.transform, "height": grid.rows, "width": grid.columns}
    with MemoryFile() as file:
        with file.open(
            "GTiff", count=1, dtype="float32", nodata=NO_TIME, compress="deflate", predictor=3, **where
        ) as raster:
            raster.write(np.where(np.isfinite(minutes), minutes, np.float32(NO_TIME)), 1)
            raster.units, raster.descriptions = ("minutes",), (str(method.surface_words(access)),)
            raster.update_tags(season=access.season, mode=access.settings.mode, TIFFTAG_SOFTWARE=wording.maker())
        return bytes(file.read())
