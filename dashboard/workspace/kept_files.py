"""Copies of data files, stored by content, so that a pinned plan keeps the data that it was made for.

Each lies in a folder named for a digest of all that the folder holds, which also shows whether it is still whole.
"""

import hashlib
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from pathlib import Path

from geodata.errors import InputError
from geodata.files import make_folder, replacing, work_folder
from geodata.language.messages import (
    tr,
)
from geodata.reading.formats.archives import zipped_geodatabase
from geodata.reading.formats.signatures import GEODATABASE_PART, is_geodatabase
from geodata.reading.words import safe_name
from geodata.sources import DataSources, side_files

_FILES = "files"
_DIGEST_LENGTH = 24
_LONGEST_NAME = 120  # a whole path has 259 characters at most on Windows
# What a file manager, SQLite, GDAL or an interrupted write may leave beside the copies.
_STRAY = re.compile(r"\..*|desktop\.ini|thumbs\.db|.*-(wal|shm|journal)|.*\.aux\.xml", re.IGNORECASE)


def kept_folder() -> Path:
    return work_folder() / _FILES


def keep_files(contents: Mapping[str, bytes]) -> Path:
    """Store files that belong together, such as a shapefile's parts, under their own names. Returns their folder.

    A damaged copy of the same files is replaced.
    """
    for name in contents:
        if name in ("", ".", "..") or any(mark in name for mark in "/\\:\0"):
            raise InputError(
                tr('"{name}" cannot be the name of a file. Rename it, without slashes or colons.', name=name)
            )
    digests = {name: hashlib.sha256(content).digest() for name, content in contents.items()}
    folder = make_folder(kept_folder() / _folder_name(digests))
    for name, content in contents.items():
        if _digest(folder / name) != digests[name]:
            with replacing(folder / name) as scratch:
                scratch.write_bytes(content)
    return folder


def keep_sources(sources: DataSources) -> DataSources:
    """The same sources, reading from kept copies."""
    return sources.with_paths(kept_path)


def kept_path(path: Path) -> Path:
    """The kept copy of a file as it is now, with a shapefile's other parts. A geodatabase's folder is zipped."""
    if _is_kept(path):
        return path
    try:
        if is_geodatabase(path):
            parts = {part.name: part.read_bytes() for part in path.iterdir() if GEODATABASE_PART.fullmatch(part.name)}
            name = safe_name(f"{path.name}.zip")
            return keep_files({name: zipped_geodatabase(path.name, parts)}) / name
        files = (path, *side_files(path))
        copy = _copied(kept_folder(), files, tuple(map(_stamp, files)))
        return copy if is_whole(copy) else _copy(files)
    except OSError as fault:
        raise InputError(
            tr("Cannot read {path}: {reason}. Check that it is still there.", path=path, reason=fault.strerror)
        ) from fault


def is_whole(path: Path) -> bool:
    """Whether a kept copy is just as it was stored. A table that is cut short would still read, with fewer rows."""
    try:
        together = [file for file in path.parent.iterdir() if file.is_file()]
    except OSError:
        return False
    choices = ([path, *side_files(path)], [file for file in together if not _STRAY.fullmatch(file.name)], together)
    return any(
        path in files and _folder_name({file.name: _digest(file) for file in files}) == path.parent.name
        for files in choices
    )


def damaged_copies(sources: DataSources) -> list[Path]:
    """The kept copies among these sources that are missing, or no longer what was stored."""
    return [path for path in sources.paths_of() if _is_kept(path) and not is_whole(path)]


def portable_sources(sources: DataSources) -> DataSources:
    """As they are written down: kept copies are named from the work folder, so that it can be moved."""
    return sources.with_paths(lambda path: Path(*path.parts[-3:]) if _is_kept(path) else path)


def located_sources(sources: DataSources) -> DataSources:
    """As they are read: kept copies are in this work folder, though format 1 gave the full path of another."""

    def located(path: Path) -> Path:
        if path.parent.parent.name != _FILES or not re.fullmatch(f"[0-9a-f]{{{_DIGEST_LENGTH}}}", path.parent.name):
            return path
        return kept_folder() / path.parent.name / path.name

    return sources.with_paths(located)


def _is_kept(path: Path) -> bool:
    return path.parent.parent == kept_folder()


def _folder_name(digests: Mapping[str, bytes]) -> str:
    parts: Iterable[bytes] = (name.encode(errors="replace") + digest for name, digest in sorted(digests.items()))
    return hashlib.sha256(b"".join(parts)).hexdigest()[:_DIGEST_LENGTH]


def _stamp(file: Path) -> tuple[int, int]:
    status = file.stat()
    return status.st_size, status.st_mtime_ns


def _digest(file: Path) -> bytes:
    """Empty for a file that cannot be read."""
    try:
        return _digest_at(file, _stamp(file))
    except OSError:
        return b""


@lru_cache(maxsize=512)
def _digest_at(file: Path, _version: tuple[int, int]) -> bytes:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()


@lru_cache(maxsize=32)
def _copied(_home: Path, files: tuple[Path, ...], _versions: tuple[tuple[int, int], ...]) -> Path:
    return _copy(files)


def _copy(files: tuple[Path, ...]) -> Path:
    names = [file.name if len(file.name) <= _LONGEST_NAME else safe_name(file.name) for file in files]
    return keep_files({name: file.read_bytes() for name, file in zip(names, files, strict=True)}) / names[0]
