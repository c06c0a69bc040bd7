"""The earlier plans that a plan builds on: the scenario's `[[builds_on]]` tables."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, SerializeAsAny, ValidationError

from geodata.errors import InputError, suggest
from geodata.language.messages import tr
from geodata.travel.cache import digest
from planning.contract.parameters import OFF, Parameters
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.result import Result
from planning.contract.situation import Lock


class Step(BaseModel):
    """One earlier planner's own settings. The data, travel, season and money are those of the whole scenario.

    `solved` is its plan file as text, or empty until it has been solved. Text is quick to compare, and fits in TOML.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    planner: str
    method: str = "auto"
    parameters: SerializeAsAny[Parameters]
    locks: tuple[Lock, ...] = ()
    view: dict[str, str] = {}
    solved: str = ""

    @property
    def result(self) -> Result | None:
        return result_in(self.solved) if self.solved else None

    @property
    def key(self) -> str:
        """The same for steps that give the same care. A better bound on the same plan leaves it as it is."""
        plan = _plan_key(self.solved) if self.solved else ""
        locks = sorted(lock.model_dump_json() for lock in self.locks)
        return digest(self.planner, _settings_key(self.parameters), locks, sorted(self.view.items()), plan)

    def with_result(self, result: Result | None) -> Self:
        return self.model_copy(update={"solved": result_text(result) if result else ""})

    def content(self) -> dict[str, Any]:
        tables = self.model_dump(mode="json", exclude_defaults=True, exclude={"parameters", "locks"})
        locks = {"locks": [lock.model_dump() for lock in self.locks]} if self.locks else {}
        return {**tables, "parameters": written(self.parameters), **locks}


def read_steps(tables: object, last: str) -> tuple[Step, ...]:
    """Validate the steps that come before the planner `last`, and report every fault at once."""
    if not isinstance(tables, list | tuple) or not all(isinstance(table, Mapping) for table in tables):
        raise InputError(tr("Start each earlier plan with the line [[builds_on]], in two pairs of brackets."))
    steps: list[Step] = []
    faults: list[str] = []
    for number, table in enumerate(tables, start=1):
        try:
            steps.append(_read_step(table, [last, *(step.planner for step in steps)]))
        except InputError as error:
            faults += [tr("In [[builds_on]] number {number}: {fault}", number=number, fault=f) for f in error.faults]
    if faults:
        raise InputError(*faults)
    return tuple(steps)


def changed_steps(steps: Sequence[Step], path: Sequence[str], value: object) -> list[Step]:
    """With `builds_on.PLANNER.KEY` set. That plan, and those after it, are then still to be solved."""
    names = [step.planner for step in steps]
    if len(path) < 2 or path[0] not in names:
        raise InputError(
            tr(
                'To change an earlier plan, name its planner and a setting, as in "builds_on.posts.max_open". {hint}',
                hint=suggest(path[0], names) if names else tr("This scenario builds on no other plan."),
            )
        )
    at = names.index(path[0])
    parameters = steps[at].parameters.changed({".".join(path[1:]).removeprefix("parameters."): value})
    later = [steps[at].model_copy(update={"parameters": parameters}), *steps[at + 1 :]]
    return [*steps[:at], *(step.with_result(None) for step in later)]


def written(parameters: Parameters) -> dict[str, Any]:
    """Every parameter, as a scenario file has it. TOML has no None."""
    defaults = type(parameters).model_fields
    return {
        key: OFF if value is None else value
        for key, value in parameters.model_dump(mode="json").items()
        if value is not None or defaults[key].default is not None
    }


def result_text(result: Result) -> str:
    """Without what can be worked out again, or is kept by the steps before it."""
    return result.model_dump_json(exclude={"builds_on", "findings", "warnings", "suggestions", "unserved"})


@lru_cache(maxsize=32)
def result_in(text: str) -> Result:
    return Result.model_validate_json(text)


def _settings_key(parameters: Parameters) -> str:
    return parameters.read(parameters.model_dump()).model_dump_json()  # read again, so that 30 and 30.0 are alike


@lru_cache(maxsize=32)
def _plan_key(text: str) -> str:
    return digest(result_in(text).model_dump_json(include={"plan"}))


def _read_step(table: Mapping[str, Any], taken: Sequence[str]) -> Step:
    if not isinstance(table.get("planner"), str):
        hint = suggest("", PLANNER_NAMES)
        raise InputError(tr('It names no planner. Add a line such as planner = "posts". {hint}', hint=hint))
    planner, given = planner_named(table["planner"].lower()), table.get("parameters", {})
    if planner.name in taken:
        raise InputError(tr('The planner "{name}" comes twice. Each can make one plan of a chain.', name=planner.name))
    if not isinstance(given, Mapping):
        raise InputError(tr("The parameters must be a table. Start it with the line [builds_on.parameters]."))
    keys = [key for key in Step.model_fields if key != "solved"]
    if faults := [
        tr('"{key}" is in the wrong place. Move it under [builds_on.parameters].', key=key)
        if key in planner.parameters.model_fields
        else tr(
            '"{key}" is not a key of an earlier plan, which shares the data, travel and season of the scenario. {hint}',
            key=key,
            hint=suggest(key, keys),
        )
        for key in table
        if key not in Step.model_fields
    ]:
        raise InputError(*faults)
    try:
        step = Step.model_validate({**table, "planner": planner.name, "parameters": planner.parameters.read(given)})
    except ValidationError as error:
        wrong = dict.fromkeys(str(fault["loc"][0]) for fault in error.errors())
        words = (tr('"{key}" is not in the right form. See docs/district.md for an example.', key=key) for key in wrong)
        raise InputError(*words) from None
    roles = [role.key for role in planner.lock_roles]
    faults = [
        tr('The lock on {place} has the role "{role}". {hint}', place=lock.place, role=lock.role, hint=hint)
        for lock in step.locks
        if lock.role not in roles and (hint := suggest(lock.role, roles))
    ]
    if step.method not in planner.methods:
        hint = suggest(step.method, planner.methods)
        faults.append(tr('There is no method "{method}". {hint}', method=step.method, hint=hint))
    try:
        if step.result:
            planner.plan.model_validate(step.result.plan)
    except ValidationError:
        faults.append(tr('The plan under "solved" is damaged. Remove it, and it will be made again.'))
    if faults:
        raise InputError(*faults)
    return step
