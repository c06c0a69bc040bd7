"""One scenario for each value of a column, such as every district of a country."""

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.load import read_draft
from geodata.reading.formats.detection import open_table
from geodata.reading.meaning.filters import kept_rows
from geodata.reading.words import compact, fold
from geodata.region import PlaceKind
from geodata.sources import DataSources
from geodata.wording import listed
from planning.contract.planner import planner_named
from planning.contract.scenario import Scenario
from planning.runtime.loading import check_what_ifs


def split_by(scenario: Scenario, column: str) -> dict[str, Scenario]:
    """The villages are split by the column, and so are the facilities if they have it too. Roads stay whole.

    Villages whose cell is empty form an area of their own. Locks and changed populations go with their places.
    The column `area` may come from boundaries, which then split the facilities too.
    """
    data = scenario.data
    if scenario.locks or scenario.populations:
        check_what_ifs(scenario, {kind: _ids(data, kind) for kind in ("villages", "facilities")})
    if _is_from_boundaries(data, column):
        return {name: _with_data(scenario, part) for name, part in _by_boundaries(data).items()}
    villages = _values(data, "villages", column)
    facilities = _values(data, "facilities", column) if _has_column(data, column) else None
    areas = {}
    for folded, value in sorted(villages.items()):
        part = _narrowed(data, "villages", column, value)
        if facilities and folded in facilities:
            part = _narrowed(part, "facilities", column, facilities[folded])
        elif facilities:
            part = part.model_copy(
                update={"facilities": None, "edits": part.edits.model_copy(update={"facilities": []})}
            )
        areas[value] = _with_data(scenario, part)
    return areas


def _is_from_boundaries(data: DataSources, column: str) -> bool:
    if data.areas is None or compact(column) != "area":
        return False
    file = read_draft(data, "villages").file
    return data.area_level is not None or file is None or "area" not in file.table


def _by_boundaries(data: DataSources) -> dict[str, DataSources]:
    from geodata.terrain.district import AREA_COLUMN, level_in_use

    villages = read_draft(data, "villages").table.dropna(subset=["x", "y"])
    level = level_in_use(data, villages)
    names = sorted(set(villages[AREA_COLUMN]))
    return {name: data.model_copy(update={"area_level": level, "only_area": name}) for name in names}


def _has_column(data: DataSources, column: str) -> bool:
    if data.facilities is None:
        return False
    return compact(column) in map(compact, open_table(data.facilities, "facilities", data.options.facilities).columns)


def _values(data: DataSources, kind: PlaceKind, column: str) -> dict[str, str]:
    """The column's values in the rows that are kept. A filter ignores capitals and accents, and so does this."""
    options = data.options_for(kind)
    table = open_table(data.paths()[kind], kind, options)
    cells = table.columns[table.column_named(column)]
    draft = read_draft(data, kind) if getattr(data.edits, kind) else None
    if draft and draft.file and (added := sorted(set(draft.table["id"]) - set(draft.file.table["id"]))):
        words = {"ids": listed(added), "column": column, "file": table.file}
        raise InputError(
            tr('The villages {ids} were added by hand, so they have no "{column}". Put them in {file}.', **words)
            if kind == "villages"
            else tr('The facilities {ids} were added by hand, so they have no "{column}". Put them in {file}.', **words)
        )
    return {fold(cells[row]): str(cells[row]) for row in reversed(kept_rows(table, options.keep))}


def _narrowed(data: DataSources, kind: PlaceKind, column: str, value: str) -> DataSources:
    return data.with_options(kind, keep=data.options_for(kind).keep | {column: [value]})


def _ids(data: DataSources, kind: PlaceKind) -> set[str]:
    return set(read_draft(data, kind).table["id"])


def _with_data(scenario: Scenario, data: DataSources) -> Scenario:
    if not (scenario.locks or scenario.populations):
        return scenario.model_copy(update={"data": data})
    ids = {kind: _ids(data, kind) for kind in ("villages", "facilities")}
    kinds = {role.key: role.kind for role in planner_named(scenario.planner).lock_roles}
    locks = tuple(lock for lock in scenario.locks if lock.place in ids[kinds[lock.role]])
    populations = {key: people for key, people in scenario.populations.items() if key in ids["villages"]}
    return scenario.model_copy(update={"data": data, "locks": locks, "populations": populations})
