"""Whose language is in force. It belongs to a command, an export or a browser tab, and never to the process."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

ENGLISH = "en"

_Made = TypeVar("_Made")
_chosen: ContextVar[str] = ContextVar("locale", default="")
_finders: list[Callable[[], str]] = []


def reader_locale() -> str:
    """A language, perhaps with a region for numbers and dates, such as "fr" or "es_MX"."""
    return _chosen.get() or next(filter(None, (find() for find in _finders)), ENGLISH)


@contextmanager
def reading_in(locale: str) -> Iterator[None]:
    token = _chosen.set(locale)
    try:
        yield
    finally:
        _chosen.reset(token)


def for_this_reader(make: Callable[[], _Made]) -> Callable[[], _Made]:
    """For work that another thread does later, such as the file behind a download button."""
    return reading_in(reader_locale())(make)


def find_reader_with(find: Callable[[], str]) -> None:
    """For where `reading_in` cannot reach: Streamlit runs a widget's callback before the script. "" is no reader."""
    _finders.append(find)
