"""Copies of data files, stored by content, so that a pinned plan keeps the data that it was made for."""

import hashlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from geodata.errors import InputError
from geodata.files import replacing, work_folder
from geodata.sources import DataSources, side_files


def kept_folder() -> Path:
    return work_folder() / "files"


def keep_files(contents: Mapping[str, bytes]) -> Path:
    """Store files that belong together, such as a shapefile's parts, under their own names. Returns their folder."""
    total = hashlib.sha256()
    for name, content in sorted(contents.items()):
        if name in ("", ".", "..") or any(mark in name for mark in "/\\:\0"):
            raise InputError(f'"{name}" cannot be the name of a file. Rename it, without slashes or colons.')
        total.update(name.encode() + hashlib.sha256(content).digest())
    folder = kept_folder() / total.hexdigest()[:24]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as fault:
        raise InputError(f"Cannot create {folder}: {fault.strerror}. Check that the disk has room.") from fault
    for name, content in contents.items():
        if not (folder / name).exists():
            with replacing(folder / name) as scratch:
                scratch.write_bytes(content)
    return folder


def keep_sources(sources: DataSources) -> DataSources:
    """The same sources, reading from kept copies."""
    return sources.with_paths(kept_path)


def kept_path(path: Path) -> Path:
    """The kept copy of a file as it is now, with a shapefile's other parts."""
    if path.parent.parent == kept_folder():
        return path
    try:
        files = (path, *side_files(path))
        return _copied(kept_folder(), files, tuple(file.stat().st_mtime_ns for file in files)) / path.name
    except OSError as fault:
        raise InputError(f"Cannot read {path}: {fault.strerror}. Check that it is still there.") from fault


@lru_cache(maxsize=32)
def _copied(_home: Path, files: tuple[Path, ...], _modified: tuple[int, ...]) -> Path:
    return keep_files({file.name: file.read_bytes() for file in files})
