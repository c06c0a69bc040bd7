"""Compiled code on disk, under a digest of all that went into it.

numba's own cache looks only at the file of the function itself, so after an update it would run the old version of
whatever that function calls. It also fails on a file that a power cut has emptied. This one takes its place.
"""

import hashlib
import pickle
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult

from geodata.errors import InputError
from geodata.files import replacing
from planning.toolkit.background import COMPILER_USED, compiled_folder

_CHECKSUM_BYTES = 32
_OUTDATED_AFTER_S = 30 * 24 * 3600


class CompileCache(NullCache):
    """One file for each version, signature and processor of a function. A damaged file counts as missing."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        with suppress(OSError, InputError):
            content = self._path(signature, target_context.codegen()).read_bytes()
            checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                with suppress(ImportError, AttributeError):  # it names a type that an update has moved
                    return CompileResult._rebuild(target_context, *pickle.loads(payload))
        COMPILER_USED.set()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        payload = serialize.dumps(result._reduce())
        with suppress(OSError, InputError):  # the code is then compiled again next time
            path = self._path(signature, result.codegen)
            with replacing(path) as scratch:
                scratch.write_bytes(hashlib.sha256(payload).digest() + payload)
            for other in path.parent.glob(f"{self._stem}-*.nbc"):
                if time.time() - other.stat().st_mtime > _OUTDATED_AFTER_S:
                    other.unlink()

    @property
    def _stem(self) -> str:
        return f"{self._function.__name__[:24]}-{_digest(self._function.__module__)[:6]}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        versions = sys.version, numba.__version__, np.__version__, codegen.magic_tuple()
        parts = [*_ingredients(self._function, set()), *_ingredients(tuple(signature), set())]
        return compiled_folder() / f"{self._stem}-{_digest((versions, parts))[:20]}.nbc"


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


def _ingredients(value: Any, seen: set[int]) -> Iterator[object]:
    """All that the compiler takes from a value: a function's code, and every function and constant that it names."""
    if hasattr(value, "py_func"):
        yield sorted(value.targetoptions.items())
        yield from _ingredients(value.py_func, seen)
    elif isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if id(value) not in seen:
            seen.add(id(value))
            captured = [cell.cell_contents for cell in value.__closure__ or ()]
            named = _named(value.__globals__, sorted(_names(value.__code__)))
            yield from _ingredients([value.__code__, value.__defaults__, captured, named], seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames
        yield from _ingredients(value.co_consts, seen)
    elif isinstance(value, numba.types.NamedTuple | numba.types.NamedUniTuple):
        yield from _ingredients([value.instance_class, value.types], seen)
    elif isinstance(value, type):
        yield value.__module__, value.__qualname__, getattr(value, "_fields", ()), getattr(value, "__members__", ())
    elif isinstance(value, tuple | list | frozenset):
        yield len(value), getattr(value, "_fields", ())
        for part in sorted(value) if isinstance(value, frozenset) else value:
            yield from _ingredients(part, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    else:
        yield repr(value)


def _names(code: CodeType) -> set[str]:
    return set(code.co_names).union(*(_names(inner) for inner in code.co_consts if isinstance(inner, CodeType)))


def _named(namespace: dict[str, Any], names: list[str]) -> list[Any]:
    """What the names stand for, also as attributes of modules. The libraries are known by their versions."""
    found = [namespace[name] for name in names if name in namespace]
    modules = [vars(each) for each in found if isinstance(each, ModuleType) and not _is_library(each)]
    found += [module[name] for module in modules for name in names if name in module]
    return [each.__name__ if isinstance(each, ModuleType) else each for each in found]


def _is_library(module: ModuleType) -> bool:
    return module.__name__.partition(".")[0] in {"numpy", "numba", *sys.stdlib_module_names}
