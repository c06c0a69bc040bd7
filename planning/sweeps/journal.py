"""The solves that a sweep has finished, on disk, so that an interruption loses only those in hand."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

from pydantic import ValidationError

from geodata.errors import InputError
from geodata.language.messages import tr
from geodata.reading.formats.detection import Stamp, stamp
from geodata.travel.cache import digest
from planning.contract.result import Result
from planning.runtime.known_plans import SolveRequest


class Journal:
    """One line a solve: a digest of all that decides the answer, a space, and the plan file.

    `options` are those of the search. A line for other data, settings or options is simply never asked for.
    """

    def __init__(self, path: Path, *options: object) -> None:
        self.path = path
        self._options = version("carereach"), *options
        self._files: dict[Path, tuple[Stamp, str]] = {}
        with self._reporting_faults():
            lines = path.read_bytes().splitlines() if path.exists() else []
        self._lines = {name.decode(errors="replace"): plan for name, _, plan in (x.partition(b" ") for x in lines)}

    def __contains__(self, request: SolveRequest) -> bool:
        return self.get(request) is not None

    def get(self, request: SolveRequest) -> Result | None:
        with suppress(KeyError, ValidationError):  # the last line is cut short if the process was killed just then
            return Result.model_validate_json(self._lines[self._name(request)])
        return None

    def add(self, request: SolveRequest, result: Result) -> None:
        line = f"\n{self._name(request)} {result.model_dump_json()}"
        with self._reporting_faults(), self.path.open("ab") as file:
            file.write(line.encode())
            file.flush()
            os.fsync(file.fileno())

    def discard(self) -> None:
        with self._reporting_faults():
            self.path.unlink(missing_ok=True)

    def _name(self, request: SolveRequest) -> str:
        data = request.scenario.data
        contents = [self._content(file) for file in data.files()]
        reading = data.with_paths(lambda path: Path(path.name)).model_dump_json()  # the folder may be moved
        return digest(self._options, request.scenario.planner, request.method, request.facts, reading, contents)

    def _content(self, file: Path) -> str:
        now = stamp([file])
        if file not in self._files:
            try:
                with file.open("rb") as stream:
                    self._files[file] = now, hashlib.file_digest(stream, "sha256").hexdigest()
            except OSError as fault:
                raise InputError(
                    tr("Cannot read {file}: {cause}. Check that you may open it.", file=str(file), cause=fault.strerror)
                ) from fault
        if self._files[file][0] != now:
            raise InputError(
                tr("{file} changed during the sweep, so the rows would not agree. Run it again.", file=file.name)
            )
        return self._files[file][1]

    @contextmanager
    def _reporting_faults(self) -> Iterator[None]:
        try:
            yield
        except OSError as fault:
            raise InputError(
                tr(
                    "Cannot keep the sweep's progress in {path}: {cause}. "
                    "Check that the disk has room, or write to another folder.",
                    path=str(self.path),
                    cause=fault.strerror,
                )
            ) from fault
