"""The one way that search loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from planning.toolkit.compile_cache import CompileCache

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


def compiled(function: FunctionT) -> FunctionT:
    """Compile with numba, cached on disk, and without the GIL so that threads run side by side.

    A compiled call cannot be interrupted, so keep each under about 50 ms and check the search between calls.
    """
    dispatcher: Any = numba.njit(nogil=True)(function)
    dispatcher._cache = CompileCache(function)
    return cast(FunctionT, dispatcher)


def inner(function: FunctionT) -> FunctionT:
    """For a function that only compiled code calls. It may slice arrays, but neither make nor return them.

    Without wrappers for Python and without reference counts it compiles several times sooner, and runs faster.
    The `compiled` function that calls it carries it into the cache.
    """
    options: dict[str, Any] = {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "_nrt": False,
        "error_model": "numpy",
    }
    return cast(FunctionT, numba.njit(**options)(function))
