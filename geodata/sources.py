"""The `[data]` table of a scenario: which files to read, and every choice made about them."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, field_validator

from geodata.language.messages import tr

FileKind = Literal[
    "villages",
    "facilities",
    "roads",
    "travel",
    "population",
    "elevation",
    "land_cover",
    "walk_speeds",
    "water",
    "areas",
]
FILE_KINDS: tuple[FileKind, ...] = get_args(FileKind)
RASTER_KINDS: tuple[FileKind, ...] = ("elevation", "land_cover", "walk_speeds")
TERRAIN_KINDS: tuple[FileKind, ...] = (*RASTER_KINDS, "water", "areas")
MANY_FILE_KINDS: tuple[FileKind, ...] = (*RASTER_KINDS, "water")
# Forward slashes, so that a scenario saved on Windows opens elsewhere.
PortablePath = Annotated[Path, PlainSerializer(lambda path: path.as_posix(), when_used="json")]
# One path, or a list of them.
PortablePaths = Annotated[
    tuple[Path, ...],
    BeforeValidator(lambda given: (given,) if isinstance(given, str | Path) else () if given is None else given),
    PlainSerializer(
        lambda paths: paths[0].as_posix() if len(paths) == 1 else [path.as_posix() for path in paths], when_used="json"
    ),
]
Names = Annotated[tuple[str, ...], BeforeValidator(lambda given: (given,) if isinstance(given, str | int) else given)]
FASTEST_WALK_KMH = 20
WalkingKmh = Annotated[float, Field(ge=0, le=FASTEST_WALK_KMH)]
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
# The files that belong with a shapefile or a MapInfo table.
PARTS = {".shp": SHAPEFILE_PARTS, ".tab": (".dat", ".map", ".id", ".ind", ".dbf"), ".mif": (".mid",)}
WORLD_FILES = (".tfw", ".tifw", ".wld")


class _Table(BaseModel):
    # Ids and filter values are text, but in TOML people write 743 as readily as "743".
    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


class FileOptions(_Table):
    """How to read one file. Whatever is left out is worked out from the file."""

    layer: str = Field("", description="The layer, sheet or zipped file to read, when there are several.")
    crs: str = Field("", description="The coordinate system, if this file does not say.")
    encoding: str = Field("", description='The text encoding, such as "cp1252".')
    decimal: Literal["", ".", ","] = Field("", description="The decimal mark.")
    order: Literal["", "lat,lon", "lon,lat"] = Field("", description="The order of two coordinates in one cell.")
    swap: bool = Field(False, description="Exchange longitude and latitude.")
    swapped_rows: Literal["", "turn", "keep"] = Field(
        "", description="Whether to turn rows whose two coordinates seem to be in the other order than most."
    )
    skip_unreadable: bool = Field(False, description="Treat a coordinate or population that is no number as empty.")
    columns: dict[str, str] = Field({}, description='The column for each meaning; "" for none.')
    keep: dict[str, list[str]] = Field({}, description="Keep only the rows with one of these values in each column.")
    leave_out: dict[str, list[str]] = Field({}, description='Leave out the rows with one of these values; "*" is any.')
    household_size: float | None = Field(None, gt=0, le=100, description="The people in a household.")
    zero_is_unknown: bool = Field(False, description="Treat a population of 0 as empty.")


class Options(_Table):
    """The options of each file."""

    villages: FileOptions = FileOptions()
    facilities: FileOptions = FileOptions()
    roads: FileOptions = FileOptions()
    travel: FileOptions = FileOptions()
    population: FileOptions = FileOptions()
    elevation: FileOptions = FileOptions()
    land_cover: FileOptions = FileOptions()
    walk_speeds: FileOptions = FileOptions()
    water: FileOptions = FileOptions()
    areas: FileOptions = FileOptions()


class Edit(_Table):
    """A place corrected, removed or, if its id is new, added. On a plane, `lon` and `lat` hold x and y."""

    id: str = Field(min_length=1)
    name: str | None = None
    lon: float | None = None
    lat: float | None = None
    population: float | None = Field(None, ge=0)
    remove: bool = False


class Edits(_Table):
    """Changes laid over the files, which stay as they are."""

    villages: list[Edit] = []
    facilities: list[Edit] = []


class DataSources(_Table):
    """Everything needed to read a region again, with the same result."""

    villages: PortablePath | None = Field(None, description="Without them, settlements are made from `population`.")
    facilities: PortablePath | None = None
    roads: PortablePath | None = None
    travel: PortablePath | None = None
    population: PortablePath | None = Field(
        None, description="A table or a raster that gives the villages' populations."
    )
    population_by: Literal["", "id", "name"] = Field("", description="What a population table is matched on.")
    population_within: dict[str, str] | None = Field(
        None, description="The villages' columns of areas, each with the population table's column that must agree."
    )
    population_matches: dict[str, dict[str, str]] = Field(
        {}, description="By village id, the cells that single out its row of the population table; none for no row."
    )
    population_radius_km: float = Field(5, gt=0, le=100, description="How far from a village a raster's people count.")
    settlement_km: float | None = Field(
        None, ge=0.2, le=100, description="How far apart the settlements lie that are made from a raster."
    )
    default_population: float | None = Field(None, ge=0, description="The people in a village that has no figure.")
    elevation: PortablePaths = Field((), description="Heights in metres: a raster, or several tiles.")
    land_cover: PortablePaths = Field((), description="A raster of land cover codes, or several tiles.")
    cover_speeds: dict[str, WalkingKmh | dict[str, WalkingKmh]] = Field(
        {}, description="By land cover code, the km/h on foot: one figure, or one for each season."
    )
    walk_speeds: PortablePaths = Field((), description="A raster of km/h on foot on the flat, or several tiles.")
    water: PortablePaths = Field((), description="Rivers, lakes and the coast, in one file or several.")
    areas: PortablePath | None = Field(None, description="Boundaries, as named polygons.")
    district: Names = Field((), description="The names of the areas to plan for. Places outside them are left out.")
    area_level: int | None = Field(None, ge=0, description="The level of the areas that name each village's area.")
    only_area: str | None = Field(None, description='Keep the places in this area of that level; "" for those in none.')
    bounds: tuple[float, float, float, float] | None = Field(None, description="West, south, east and north limits.")
    crs: str | None = Field(None, description='For files that do not say; "plane" means x and y in km, on no map.')
    credits: list[str] = []
    options: Options = Options()
    edits: Edits = Edits()

    @field_validator("bounds")
    @classmethod
    def _check_bounds(cls, bounds: tuple[float, ...] | None) -> tuple[float, ...] | None:
        if bounds and not (bounds[0] < bounds[2] and bounds[1] < bounds[3]):
            raise ValueError(
                tr(
                    "Give west, south, east and north, with west below east and south below north. Across 180°, let "
                    "east run on, as in 179 to 181."
                )
            )
        return bounds

    @field_validator("cover_speeds")
    @classmethod
    def _check_codes(cls, speeds: dict[str, Any]) -> dict[str, Any]:
        if wrong := [code for code in speeds if not code.removeprefix("-").isdecimal()]:
            raise ValueError(tr('"{code}" is no land cover code. Give the whole number in the raster.', code=wrong[0]))
        return {str(int(code)): row for code, row in speeds.items()}

    @property
    def people_file(self) -> Path:
        """The file that says where people live, by which a region is known."""
        return self.villages or self.population or Path()

    def paths(self) -> dict[FileKind, Path]:
        """The files that are named, by what they hold. Of several tiles, the first."""
        return {kind: paths[0] for kind in FILE_KINDS if (paths := self.paths_of(kind))}

    def paths_of(self, *kinds: FileKind) -> tuple[Path, ...]:
        """All the files that are named for these kinds, or for any kind, once each."""
        named = (getattr(self, kind) or () for kind in kinds or FILE_KINDS)
        return tuple(dict.fromkeys(path for each in named for path in (each if isinstance(each, tuple) else [each])))

    def files(self) -> list[Path]:
        """Every file that is read, once each, with the side files of shapefiles."""
        return list(dict.fromkeys(file for path in self.paths_of() for file in (path, *side_files(path))))

    def with_paths(self, change: Callable[[Path], Path]) -> Self:
        """The same sources with `change` applied to each path."""
        return self.model_copy(update={kind: _held(kind, map(change, self.paths_of(kind))) for kind in self.paths()})

    def options_for(self, kind: FileKind) -> FileOptions:
        """The options of one file, with the scenario's `crs` where it has none of its own."""
        options: FileOptions = getattr(self.options, kind)
        return options if options.crs or not self.crs else options.model_copy(update={"crs": self.crs})

    def with_options(self, kind: FileKind, **changes: Any) -> Self:
        """The same sources with some options of one file changed."""
        changed = FileOptions.model_validate(getattr(self.options, kind).model_dump() | changes)
        return self.model_copy(update={"options": self.options.model_copy(update={kind: changed})})

    def with_file(self, kind: FileKind, path: Path | None, *more: Path) -> Self:
        """The same sources with one file replaced or removed, and without what was said about the old one."""
        # A crs for all files was meant for those there were, and could misplace the new one.
        options = {other: self.options_for(other) for other in self.paths() if other != kind}
        changes: dict[str, Any] = {
            kind: _held(kind, [path, *more] if path else []),
            "crs": None,
            "options": Options(**options),
        }
        if kind in ("villages", "facilities") and kind in self.paths():
            changes["edits"] = self.edits.model_copy(update={kind: []})
        if kind == "population":
            changes["population_by"] = ""
        if kind == "areas":
            changes |= {"district": (), "area_level": None, "only_area": None}
        if kind == "land_cover":
            changes["cover_speeds"] = {}
        if kind in ("villages", "population"):
            changes |= {"population_within": None, "population_matches": {}}
        return self.model_copy(update=changes)

    def with_edits(self, kind: Literal["villages", "facilities"], edits: Iterable[Edit]) -> Self:
        """The same sources with more changes to the places. Those to one place are folded into one."""
        merged: dict[str, dict[str, Any]] = {}
        for edit in (*getattr(self.edits, kind), *edits):
            merged.setdefault(edit.id, {}).update(edit.model_dump(exclude_defaults=True))
        folded = [Edit(**fields) for fields in merged.values()]
        return self.model_copy(update={"edits": self.edits.model_copy(update={kind: folded})})


def _held(kind: FileKind, paths: Iterable[Path]) -> tuple[Path, ...] | Path | None:
    return tuple(paths) if kind in MANY_FILE_KINDS else next(iter(paths), None)


def side_files(path: Path) -> list[Path]:
    """The other parts of a shapefile or a MapInfo table that exist, in lower or upper case, or a TIFF's world file."""
    parts = PARTS.get(path.suffix.lower(), ())
    if path.suffix.lower() in (".tif", ".tiff") and any(path.with_suffix(part).is_file() for part in WORLD_FILES):
        parts = (*WORLD_FILES, f"{path.suffix}.aux.xml")
    spellings = ((path.with_suffix(part), path.with_suffix(part.upper())) for part in parts)
    return [lower if lower.is_file() else upper for lower, upper in spellings if lower.is_file() or upper.is_file()]
