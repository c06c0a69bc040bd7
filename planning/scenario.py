"""A scenario: the data, the planner, its settings and the what-ifs. This is also the scenario file."""

import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

import tomli_w
from pydantic import BaseModel, ConfigDict, Field, SerializeAsAny, ValidationError

from geodata.errors import InputError, suggest
from geodata.files import replacing
from geodata.settings import ALL_SEASONS, TravelSettings
from geodata.sources import DataSources
from planning.parameters import OFF, Parameters
from planning.planner import PLANNER_NAMES, planner_named
from planning.situation import Lock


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

    @classmethod
    def read(cls, content: Mapping[str, Any]) -> Self:
        """Validate the tables of a scenario file, and report every fault at once."""
        if content.get("format", 1) != 1:
            raise InputError(f"It has format {content['format']!r}, and this CareReach reads format = 1.")
        if not isinstance(content.get("planner"), str):
            raise InputError(f'It names no planner. Add a line such as planner = "chw". {suggest("", PLANNER_NAMES)}')
        planner = planner_named(content["planner"])
        faults: list[str] = []
        parameters, given = planner.parameters(), content.get("parameters", {})
        if isinstance(given, Mapping):
            faults += [_misplaced(key) for key in given if key in TravelSettings.model_fields.keys() - vars(parameters)]
            try:
                parameters = planner.parameters.read(given)
            except InputError as error:
                faults += error.faults
        else:
            faults.append("The parameters must be a table. Start it with the line [parameters].")
        try:
            scenario = cls.model_validate({**content, "parameters": parameters})
        except ValidationError as error:
            raise InputError(*faults, *explain(error, cls, tuple(planner.parameters.model_fields))) from None
        seasons, roles = (*scenario.travel.seasons, ALL_SEASONS), [role.key for role in planner.lock_roles]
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
        tables = self.model_dump(mode="json", exclude_defaults=True, exclude={"parameters", "locks"})
        defaults = type(self.parameters).model_fields
        parameters = {
            key: OFF if value is None else value
            for key, value in self.parameters.model_dump(mode="json").items()
            if value is not None or defaults[key].default is not None
        }
        locks = {"locks": [lock.model_dump() for lock in self.locks]} if self.locks else {}
        return {"format": self.format, **tables, "parameters": parameters, **locks}

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A checked copy. A key is a parameter, or a dotted path such as `season` or `travel.detour`."""
        content, parameters = self.content(), {}
        for key, value in changes.items():
            first, *rest = key.split(".")
            if first in TravelSettings.model_fields and first not in vars(self.parameters):
                first, rest = "travel", [first, *rest]
            if first == "parameters" and rest:
                parameters[".".join(rest)] = value
            elif first in type(self).model_fields:
                _put(content, [first, *rest], value)
            else:
                parameters[key] = value
        if parameters:
            content["parameters"] = self.parameters.changed(parameters).model_dump()
        return self.read(content)

    def save(self, path: str | Path) -> None:
        """Write the scenario file. Data files in or below its folder are named relative to it."""
        folder = Path(path).resolve().parent
        data = self.data.with_paths(lambda file: file.relative_to(folder) if file.is_relative_to(folder) else file)
        with replacing(Path(path)) as scratch:
            scratch.write_text(tomli_w.dumps(self.model_copy(update={"data": data}).content()), encoding="utf-8")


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
    folder = path.resolve().parent
    return scenario.model_copy(update={"data": scenario.data.with_paths(lambda file: (folder / file).resolve())})


def explain(error: ValidationError, model: type[BaseModel], parameters: tuple[str, ...] = ()) -> Iterator[str]:
    """Pydantic's faults as sentences that name the key."""
    for fault in error.errors():
        *tables, last = (str(part + 1) if isinstance(part, int) else part for part in fault["loc"] or ("",))
        key = ".".join([*tables, last])
        if fault["type"] == "missing":
            yield f'"{key}" is missing. Add it' + (f" under [{'.'.join(tables)}]." if tables else ".")
        elif fault["type"] != "extra_forbidden":
            given = "" if isinstance(fault["input"], Mapping | list) else f" cannot be {fault['input']!r}"
            yield f'"{key}"{given}: {fault["msg"].removeprefix("Value error, ").rstrip(".")}.'
        elif last in parameters:
            yield f'"{key}" is in the wrong place. Move it under [parameters].'
        elif last in TravelSettings.model_fields:
            yield _misplaced(last)
        else:
            yield f'"{key}" is not a known key. {suggest(last, _keys_at(model, tables))}'


def _misplaced(key: str) -> str:
    return f'"{key}" is in the wrong place. Move it under [travel].'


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
