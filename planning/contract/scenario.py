"""A scenario: the data, the planner, its settings and the what-ifs. This is also the scenario file."""

import tomllib
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, SerializeAsAny, ValidationError

from geodata.errors import InputError, suggest
from geodata.files import replacing
from geodata.language.messages import tr
from geodata.language.validation import advice_for
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.sources import FILE_KINDS, RASTER_KINDS, DataSources
from planning.access.settings import AccessSettings
from planning.contract.field_settings import (
    FIELD_TABLES,
    CalendarSettings,
    MicroplanSettings,
    MoneySettings,
    ReportSettings,
)
from planning.contract.parameters import OFF, Parameters
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.result import Result
from planning.contract.situation import Lock
from planning.contract.steps import Step, changed_steps, read_steps, written

MOST_MARGIN = 2  # so that 20, meant as a percentage, is refused
_TOP = "."  # in place of a table's name, for the keys that stand above every table


class Scenario(BaseModel):
    """Made by `load_scenario`, and changed by `changed`, which both check it."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    format: Literal[1] = 1
    planner: str
    season: str = ""  # empty for the usual one
    data: DataSources
    travel: TravelSettings = TravelSettings()
    parameters: SerializeAsAny[Parameters]
    locks: tuple[Lock, ...] = ()
    populations: dict[str, Annotated[float, Field(ge=0)]] = {}
    population_margin: Annotated[float, Field(ge=0, le=MOST_MARGIN)] = 0  # 0.2 plans for a fifth more people
    builds_on: tuple[Step, ...] = ()
    access: AccessSettings = AccessSettings()
    calendar: CalendarSettings = CalendarSettings()
    money: MoneySettings = MoneySettings()
    microplan: MicroplanSettings = MicroplanSettings()
    report: ReportSettings = ReportSettings()

    @classmethod
    def read(cls, content: Mapping[str, Any]) -> Self:
        """Validate the tables of a scenario file, and report every fault at once."""
        if (stated := content.get("format", 1)) != 1:
            advice = tr("Update CareReach.") if isinstance(stated, int) and stated > 1 else tr("Write format = 1.")
            raise InputError(
                tr(
                    "It has format {format}, and this CareReach reads format 1. {advice}",
                    format=repr(stated),
                    advice=advice,
                )
            )
        if not isinstance(content.get("planner"), str):
            raise InputError(
                tr('It names no planner. Add a line such as planner = "chw". {hint}', hint=suggest("", PLANNER_NAMES))
            )
        planner = planner_named(content["planner"].lower())
        faults: list[str] = []
        parameters, given = planner.parameters(), content.get("parameters", {})
        if isinstance(given, Mapping):
            strays = [key for key in given if key not in vars(parameters) and _home_of(key)]
            faults += [_misplaced(key, _home_of(key)) for key in strays]
            try:
                parameters = planner.parameters.read({key: given[key] for key in given if key not in strays})
            except InputError as error:
                faults += error.faults
        else:
            faults.append(tr("The parameters must be a table. Start it with the line [parameters]."))
        checked = {"planner": planner.name, "parameters": parameters, "builds_on": ()}
        try:
            checked["builds_on"] = read_steps(content.get("builds_on", ()), planner.name)
        except InputError as error:
            faults += error.faults
        try:
            scenario = cls.model_validate({**content, **checked})
        except ValidationError as error:
            raise InputError(*faults, *explain(error, cls, tuple(planner.parameters.model_fields))) from None
        seasons, roles = (*scenario.travel.seasons, ALL_SEASONS), [role.key for role in planner.lock_roles]
        if not scenario.data.paths_of("villages", "population", *RASTER_KINDS):
            faults.append(tr('"data.villages" is missing. Add it under [data].'))
        if scenario.season and scenario.season not in seasons:
            faults.append(
                tr(
                    'There is no season "{season}". {hint}',
                    season=scenario.season,
                    hint=suggest(scenario.season, seasons),
                )
            )
        for lock in scenario.locks:
            if lock.role not in roles:
                faults.append(
                    tr(
                        'The lock on {place} has the role "{role}". {hint}',
                        place=lock.place,
                        role=lock.role,
                        hint=suggest(lock.role, roles),
                    )
                )
        if faults:
            raise InputError(*faults)
        return scenario

    @property
    def season_in_force(self) -> str:
        return self.season or self.travel.seasons[0]

    def content(self) -> dict[str, Any]:
        """The tables of its file. Every parameter is written, so that the file means the same in later releases."""
        tables = self.model_dump(mode="json", exclude_defaults=True, exclude={"parameters", "locks", "builds_on"})
        locks = {"locks": [lock.model_dump() for lock in self.locks]} if self.locks else {}
        steps = {"builds_on": [step.content() for step in self.builds_on]} if self.builds_on else {}
        return {"format": self.format, **tables, "parameters": written(self.parameters), **locks, **steps}

    def earlier(self, position: int) -> Self:
        """The scenario of one of the plans that this one builds on."""
        step = self.builds_on[position]
        own = {"planner": step.planner, "parameters": step.parameters, "locks": step.locks}
        return self.model_copy(update={**own, "builds_on": self.builds_on[:position]})

    def with_earlier(self, position: int, result: Result | None) -> Self:
        """A copy in which that earlier plan is `result`."""
        steps = list(self.builds_on)
        steps[position] = steps[position].with_result(result)
        return self.model_copy(update={"builds_on": tuple(steps)})

    def building_on(self, earlier: "Scenario", result: Result | None = None) -> Self:
        """A copy that plans for those whom `earlier` leaves far from care. With a `result`, that very plan is kept."""
        shared = ("data", "travel", "season_in_force", "populations", "population_margin")
        if any(getattr(self, key) != getattr(earlier, key) for key in shared):
            raise InputError(tr("A plan can only build on one with the same data, travel, season and populations."))
        if result and (result.plan is None or result.planner != earlier.planner):
            raise InputError(tr("That result holds no plan for {name}. Solve that scenario.", name=earlier.planner))
        for position, made in enumerate(result.builds_on[: len(earlier.builds_on)] if result else ()):
            earlier = earlier.with_earlier(position, made)
        step = Step(planner=earlier.planner, parameters=earlier.parameters, locks=earlier.locks).with_result(result)
        return self.read({**self.content(), "builds_on": [each.content() for each in (*earlier.builds_on, step)]})

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy. A key is a parameter, or a dotted path such as `season` or `travel.detour`."""
        content, parameters, steps = self.content(), {}, list(self.builds_on)
        for key, value in changes.items():
            first, *rest = key.split(".")
            if first == "planner" and value != self.planner:
                raise InputError(
                    tr("The planner cannot be changed, since each has its own settings. Use its own scenario.")
                )
            if first not in {*vars(self.parameters), *vars(self)} and (table := _table_of(first)):
                first, rest = table, [first, *rest]
            if first == "parameters" and rest:
                parameters[".".join(rest)] = value
            elif first == "builds_on" and rest:
                steps = changed_steps(steps, rest, value)
                content["builds_on"] = [step.content() for step in steps]
            elif first in vars(self):
                _put(content, [first, *rest], None if first == "data" and _drops_file(rest, value) else value)
            elif first not in vars(self.parameters) and get_close_matches(first, ["season"], cutoff=0.8):
                raise InputError(tr('"{key}" is not a setting. {hint}', key=key, hint=suggest("season", ["season"])))
            else:
                parameters[key] = value
        if parameters:
            content["parameters"] = self.parameters.changed(parameters).model_dump()
        return self.read(content)

    def located(self, folder: Path) -> Self:
        """A copy whose data files have full paths. Relative ones start from `folder`."""

        def full(file: Path) -> Path:
            try:
                return (folder / file.expanduser()).resolve()
            except (OSError, RuntimeError, ValueError) as fault:
                raise InputError(
                    tr("{path} does not lead to a file. Check that path under [data].", path=repr(file.as_posix()))
                ) from fault

        return self.model_copy(update={"data": self.data.with_paths(full), "report": self.report.with_logo_file(full)})

    def save(self, path: str | Path) -> None:
        """Write the scenario file. Data files in or below its folder are named relative to it.

        It has the settings of the plans that it builds on. Those plans themselves are in the plan file.
        """
        folder = Path(path).resolve().parent

        def short(file: Path) -> Path:
            return file.relative_to(folder) if file.is_relative_to(folder) else file

        moved = {"data": self.data.with_paths(short), "report": self.report.with_logo_file(short)}
        steps = {"builds_on": tuple(step.with_result(None) for step in self.builds_on)}
        with replacing(Path(path)) as scratch:
            scratch.write_text(tomli_w.dumps(self.model_copy(update={**moved, **steps}).content()), encoding="utf-8")


