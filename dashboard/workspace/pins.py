"""Pinned plans. Each is a file of its own, so two tabs never overwrite each other's."""

import json
import uuid
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Self

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator

from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace.kept_files import keep_sources
from dashboard.workspace.migration import FORMAT, format_of, migrated_scenario
from geodata.files import replacing, work_folder
from geodata.sources import DataSources
from planning.contract.result import Result
from planning.contract.scenario import Scenario

StoredScenario = Annotated[
    Scenario,
    PlainValidator(lambda value: value if isinstance(value, Scenario) else Scenario.read(dict(value))),
    PlainSerializer(lambda scenario: scenario.content()),
]


class Pin(BaseModel):
    model_config = ConfigDict(frozen=True)

    format: int = Field(FORMAT, ge=1, le=FORMAT)
    id: str = Field(default_factory=lambda: uuid.uuid4().hex, pattern=r"^[0-9a-f]{32}$")
    name: str
    made: AwareDatetime = Field(default_factory=lambda: datetime.now(UTC))
    scenario: StoredScenario
    result: Result
    view: dict[str, str] = {}

    @cached_property
    def described(self) -> DescribedPlan:
        return DescribedPlan(self.scenario, self.result, self.view, self.name)

    @cached_property
    def figures(self) -> dict[str, float]:
        """As they stood on the screen, for the view that was pinned."""
        return {figure.key: figure.value for figure in self.described.evaluation.figures}

    def with_sources(self, change: Callable[[DataSources], DataSources]) -> Self:
        return self._changed(scenario=self.scenario.model_copy(update={"data": change(self.scenario.data)}))

    def migrated(self) -> Self:
        return self._changed(format=FORMAT, scenario=migrated_scenario(self.scenario, self.format))

    def _changed(self, **changes: object) -> Self:
        """Unlike `model_copy`, it leaves the cached description behind."""
        return self.model_validate({key: getattr(self, key) for key in type(self).model_fields} | changes)

    def save(self) -> None:
        _folder().mkdir(exist_ok=True)
        with replacing(_folder() / f"{self.id}.json") as scratch:
            scratch.write_text(self.model_dump_json(), encoding="utf-8")

    def remove(self) -> None:
        (_folder() / f"{self.id}.json").unlink(missing_ok=True)


def pin_of(described: DescribedPlan, name: str) -> Pin:
    """A pin that no longer depends on the user's own files. It is not saved yet."""
    return Pin(name=name, scenario=described.scenario, result=described.result, view=dict(described.view)).with_sources(
        keep_sources
    )


def saved_pins(planner: str | None = None) -> list[Pin]:
    """Oldest first. A file that cannot be read, such as one from a later release, is passed over and left alone."""
    pins = []
    for path in _folder().glob("[0-9a-f]*.json"):
        with suppress(OSError, ValueError, TypeError):
            pins.append(_read(path, path.stat().st_mtime_ns))
    return sorted((pin for pin in pins if planner in (None, pin.scenario.planner)), key=lambda pin: pin.made)


def _folder() -> Path:
    return work_folder() / "pins"


@lru_cache(maxsize=256)
def _read(path: Path, _modified: int) -> Pin:
    content = json.loads(path.read_bytes())
    format_of(content)
    return Pin.model_validate(content).migrated()
