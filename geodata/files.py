"""Where CareReach keeps things, and how it writes them safely."""

import errno
import os
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import platformdirs

from geodata.errors import InputError
from geodata.language.messages import tr

# Windows refuses to move or delete a file that is open, and a virus scanner opens each new one for a moment.
_PAUSES_S = (0.01, 0.03, 0.1, 0.3, 0.5, 1) if sys.platform == "win32" else ()

Value = TypeVar("Value")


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
            tr(
                "Cannot create {folder}: {reason}. Set CAREREACH_HOME to a folder that you can write to.",
                folder=folder,
                reason=fault.strerror,
            )
        ) from fault
    return folder


def make_folder(folder: Path) -> Path:
    """Create a folder for CareReach's own files, if it is not there."""
    try:
        if not folder.is_dir():
            folder.mkdir(parents=True, exist_ok=True)
            _flush_folder(folder.parent)
    except OSError as fault:
        raise InputError(
            tr("Cannot create {folder}: {reason}. Check that the disk has room.", folder=folder, reason=fault.strerror)
        ) from fault
    return folder


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` only if the block succeeds, and only once it is on the disk.

    So not even a power cut leaves a file half written. The block must close whatever it opens.
    """
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}{path.suffix}")  # short, as Windows limits a path's length
    try:
        scratch.touch()  # fails before the work is done, if the folder cannot be written
        patiently(scratch.unlink)
        yield scratch
        flush(scratch)
        patiently(lambda: scratch.replace(path))
        _flush_folder(path.parent)
    except OSError as fault:
        raise InputError(
            tr(
                "Cannot write {path}: {reason}. Check that the folder exists and the file is not open.",
                path=path,
                reason=fault.strerror or fault,
            )
        ) from fault
    finally:
        with suppress(OSError):
            scratch.unlink()


def flush(path: Path) -> None:
    """Wait until a closed file's content is on the disk."""
    with patiently(lambda: path.open("r+b")) as file:  # Windows flushes only what is open for writing
        try:
            os.fsync(file.fileno())
        except OSError as fault:
            if fault.errno not in (errno.EINVAL, errno.ENOTSUP):  # some network drives cannot
                raise


def patiently(action: Callable[[], Value]) -> Value:
    """Do something to a file that another program may have open for a moment."""
    for pause_s in _PAUSES_S:
        try:
            return action()
        except PermissionError:
            time.sleep(pause_s)
    return action()


def _flush_folder(folder: Path) -> None:
    """Make a new name in it last. Windows cannot open a folder, and has no need to."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
