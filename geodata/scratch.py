"""Temporary folders for GDAL, which cannot be given every path."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def plain_folder() -> Iterator[Path]:
    """An empty folder. Except after a drive letter, pyogrio takes "!" in a path for the end of a zip's name."""
    parent = "/tmp" if os.name == "posix" and "!" in tempfile.gettempdir() else None
    with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def written_by_gdal(path: Path) -> Iterator[Path]:
    """A path for GDAL to write to. What it wrote is at `path` when the block ends."""
    with plain_folder() as folder:
        yield (plain := folder / f"written{path.suffix}")
        if plain.exists():
            shutil.copyfile(plain, path)
