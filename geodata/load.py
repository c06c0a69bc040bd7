"""From a scenario's `[data]` table to a Region."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.longitudes import middle
from geodata.reading.formats.detection import format_of, stamp
from geodata.reading.meaning import completion
from geodata.reading.meaning.names import named_by_neighbours
from geodata.reading.meaning.people.counts import ask_for_population, counts_people
from geodata.reading.meaning.people.join import Join, join_table
from geodata.reading.meaning.people.report import with_populations
from geodata.reading.meaning.places import PlaceFile, ask_for_coordinates, no_places, read_places
from geodata.reading.meaning.positions.layers import other_layers
from geodata.reading.meaning.positions.order import settle_order
from geodata.reading.meaning.projection import PLANE
from geodata.reading.meaning.travel_table import lay_out, read_travel_table
from geodata.reading.meaning.unwanted.findings import with_people
from geodata.region import Finding, PlaceKind, Places, Region
from geodata.sources import DataSources, FileKind
from geodata.terrain.loading import outside_district, read_ground, reading_bounds, with_areas
from geodata.travel.cache import Recent
from geodata.wording import INVENTED_CREDIT, joined

if TYPE_CHECKING:
    from geodata.reading.meaning.roads import RoadFile


@dataclass(frozen=True, eq=False)
class Draft:
    """Villages or facilities after filters and edits. Some may still lack a position or a population."""

    table: pd.DataFrame
    findings: list[Finding]
    file: PlaceFile | None = None
    join: Join | None = None


_regions: Recent[Region] = Recent(6)
_drafts: Recent[Draft] = Recent(4)


def read_region(sources: DataSources) -> Region:
    """Read the files of `sources`. While they stay unchanged, asking again gives the same object at no cost."""
    return _regions.get(_key(sources), lambda: _read(sources.with_paths(Path.absolute)))


def read_draft(sources: DataSources, kind: PlaceKind) -> Draft:
    """One of the two tables of places, with the rows that cannot be planned yet still in it. Never change it."""
    return _drafts.get((kind, _key(sources)), lambda: _read_draft(sources.with_paths(Path.absolute), kind))


def _key(sources: DataSources) -> Hashable:
    return sources.with_paths(Path.absolute).model_dump_json(), stamp(sources.files())


def _read_draft(sources: DataSources, kind: PlaceKind) -> Draft:
    plane, edits = _is_plane(sources, kind), getattr(sources.edits, kind)
    if not plane:
        completion.check_edits(edits)
    if kind == "villages" and sources.villages is None and (sources.population or not edits):
        return _settlements(sources)
    if (path := sources.paths().get(kind)) is None:
        return Draft(*completion.apply_edits(no_places(), kind, edits, frozenset()))
    options, surroundings = sources.options_for(kind), cache(lambda: other_layers(sources, kind))
    file = read_places(path, kind, options, surroundings)
    table, findings, join = file.table, list(file.findings), None

    def step(result: tuple[pd.DataFrame, list[Finding]]) -> pd.DataFrame:
        findings.extend(result[1])
        return result[0]

    if not plane:
        table = step(settle_order(table, kind, file.raw.file, options, surroundings))
    if file.unnamed:
        table = named_by_neighbours(table, kind, file.unnamed, _named(sources, kind, table, file), plane=plane)
    edited = table["id"].isin([edit.id for edit in edits]).to_numpy()
    beyond = _outside(table, sources, plane=plane) & ~edited
    dropped = table[beyond & ~completion.outside(table, sources.bounds, plane=plane)]
    left_out = file.filtered_ids | frozenset(table["id"][beyond])
    table = table[~beyond].reset_index(drop=True)
    is_raster = kind == "villages" and sources.population is not None and format_of(sources.population) == "raster"
    if kind == "villages":
        if sources.population and not is_raster and not table.empty:
            join = join_table(file, table["id"].tolist(), sources)
            table = step(with_populations(table, join))
        table = step(completion.split_camps(table, file.columns))
    table = step(completion.apply_edits(table, kind, edits, left_out))
    table = table[~_outside(table, sources, plane=plane)].reset_index(drop=True)
    if is_raster:
        table = step(_from_raster(table, sources, left_out))
    if not plane:
        table = step(with_areas(table, dropped, kind, sources))
    return Draft(table, findings, file, join)


def _outside(table: pd.DataFrame, sources: DataSources, *, plane: bool) -> NDArray[np.bool_]:
    beyond = completion.outside(table, sources.bounds, plane=plane)
    return beyond if plane else beyond | outside_district(table, sources)


def _settlements(sources: DataSources) -> Draft:
    from geodata.reading.meaning.people.settlements import make_settlements, read_people

    if sources.population is None or format_of(sources.population) != "raster":
        raise InputError(
            tr('There are no villages. Under [data], add villages = "FILE", or a raster as population = "FILE.tif".')
        )
    cells = read_people(sources.population, sources.options_for("population").crs, reading_bounds(sources))
    table, findings = make_settlements(cells, sources.settlement_km, sources.population.name)
    table, notes = completion.apply_edits(table, "villages", sources.edits.villages, frozenset())
    beyond = outside_district(table, sources)
    table, more = with_areas(table[~beyond].reset_index(drop=True), table[beyond], "villages", sources)
    return Draft(table, [*findings, *notes, *more])


def _named(sources: DataSources, kind: PlaceKind, table: pd.DataFrame, file: PlaceFile) -> pd.DataFrame:
    """The places that the unnamed can be called after: villages, or else those of their own kind."""
    if kind == "facilities":
        with suppress(InputError):
            villages = read_draft(sources, "villages")
            if villages.file and "name" in villages.file.columns.chosen:
                return villages.table[~villages.table["id"].isin(villages.file.unnamed)]
    return table[~table["id"].isin(file.unnamed)]


def _read(sources: DataSources) -> Region:
    villages = read_draft(sources, "villages")
    if own := villages.file:
        has_people = counts_people(own.columns, sources.options_for("villages")) or sources.population
        if not has_people and (own.columns.rival_populations or sources.default_population is None):
            raise ask_for_population(own.raw, "villages", own.columns)
    facilities = read_draft(sources, "facilities")
    findings = [*villages.findings, *facilities.findings]
    plane = _is_plane(sources, "villages")
    for kind in ("facilities", "roads"):
        if kind in sources.paths() and _is_plane(sources, kind) != plane:
            raise InputError(
                tr('Only one of the villages and the roads has crs = "plane". Set it for both, or neither.')
                if kind == "roads"
                else tr('Only one of the villages and the facilities has crs = "plane". Set it for both, or neither.')
            )

    travel = roads = None
    if sources.travel:
        travel, notes = read_travel_table(sources.travel, sources.options_for("travel"))
        findings += notes
    if travel is not None and not sources.roads and own and not own.has_coordinates:
        villages, facilities = _laid_out(villages, facilities, travel)
        message = tr(
            "The villages have no coordinates. The map is a sketch, laid out from the travel table's distances."
        )
        findings.append(Finding("no coordinates", "note", message))
        plane = True
    tables = [_placed(villages, "villages", sources, findings), _placed(facilities, "facilities", sources, findings)]
    # Populations that are all 0, or that wait for matches to be confirmed, are unknown and not missing.
    unknown = villages.join or any(finding.kind == "unknown population" for finding in findings)
    if own and tables[0]["population"].isna().all() and sources.default_population is None and not unknown:
        raise ask_for_population(own.raw, "villages", own.columns)
    tables[0], notes = completion.fill_populations(tables[0], sources.default_population)
    findings += notes
    if sources.roads:
        roads = _read_roads(sources, None if plane else _middle(villages.table))
        findings += roads.findings
    files = (villages.file, facilities.file, roads)
    credits = dict.fromkeys([*sources.credits, *(file.raw.credit for file in files if file and file.raw.credit)])
    places = Places(tables[0], completion.match_cost_seasons(tables[1], tables[0]), plane)
    findings = [with_people(finding, places) for finding in findings]
    if ground := read_ground(sources, places, roads.table if roads else None):
        findings += ground.findings
        credits |= dict.fromkeys(ground.credits)
    return Region(
        places,
        roads.table if roads else None,
        travel,
        tuple(findings),
        tuple(INVENTED_CREDIT if credit == INVENTED_CREDIT else credit for credit in credits),  # to be translated
        roads.unbuilt if roads else None,
        ground.terrain if ground else None,
    )


def _is_plane(sources: DataSources, kind: FileKind) -> bool:
    """Places that were typed in, without a file, lie where the villages do."""
    return sources.options_for(kind if kind in sources.paths() else "villages").crs.lower() == PLANE


def _middle(table: pd.DataFrame) -> tuple[float, float] | None:
    known = table[["x", "y"]].dropna().to_numpy()
    return tuple(middle(known).tolist()) if len(known) else None


def _placed(draft: Draft, kind: PlaceKind, sources: DataSources, findings: list[Finding]) -> pd.DataFrame:
    table, notes = completion.drop_unplaced(draft.table, kind)
    findings += notes
    if draft.file and table.empty and not draft.table.empty and not (sources.bounds and draft.file.has_coordinates):
        if not draft.file.has_coordinates:
            raise ask_for_coordinates(draft.file, kind)
        raise InputError(
            tr("No row of {file} has coordinates. Fill them in, or choose other columns.", file=draft.file.raw.file)
        )
    if table.empty and kind == "villages" and sources.district:
        raise InputError(tr("No village lies in {areas}. Choose another district.", areas=joined(sources.district)))
    if table.empty and kind == "villages":
        raise InputError(tr("The bounds and your changes leave no village. Widen the bounds, or undo a change."))
    return table


def _laid_out(villages: Draft, facilities: Draft, travel: pd.DataFrame) -> tuple[Draft, Draft]:
    own = set(villages.table["id"])
    ids = [*villages.table["id"], *(f"facility:{key}" if key in own else key for key in facilities.table["id"])]
    parts = np.split(lay_out(travel, ids), [len(villages.table)])
    villages, facilities = (
        replace(draft, table=draft.table.assign(x=points[:, 0], y=points[:, 1]))
        for draft, points in zip((villages, facilities), parts, strict=True)
    )
    return villages, facilities


def _read_roads(sources: DataSources, near: tuple[float, float] | None) -> RoadFile:
    from geodata.reading.meaning.roads import read_roads  # loads geopandas, which tables do not need

    assert sources.roads is not None
    return read_roads(sources.roads, sources.options_for("roads"), near, reading_bounds(sources))


def _from_raster(
    villages: pd.DataFrame, sources: DataSources, left_out: frozenset[str]
) -> tuple[pd.DataFrame, list[Finding]]:
    from geodata.reading.formats.raster import sum_raster

    assert sources.population is not None
    if _is_plane(sources, "villages"):
        raise InputError(
            tr("{file} needs villages with real coordinates, and these are on a plane.", file=sources.population.name)
        )
    neighbours = np.zeros((0, 2))
    if left_out and sources.villages:
        options = sources.options_for("villages").model_copy(
            update={"keep": {}, "leave_out": {}, "skip_unreadable": True}
        )
        everyone = read_places(sources.villages, "villages", options).table
        neighbours = everyone.loc[everyone["id"].isin(left_out), ["x", "y"]].dropna().to_numpy()
    crs = sources.options_for("population").crs
    villages, findings = sum_raster(villages, neighbours, sources.population, sources.population_radius_km, crs)
    typed = {edit.id: edit.population for edit in sources.edits.villages if edit.population is not None}
    return villages.assign(population=villages["id"].map(typed).fillna(villages["population"]).astype(float)), findings
