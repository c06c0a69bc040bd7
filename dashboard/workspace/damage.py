"""Pins and tabs that cannot be opened. They are reported, and left as they are."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from dashboard.workspace.kept_files import damaged_copies
from geodata.errors import InputError
from geodata.files import make_folder, patiently, work_folder
from geodata.language.messages import (
    join,
    tr,
)
from geodata.sources import DataSources


@dataclass(frozen=True)
class Damage:
    """One pin's or tab's file, and what to tell the user about it. `copy` is the kept file at fault, if one is."""

    path: Path
    message: str = field(compare=False)  # the same damage, in whichever language
    copy: Path | None = None

    def set_aside(self) -> None:
        """Move the file to where it is no longer reported. Moving it back undoes that."""
        folder = make_folder(set_aside_folder() / self.path.parent.name)
        try:
            patiently(lambda: self.path.replace(folder / self.path.name))
        except FileNotFoundError:  # another tab was first
            pass
        except OSError as fault:
            raise InputError(
                tr("Cannot move {path}: {reason}. Check that it is not open.", path=self.path, reason=fault.strerror)
            ) from fault


class UnusableError(Exception):
    """The file itself is sound, but something else that it needs is not. The text says what, and the fix."""

    def __init__(self, message: str, copy: Path | None = None) -> None:
        super().__init__(message)
        self.copy = copy


def set_aside_folder() -> Path:
    return work_folder() / "set-aside"


def read_stored(path: Path) -> Any:
    return json.loads(patiently(path.read_bytes))


def written_at(path: Path) -> str:
    """All that is still known of a file that is empty."""
    try:
        return f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"
    except (OSError, OverflowError, ValueError):
        return "?"


def check_copies(sources: DataSources) -> None:
    if damaged := damaged_copies(sources):
        raise UnusableError(
            tr(
                "Its copy of {file} is missing or damaged. "
                "To bring it back, load the same file on the Data page, or open a project that has it.",
                file=damaged[0].name,
            ),
            damaged[0],
        )


@contextmanager
def needing_its_data() -> Iterator[None]:
    """Tells a fault in the data files from one in the pin's or tab's own."""
    try:
        yield
    except InputError as error:
        raise UnusableError(join(" ", error.faults)) from error
