"""Caches for what holds words, such as a table's headings. They keep each language apart."""

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, Generic, ParamSpec, TypeVar

from geodata.language.reader import reader_locale

_Value = TypeVar("_Value", covariant=True)
_Result = TypeVar("_Result")
_Arguments = ParamSpec("_Arguments")


class cached_by_language(Generic[_Value]):  # noqa: N801
    """`functools.cached_property`, with a value for each reader's language."""

    def __init__(self, make: Callable[[Any], _Value]) -> None:
        self._make, self.__doc__ = make, make.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> _Value:
        if instance is None:
            return self  # type: ignore[return-value]
        kept: dict[str, _Value] = vars(instance)
        if (key := f"{self._make.__qualname__} {reader_locale()}") not in kept:
            kept[key] = self._make(instance)
        return kept[key]


def lru_cache_by_language(maxsize: int) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    def decorate(make: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        @lru_cache(maxsize)
        def kept(_locale: str, /, *args: Any, **kwargs: Any) -> _Result:
            return make(*args, **kwargs)

        @wraps(make)
        def for_reader(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
            return kept(reader_locale(), *args, **kwargs)  # type: ignore[arg-type]

        return for_reader

    return decorate
