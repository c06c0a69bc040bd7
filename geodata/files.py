"""Where CareReach keeps things, and how it writes them safely."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from geodata.errors import InputError


def cache_folder() -> Path:
    """For what can be rebuilt: travel tables, compiled code and downloads."""
    return _folder("cache", platformdirs.user_cache_path("carereach", appauthor=False))


def work_folder() -> Path:
    """For what cannot be rebuilt: uploaded files and pinned scenarios."""
    return _folder("work", platformdirs.user_data_path("carereach", appauthor=False))


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("CAREREACH_HOME")
    folder = Path(home, name).resolve() if home else usual
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(
            f"Cannot create {folder}: {fault.strerror}. Set CAREREACH_HOME to a folder that you can write to."
        ) from fault
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block succeeds, so no file is ever half written."""
    scratch = path.with_name(f".{path.stem}-{uuid.uuid4().hex[:8]}{path.suffix}")
    try:
        scratch.touch()  # fails before the work is done, if the folder cannot be written
        scratch.unlink()
        yield scratch
        scratch.replace(path)
    except OSError as fault:
        raise InputError(
            f"Cannot write {path}: {fault.strerror or fault}. Check that the folder exists and the file is not open."
        ) from fault
    finally:
        if scratch.exists():
            scratch.unlink()
