"""A project file: a zip of `project.json` and the data files. It holds data only, and opens on any computer."""

import io
import json
import math
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from typing import Self

from pydantic import BaseModel, ConfigDict, ValidationError

from dashboard.views.described_plan import DescribedPlan
from dashboard.workspace.kept_files import damaged_copies, keep_files, keep_sources, portable_sources
from dashboard.workspace.migration import FORMAT, format_of, migrated_workspace
from dashboard.workspace.pins import Pin
from dashboard.workspace.stored_plans import rechecked
from dashboard.workspace.workspace import Workspace
from geodata.errors import InputError
from geodata.language.messages import (
    tr,
)
from geodata.reading.words import safe_name
from geodata.sources import DataSources
from planning.contract.planner import planner_named
from planning.contract.result import Result
from planning.contract.scenario import explain
from planning.runtime.known_plans import KnownPlans, SolveRequest

SUFFIX = ".carereach"
MOST_UNPACKED_BYTES = 2 * 2**30
_INDEX = "project.json"


class Project(BaseModel):
    """`plans` holds the plan on each planner's page."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    format: int = FORMAT
    workspace: Workspace
    plans: dict[str, Result] = {}
    pins: tuple[Pin, ...] = ()

    @classmethod
    def gather(cls, workspace: Workspace, known_plans: KnownPlans, pins: Sequence[Pin]) -> Self:
        """The workspace with its plans, and those of the pins that are about the same villages file."""
        plans = {}
        for planner, setup in workspace.setups.items():
            if setup.suggested is not None:
                request = SolveRequest(workspace.scenario(planner), setup.method)
                if (entry := known_plans.get(request)) and entry.result.plan is not None:
                    plans[planner] = entry.result
                # Every value is written down, so that a later release's defaults cannot change the project.
                usual = planner_named(planner).parameters().model_dump(mode="json")
                workspace = workspace.with_setup(planner, suggested=usual | setup.suggested)
        kept = workspace.with_sources(keep_sources)
        own = tuple(
            pin for pin in pins if pin.scenario.data.people_file == kept.data_for(pin.scenario.planner).people_file
        )
        return cls(workspace=kept, plans=plans, pins=own)

    def pack(self) -> bytes:
        files: dict[str, Path] = {}

        def collect(sources: DataSources) -> DataSources:
            if damaged := damaged_copies(sources):
                raise InputError(
                    tr("The copy of {file} is damaged. Load the file again on the Data page.", file=damaged[0].name)
                )
            files.update({"/".join(file.parts[-3:]): file for file in sources.files()})
            return portable_sources(sources)

        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            archive.writestr(_INDEX, self._with_sources(collect).model_dump_json(indent=1))
            for name, file in files.items():
                archive.write(file, name)
        return buffer.getvalue()

    @classmethod
    def unpack(cls, content: bytes, name: str) -> Self:
        """Read and check a project, and keep its data files. Nothing that the user sees changes until `install`."""
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                    raise InputError(
                        tr("It unpacks to over {size} GB, more than can be opened.", size=MOST_UNPACKED_BYTES // 2**30)
                    )
                index = json.loads(archive.read(_INDEX))
                stored_format = format_of(index)
                project = cls.model_validate(index)._with_sources(_unpacker(archive))._migrated(stored_format)
            project._check()
            if stored_format < FORMAT:
                plans = {
                    name: rechecked(project.workspace.scenario(name), plan) for name, plan in project.plans.items()
                }
                project = project.model_copy(update={"plans": plans})
        except InputError as error:
            raise InputError(*(tr("{file}: {fault}", file=name, fault=fault) for fault in error.faults)) from None
        except ValidationError as error:
            raise InputError(
                tr("{file} is damaged. Use another copy.", file=name), *list(explain(error, cls))[:3]
            ) from None
        except (zipfile.BadZipFile, zlib.error, KeyError, ValueError, TypeError, RuntimeError, EOFError) as fault:
            raise InputError(
                tr("{file} is not a CareReach project, or is damaged. Use another copy.", file=name)
            ) from fault
        return project

    def install(self, known_plans: KnownPlans) -> Workspace:
        """Add its pins to this computer's and its plans to the known plans, where they need no solving."""
        for pin in self.pins:
            pin.install()
        for planner, result in self.plans.items():
            request = SolveRequest(self.workspace.scenario(planner), self.workspace.setup(planner).method)
            known_plans.record(request, result, math.inf, replace=True)
        return self.workspace

    def _migrated(self, stored_format: int) -> Self:
        workspace, pins = migrated_workspace(self.workspace, stored_format), tuple(pin.migrated() for pin in self.pins)
        return self.model_copy(update={"format": FORMAT, "workspace": workspace, "pins": pins})

    def _check(self) -> None:
        if any(report.logo_file for report in (self.workspace.report, *(pin.scenario.report for pin in self.pins))):
            raise InputError(tr("It names a logo that it does not hold. Use another copy."))
        for planner in {*self.workspace.setups, *self.workspace.chain, self.workspace.planner}:
            planner_named(planner)
        self.workspace.scenario(self.workspace.planner)
        for planner, result in self.plans.items():
            _ = DescribedPlan(self.workspace.scenario(planner), result).plan

    def _with_sources(self, change: Callable[[DataSources], DataSources]) -> Self:
        pins = tuple(pin.with_sources(change) for pin in self.pins)
        return self.model_copy(update={"workspace": self.workspace.with_sources(change), "pins": pins})


def _unpacker(archive: zipfile.ZipFile) -> Callable[[DataSources], DataSources]:
    """Paths lead only to members of the archive, so a project cannot read or write anything else on the computer."""
    members = [PurePosixPath(name) for name in archive.namelist() if not name.endswith("/")]
    kept: dict[PurePosixPath, Path] = {}

    def unpack(path: Path) -> Path:
        if (member := PurePosixPath(path.as_posix())) not in members:
            raise InputError(tr("Its data file {file} is missing from it. Use another copy.", file=member.name))
        if member.parent not in kept:
            together = {other for other in members if other.parent == member.parent}
            # It may come from a system that allows names which this one does not.
            contents = {safe_name(other.name): archive.read(str(other)) for other in together}
            if len({name.casefold() for name in contents}) < len(together):
                raise InputError(
                    tr(
                        "The files beside {file} have names too much alike. Rename them, and save it again.",
                        file=member.name,
                    )
                )
            kept[member.parent] = keep_files(contents)
        return kept[member.parent] / safe_name(member.name)

    return lambda sources: sources.with_paths(unpack)
