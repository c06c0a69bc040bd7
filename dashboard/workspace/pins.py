"""Pinned plans. Each is a file of its own, so two tabs never overwrite each other's."""

import uuid
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Annotated, Self

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator

from dashboard.views.described_plan import DescribedPlan
from dashboard.views.district_plan import WHOLE_DISTRICT, DistrictPlan, district_plan
from dashboard.views.logo import with_own_logo
from dashboard.workspace.damage import Damage, UnusableError, check_copies, needing_its_data, read_stored, written_at
from dashboard.workspace.kept_files import keep_sources, located_sources, portable_sources
from dashboard.workspace.migration import FORMAT, LaterFormatError, format_of, migrated_scenario
from dashboard.workspace.stored_plans import rechecked
from geodata.errors import InputError
from geodata.files import make_folder, patiently, replacing, work_folder
from geodata.language.messages import (
    join,
    tr,
)
from geodata.sources import DataSources
from planning.contract.planner import planner_named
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
    renamed: AwareDatetime | None = None
    scenario: StoredScenario
    result: Result
    view: dict[str, str] = {}
    whole: bool = False  # it shows the plans that it builds on too, as the district's plan

    @property
    def title(self) -> str:
        return (WHOLE_DISTRICT if self.whole else planner_named(self.scenario.planner)).title

    @cached_property
    def described(self) -> DescribedPlan:
        own = DescribedPlan(self.scenario, rechecked(self.scenario, self.result), self.view, self.name)
        return district_plan(own) if self.whole else own

    @cached_property
    def figures(self) -> dict[str, float]:
        """As they stood on the screen, for the view that was pinned."""
        return {figure.key: figure.value for figure in self.described.evaluation.figures}

    def with_sources(self, change: Callable[[DataSources], DataSources]) -> Self:
        return self._changed(scenario=self.scenario.model_copy(update={"data": change(self.scenario.data)}))

    def migrated(self) -> Self:
        return self._changed(format=FORMAT, scenario=migrated_scenario(self.scenario, self.format))

    def rename(self, name: str) -> None:
        self._changed(name=name, renamed=datetime.now(UTC)).save()

    def save(self) -> None:
        make_folder(_folder())
        with replacing(self._path) as scratch:
            scratch.write_text(self.with_sources(portable_sources).model_dump_json(), encoding="utf-8")

    def install(self) -> None:
        """Save a pin that came in a project. If it is here already, the name that was given last stands."""
        here = _open(self._path)
        if isinstance(here, Pin) and (here.renamed or here.made) >= (self.renamed or self.made):
            self._changed(name=here.name, renamed=here.renamed).save()
        else:
            self.save()

    def remove(self) -> None:
        try:
            patiently(lambda: self._path.unlink(missing_ok=True))
        except OSError as fault:
            raise InputError(
                tr("Cannot remove {path}: {reason}. Check that it is not open.", path=self._path, reason=fault.strerror)
            ) from fault

    @property
    def _path(self) -> Path:
        return _folder() / f"{self.id}.json"

    def _changed(self, **changes: object) -> Self:
        """Unlike `model_copy`, it leaves the cached description behind."""
        return self.model_validate({key: getattr(self, key) for key in type(self).model_fields} | changes)


def pin_of(described: DescribedPlan, name: str) -> Pin:
    """A pin that no longer depends on the user's own files. It is not saved yet."""
    scenario = described.scenario.model_copy(update={"report": with_own_logo(described.scenario.report)})
    own = described.last if isinstance(described, DistrictPlan) else described
    pin = Pin(name=str(name), scenario=scenario, result=own.result, view=dict(own.view), whole=described.is_whole)
    return pin.with_sources(keep_sources)


def saved_pins(planner: str | None = None) -> list[Pin]:
    """Oldest first, without those that cannot be opened: see `damaged_pins`."""
    pins = (pin for pin in _open_all() if isinstance(pin, Pin))
    own = (pin for pin in pins if planner is None or (planner == pin.scenario.planner and not pin.whole))
    return sorted(own, key=lambda pin: pin.made)


def damaged_pins() -> list[Damage]:
    return [damage for damage in _open_all() if isinstance(damage, Damage)]


def _folder() -> Path:
    return work_folder() / "pins"


def _open_all() -> list[Pin | Damage | None]:
    sound: list[DataSources] = []
    return [_open(path, sound) for path in sorted(_folder().glob("[0-9a-f]*.json"))]


def _open(path: Path, sound: list[DataSources] | None = None) -> Pin | Damage | None:
    """None if there is no such file. `sound` gathers the data that has been checked, which most pins share."""
    sound = [] if sound is None else sound
    try:
        status = path.stat()
        pin = _read(path, status.st_size, status.st_mtime_ns)
    except FileNotFoundError:
        return None
    except OSError as fault:
        return Damage(
            path,
            tr(
                "Cannot read the pinned plan in {path}: {reason}. Reload the page to try again.",
                path=path,
                reason=fault.strerror,
            ),
        )
    except LaterFormatError as reason:
        return Damage(
            path,
            tr("The pinned plan in {file} cannot be opened. {reason}", file=path.name, reason=join(" ", reason.args)),
        )
    except (ValueError, TypeError, RecursionError):
        return Damage(
            path,
            tr(
                "The plan that was pinned on {time} is damaged, perhaps by a power cut. "
                "Open a saved project that has it, or pin the plan again. Its file is {file}.",
                time=written_at(path),
                file=path.name,
            ),
        )
    try:
        if pin.scenario.data not in sound:
            check_copies(pin.scenario.data)
            sound.append(pin.scenario.data)
        with needing_its_data():
            return pin if pin.format == FORMAT else _migrated(path, status.st_size, status.st_mtime_ns)
    except UnusableError as reason:
        return Damage(
            path,
            tr('The pinned plan "{name}" cannot be opened. {reason}', name=pin.name, reason=join(" ", reason.args)),
            reason.copy,
        )


@lru_cache(maxsize=256)
def _read(path: Path, _size: int, _modified: int) -> Pin:
    content = read_stored(path)
    format_of(content)
    return Pin.model_validate(content).with_sources(located_sources)


@lru_cache(maxsize=256)
def _migrated(path: Path, size: int, modified: int) -> Pin:
    return _read(path, size, modified).migrated()