def load_scenario(path: str | Path) -> Scenario:
    """Read and check a scenario file. Its data files are read later, when they are needed."""
    path = Path(path)
    try:
        raw = path.read_bytes()
        content = tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
        scenario = Scenario.read(content)
    except OSError as fault:
        raise InputError(
            tr("Cannot read the scenario {path}: {cause}. Check its path.", path=str(path), cause=fault.strerror)
        ) from fault
    except UnicodeDecodeError as fault:
        raise InputError(tr("{file} is not UTF-8 text. Save it as UTF-8 in a text editor.", file=path.name)) from fault
    except tomllib.TOMLDecodeError as fault:
        raise InputError(
            tr(
                "{file} is not a valid scenario: {cause}. Text needs quotes, decimals a point, and paths a /.",
                file=path.name,
                cause=str(fault),
            )
        ) from fault
    except InputError as error:
        raise InputError(*(tr("{file}: {fault}", file=path.name, fault=fault) for fault in error.faults)) from None
    return scenario.located(path.resolve().parent)


def explain(error: ValidationError, model: type[BaseModel], parameters: tuple[str, ...] = ()) -> Iterator[str]:
    """Pydantic's faults as sentences that name the key."""
    for fault in error.errors():
        *tables, last = (str(part + 1) if isinstance(part, int) else part for part in fault["loc"] or ("",))
        key = ".".join([*tables, last])
        if fault["type"] == "missing":
            yield tr('"{key}" is missing. {advice}', key=key, advice=_how_to_add(tables, last))
        elif key == "travel" and isinstance(fault["input"], str):
            yield tr('"travel" names a file, so it is in the wrong place. Move it under [data].')
        elif fault["type"] != "extra_forbidden":
            if isinstance(fault["input"], Mapping | list):
                yield tr('"{key}": {advice}', key=key, advice=advice_for(fault))
            else:
                yield tr(
                    '"{key}" cannot be {value}: {advice}', key=key, value=repr(fault["input"]), advice=advice_for(fault)
                )
        elif home := "parameters" if last in parameters else _home_of(last):
            yield _misplaced(key, home)
        else:
            yield tr('"{key}" is not a known key. {hint}', key=key, hint=suggest(last, _keys_at(model, tables)))


