"""Travel tables kept on disk under a digest of all that they were worked out from."""

import hashlib
import math
import os
import shutil
import threading
import time
import uuid
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from geodata.errors import InputError
from geodata.files import cache_folder, patiently
from geodata.travel.derived import Table
from geodata.travel.tables import MEASURES, STORED, Basis, Matrix, Travel, open_travel

CACHE_BYTES = 4 * 2**30
_METHOD = 4  # raise this whenever the same inputs come to give other tables
_ABANDONED_S = 3600
_CHUNK = 2**18  # numbers read or written at once

Tables = tuple[Matrix, ...]  # those of `STORED`
Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The last few values made. Threads that want the same one wait for it, and other keys are not held up."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._lock = threading.Lock()
        self._slots: OrderedDict[Hashable, tuple[threading.Lock, list[Value]]] = OrderedDict()

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            making, made = self._slots.setdefault(key, (threading.Lock(), []))
            self._slots.move_to_end(key)
            if len(self._slots) > self._size:
                self._slots.popitem(last=False)
        with making:
            if not made:
                made.append(make())
            return made[0]


def digest(*parts: object) -> str:
    """A name for some content: numeric arrays, and values that `repr` spells out in full."""
    total = hashlib.sha256(str(_METHOD).encode())
    for part in parts:
        if isinstance(part, np.ndarray):
            total.update(f"{part.dtype}{part.shape}".encode())
            total.update(part.tobytes())
        else:
            total.update(f"{part!r};".encode())
    return total.hexdigest()[:32]


def keep_cached(key: str) -> bool:
    """Whether these tables are stored. If so they count as just used, so that others are removed before them."""
    try:
        os.utime(cache_folder() / "travel" / key)
    except (InputError, OSError):
        return False
    return True


def cached_travel(key: str, basis: Basis, compute: Callable[[], Sequence[Table]], *, timed: bool = False) -> Travel:
    """The tables stored under `key`, computed first if need be. With a full or locked disk they stay in memory."""
    try:
        folder = cache_folder() / "travel" / key
    except InputError:
        return _in_memory(compute(), basis)
    try:
        travel = _open_whole(folder, basis, timed)
    except (OSError, ValueError, EOFError):
        if folder.exists():
            _discard(folder)
    else:
        with suppress(OSError):
            os.utime(folder)
        return travel
    tables = compute()
    try:
        stored = _store(folder, tables)
        _trim(folder)
        return open_travel(folder, basis) if stored else _open_whole(folder, basis, timed)
    except (OSError, ValueError, EOFError):
        return _in_memory(tables, basis)


def _in_memory(tables: Sequence[Table], basis: Basis) -> Travel:
    km, hours, drive_km, *timed_km = (table[:] for table in tables)
    return Travel(km, hours, drive_km, basis, timed_km=next(iter(timed_km), None))


def _open_whole(folder: Path, basis: Basis, timed: bool) -> Travel:
    """Every file is checked before any is mapped, since Windows cannot delete one that is."""
    for name in STORED if timed else MEASURES:
        with (folder / f"{name}.npy").open("rb") as file:
            np.lib.format.read_magic(file)
            size = math.prod(np.lib.format.read_array_header_1_0(file)[0])
            chunks = (np.fromfile(file, np.int64, min(_CHUNK, size - start)) for start in range(0, size, _CHUNK))
            if _end_mark(chunks) != file.read():
                raise EOFError(file.name)
    return open_travel(folder, basis)


def _end_mark(parts: Iterable[NDArray[np.int64]]) -> bytes:
    """It follows each table. A power cut can leave blocks of zeros, which would read as 0 km.

    Counting the other numbers finds those, and is many times quicker than waiting for the disk.
    """
    return f"#{sum(map(np.count_nonzero, parts))}".encode()


def _store(folder: Path, tables: Sequence[Table]) -> bool:
    """False if the folder is there already."""
    scratch = folder.with_name(f".{uuid.uuid4().hex}")
    try:
        scratch.mkdir(parents=True)
        with ThreadPoolExecutor(len(tables)) as pool:
            list(pool.map(_write, [scratch / f"{name}.npy" for name in STORED], tables))
        with suppress(OSError):  # another process got there first, with the same content
            patiently(lambda: scratch.rename(folder))
            return True
        return False
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _write(path: Path, table: Table) -> None:
    count = len(table)
    step = 1 + _CHUNK // max(1, count)
    with path.open("wb") as file:

        def written(first: int) -> NDArray[np.int64]:
            numbers = np.ascontiguousarray(table[first : first + step], dtype="<f8")
            file.write(numbers.data)
            return numbers.view(np.int64)

        np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": (count, count)})
        file.write(_end_mark(map(written, range(0, count, step))))


def _discard(folder: Path) -> None:
    # Renaming first means that no reader meets half a folder. Windows refuses while the files are in use.
    with suppress(OSError):
        shutil.rmtree(folder.rename(folder.with_name(f".{uuid.uuid4().hex}")), ignore_errors=True)


def _trim(newest: Path) -> None:
    """Drop the tables used longest ago until the rest fit, and whatever a killed process left half written."""
    entries = []
    for folder in newest.parent.iterdir():
        with suppress(OSError):
            used = folder.stat().st_mtime
            if not folder.name.startswith("."):
                entries.append((folder == newest, used, sum(file.stat().st_size for file in folder.iterdir()), folder))
            elif time.time() - used > _ABANDONED_S:
                shutil.rmtree(folder)
    total = 0
    for is_newest, _, size, folder in sorted(entries, reverse=True):
        total += size
        if total > CACHE_BYTES and not is_newest:
            _discard(folder)
