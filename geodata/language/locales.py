"""From what a flag or a browser says, such as "es-MX", to a locale that CareReach can write in."""

import re

from geodata.errors import InputError
from geodata.language.catalogues import languages
from geodata.language.messages import tr
from geodata.language.reader import ENGLISH

_TAG = re.compile(r"([a-z]{2,3})(?:[-_][a-z]{4})?(?:[-_]([a-z]{2}|\d{3}))?(?:[-_.@].*)?", re.IGNORECASE | re.ASCII)


def nearest_locale(tag: str) -> str:
    """Empty if there is no catalogue for its language. An unknown region is left out, and English has none."""
    from babel.localedata import exists

    parts = _TAG.fullmatch(tag.strip())
    if not parts or (language := parts[1].lower()) not in languages():
        return ""
    regional = f"{language}_{(parts[2] or '').upper()}"
    return regional if language != ENGLISH and parts[2] and exists(regional) else language


def checked_locale(tag: str) -> str:
    if locale := nearest_locale(str(tag)):
        return locale
    raise InputError(
        tr(
            'There is no language "{language}". Choose from {languages}, with a region if you like, as in es_MX.',
            language=str(tag),
            languages=", ".join(languages()),
        )
    )


def language_of(locale: str) -> str:
    return locale.partition("_")[0]


def with_language(tag: str, language: str) -> str:
    """Another language for the same region."""
    parts = _TAG.fullmatch(tag)
    return nearest_locale(f"{language}_{parts[2]}" if parts and parts[2] else language)


def language_name(language: str) -> str:
    """As its own readers write it."""
    from babel import Locale

    return (Locale.parse(language).get_language_name() or language).capitalize()
