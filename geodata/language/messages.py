"""Whatever a person reads is made here, as a whole sentence or label with named values.

    tr("{village} is {km:,.1f} km from care.", village=name, km=km)
    trn("{count:,.0f} village is cut off.", "{count:,.0f} villages are cut off.", len(villages))

The first arguments must be literals, so that they can be collected for the catalogues. Numbers take Python's formats
and come out with the reader's separators. Dates take Babel's, such as `{day:full}` or `{day:EEE d MMM}`.
`{label:lower}` lowers the first letter of a message that goes on from another.
"""

from __future__ import annotations

import string
from collections.abc import Iterable, Mapping
from datetime import date
from functools import cache, lru_cache
from numbers import Real
from typing import Any, NamedTuple

from geodata.language.catalogues import languages, translation
from geodata.language.reader import ENGLISH, reader_locale


class Source(NamedTuple):
    """A message as the catalogues know it. A `context` of None marks a pattern that has no words to translate."""

    template: str
    plural: str = ""
    context: str | None = ""


class Message(str):
    """Text in the language of whoever was reading when it was made.

    It remembers its source and values, also in another process. So `str(message)`, an f-string or a place in another
    message gives it in the language of whoever is reading now. Use that wherever a message may have been kept.
    """

    __slots__ = ("locale", "source", "values")
    locale: str
    source: Source
    values: Mapping[str, Any]

    def __new__(cls, source: Source, values: Mapping[str, Any], locale: str = ENGLISH) -> Message:
        message = super().__new__(cls, _rendered(source, values, locale))
        message.source, message.values, message.locale = source, values, locale
        return message

    def __str__(self) -> str:
        return in_language(self, reader_locale())

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)

    def __deepcopy__(self, memo: object) -> Message:
        """Streamlit copies a table's headings before it shows them, and `__reduce__` would make those English."""
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.source, self.values)


def tr(template: str, /, **values: Any) -> Message:
    return Message(Source(template), values, reader_locale())


def trn(one: str, many: str, count: float, /, **values: Any) -> Message:
    """The form that suits `count`, rounded. It is also the value `{count}`."""
    return Message(Source(one, many), {"count": count, **values}, reader_locale())


def tr_in(context: str, template: str, /, **values: Any) -> Message:
    """For a word that English uses in two senses, such as "Open"."""
    return Message(Source(template, context=context), values, reader_locale())


def tr_later(template: str, /, **values: Any) -> Message:
    """For a constant or a declaration, which is made before anybody reads. It is English until given to `str`."""
    return Message(Source(template), values)


def compose(pattern: str, /, **values: Any) -> Message:
    """Values with nothing but punctuation between them, as in `compose("{km:,.1f}", km=km)`."""
    return Message(Source(pattern, context=None), values, reader_locale())


def join(separator: str, parts: Iterable[object]) -> Message:
    """Whole sentences, or names, one after another. Empty ones are left out."""
    values = {f"part{number}": part for number, part in enumerate(parts) if part != ""}
    return compose(separator.join(f"{{{name}}}" for name in values), **values)


def in_language(text: str, locale: str) -> str:
    """A message for this reader. Other text, such as the user's own, stays as it is."""
    if not isinstance(text, Message):
        return text
    return str.__str__(text) if locale == text.locale else _rendered(text.source, text.values, locale)


def in_english(text: str) -> str:
    """For plan files, and whatever else scripts read."""
    return in_language(text, ENGLISH)


def in_every_language(text: str) -> list[str]:
    """For recognising a word that she may have written or kept in another language. Case is folded."""
    return list(dict.fromkeys(in_language(text, code).casefold() for code in languages()))


def _rendered(source: Source, values: Mapping[str, Any], locale: str) -> str:
    count = round(values["count"]) if source.plural else 1
    template = source.template if count == 1 else source.plural
    if locale != ENGLISH and source.context is not None:
        template = translation(locale, source.context, source.template, count) or template
    elif locale != ENGLISH:
        template = _punctuated(template, locale)
    if not values:
        return template
    parts = _parts(template)
    return "".join([words + _shown(values[name], spec, locale) if name else words for words, name, spec in parts])


@lru_cache(maxsize=4096)
def _parts(template: str) -> list[tuple[str, str | None, str]]:
    return [(words, name, spec or "") for words, name, spec, _ in string.Formatter().parse(template)]


def _punctuated(pattern: str, locale: str) -> str:
    """French has a space before a colon or a semicolon."""
    for mark in (": ", "; "):
        if f"}}{mark}" in pattern:
            pair = tr_later("{a}: {b}", a="", b="") if mark == ": " else tr_later("{a}; {b}", a="", b="")
            pattern = pattern.replace(f"}}{mark}", f"}}{in_language(pair, locale)}")
    return pattern


def _shown(value: Any, spec: str, locale: str) -> str:
    if isinstance(value, str):
        text = in_language(value, locale)
        return text[:1].lower() + text[1:] if spec == "lower" else format(text, spec)
    if isinstance(value, date):
        from babel.dates import format_date

        return format_date(value, spec or "medium", "en_001" if locale == ENGLISH else locale)
    text = format(value, spec)
    return text.translate(_number_symbols(locale)) if locale != ENGLISH and isinstance(value, Real) else text


@cache
def _number_symbols(locale: str) -> dict[int, str]:
    from babel import numbers

    percent = numbers.format_percent(0, locale=locale).replace("0", "")
    return str.maketrans({",": numbers.get_group_symbol(locale), ".": numbers.get_decimal_symbol(locale), "%": percent})
