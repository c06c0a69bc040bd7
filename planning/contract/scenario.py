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
_ADVICE = {  # for the faults that pydantic words for programmers
    "dict_type": "It should be a table, under its own [heading]",
    "model_type": "It should be a table, under its own [heading]",
    "list_type": 'It should be a list in brackets, such as ["a", "b"]',
    "tuple_type": 'It should be a list in brackets, such as ["a", "b"]',
    "path_type": "It should be the name of a file, in quotes",
    "string_type": "It should be text, in quotes",
    "float_parsing": "It should be a number, with a point for decimals",
    "bool_parsing": "It should be true or false",
}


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
            advice = "Update CareReach." if isinstance(stated, int) and stated > 1 else "Write format = 1."
            raise InputError(f"It has format {stated!r}, and this CareReach reads format 1. {advice}")
        if not isinstance(content.get("planner"), str):
            raise InputError(f'It names no planner. Add a line such as planner = "chw". {suggest("", PLANNER_NAMES)}')
        planner = planner_named(content["planner"].lower())
        faults: list[str] = []
        parameters, given = planner.parameters(), content.get("parameters", {})
        if isinstance(given, Mapping):
            strays = [key for key in given if key not in vars(parameters) and _home_of(key)]
            faults += [f'"{key}" is in the wrong place. Move it {_home_of(key)}.' for key in strays]
            try:
                parameters = planner.parameters.read({key: given[key] for key in given if key not in strays})
            except InputError as error:
                faults += error.faults
        else:
            faults.append("The parameters must be a table. Start it with the line [parameters].")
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
            faults.append(f'There is no season "{scenario.season}". {suggest(scenario.season, seasons)}')
        for lock in scenario.locks:
            if lock.role not in roles:
                faults.append(f'The lock on {lock.place} has the role "{lock.role}". {suggest(lock.role, roles)}')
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
                    "The planner cannot be changed, since each has its own settings. Use its own scenario."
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
                raise InputError(f'"{key}" is not a setting. Did you mean "season"?')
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
                    f"{file.as_posix()!r} does not lead to a file. Check that path under [data]."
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
        raise InputError(f"Cannot read the scenario {path}: {fault.strerror}. Check its path.") from fault
    except UnicodeDecodeError as fault:
        raise InputError(f"{path.name} is not UTF-8 text. Save it as UTF-8 in a text editor.") from fault
    except tomllib.TOMLDecodeError as fault:
        raise InputError(
            f"{path.name} is not a valid scenario: {fault}. Text needs quotes, decimals a point, and paths a /."
        ) from fault
    except InputError as error:
        raise InputError(*(f"{path.name}: {fault}" for fault in error.faults)) from None
    return scenario.located(path.resolve().parent)


def explain(error: ValidationError, model: type[BaseModel], parameters: tuple[str, ...] = ()) -> Iterator[str]:
    """Pydantic's faults as sentences that name the key."""
    for fault in error.errors():
        *tables, last = (str(part + 1) if isinstance(part, int) else part for part in fault["loc"] or ("",))
        key = ".".join([*tables, last])
        if fault["type"] == "missing":
            yield f'"{key}" is missing. {_how_to_add(tables, last)}'
        elif key == "travel" and isinstance(fault["input"], str):
            yield '"travel" names a file, so it is in the wrong place. Move it under [data].'
        elif fault["type"] != "extra_forbidden":
            given = "" if isinstance(fault["input"], Mapping | list) else f" cannot be {fault['input']!r}"
            advice = _ADVICE.get(fault["type"]) or fault["msg"].removeprefix("Value error, ").rstrip(".")
            yield f'"{key}"{given}: {advice.replace("Input should", "It should")}.'
        elif home := "under [parameters]" if last in parameters else _home_of(last):
            yield f'"{key}" is in the wrong place. Move it {home}.'
        else:
            yield f'"{key}" is not a known key. {suggest(last, _keys_at(model, tables))}'


def _how_to_add(tables: list[str], key: str) -> str:
    if not tables:
        return 'Add the lines [data] and villages = "FILE".' if key == "data" else "Add it."
    if tables[-1].isdecimal():
        return f"Add it to [[{'.'.join(tables[:-1])}]] number {tables[-1]}."
    return f"Add it under [{'.'.join(tables)}]."


def _table_of(key: str) -> str:
    tables: dict[str, type[BaseModel]] = {"travel": TravelSettings, "data": DataSources, **FIELD_TABLES}
    return next((name for name, table in tables.items() if key in table.model_fields), "")


def _home_of(key: str) -> str:
    """Where a key that is not a parameter belongs, if anywhere."""
    if key in ("format", "planner", "season", "population_margin"):
        return "to the top, above the first [table]"
    return f"under [{table}]" if (table := _table_of(key)) else ""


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
            raise InputError(f'"{".".join(path)}" cannot be set, because "{table}" is not a table.')
    content[path[-1]] = value