def _misplaced(key: str, home: str) -> str:
    if home == _TOP:
        return tr('"{key}" is in the wrong place. Move it to the top, above the first [table].', key=key)
    return tr('"{key}" is in the wrong place. Move it under [{table}].', key=key, table=home)


def _how_to_add(tables: list[str], key: str) -> str:
    if not tables:
        return tr('Add the lines [data] and villages = "FILE".') if key == "data" else tr("Add it.")
    if tables[-1].isdecimal():
        return tr("Add it to [[{table}]] number {number}.", table=".".join(tables[:-1]), number=tables[-1])
    return tr("Add it under [{table}].", table=".".join(tables))


def _table_of(key: str) -> str:
    tables: dict[str, type[BaseModel]] = {"travel": TravelSettings, "data": DataSources, **FIELD_TABLES}
    return next((name for name, table in tables.items() if key in table.model_fields), "")


def _home_of(key: str) -> str:
    """The table in which a key that is not a parameter belongs, if any."""
    return _TOP if key in ("format", "planner", "season", "population_margin") else _table_of(key)


def _drops_file(path: list[str], value: object) -> bool:
    return len(path) == 1 and path[0] in FILE_KINDS and value in (OFF, "")


def _keys_at(model: type[BaseModel], tables: list[str]) -> list[str]:
    for table in tables:
        if field := model.model_fields.get(table):
            kinds = (field.annotation, *get_args(field.annotation))
            model = next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), model)
    return list(model.model_fields)


def _put(content: dict[str, Any], path: list[str], value: Any) -> None:
    for table in path[:-1]:
        content = content.setdefault(table, {})
        if not isinstance(content, dict):
            raise InputError(
                tr('"{key}" cannot be set, because "{table}" is not a table.', key=".".join(path), table=table)
            )
    content[path[-1]] = value
