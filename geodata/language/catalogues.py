"""The translations: one gettext catalogue a language, read as it stands, so that a new language needs no code."""

import gettext
import io
import re
import string
from collections.abc import Callable
from functools import cache
from pathlib import Path

from geodata.language.reader import ENGLISH

FOLDER = Path(__file__).parent / "translations"
_DATE_FORMAT = re.compile("MM|EEE|full|long|medium|short|^y+$|d/M")


def languages() -> list[str]:
    return [ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po"))]


def translation(locale: str, context: str, template: str, count: int) -> str:
    """The form for `count`, or "" if the catalogue has none."""
    forms_of, form_for = _catalogue(locale.partition("_")[0])
    forms = forms_of.get((context, template), ("",))
    return forms[min(form_for(count), len(forms) - 1)]


@cache
def _catalogue(language: str) -> tuple[dict[tuple[str, str], tuple[str, ...]], Callable[[int], int]]:
    from babel.messages.pofile import read_po

    path = FOLDER / f"{language}.po"
    if not path.exists():
        return {}, lambda count: 0
    catalogue = read_po(io.StringIO(path.read_text("utf-8-sig", "replace")), locale=language)  # as Notepad saves it
    forms_of = {}
    for entry in catalogue:
        english = (entry.id,) if isinstance(entry.id, str) else tuple(entry.id)
        if english[0] and entry.string and not entry.fuzzy:
            forms = (entry.string,) if isinstance(entry.string, str) else tuple(entry.string)
            # A slip in a correction by hand must not bring a page down.
            if all(placeholders(form) <= set().union(*map(placeholders, english)) for form in forms):
                forms_of[entry.context or "", english[0]] = forms
    return forms_of, gettext.c2py(catalogue.plural_expr)


def placeholders(template: str) -> set[tuple[str, str]]:
    """Each value's name and format. That of a date is left out, since a language may order its parts otherwise."""
    try:
        fields = [(name, spec or "") for _, name, spec, _ in string.Formatter().parse(template) if name is not None]
    except ValueError:
        return {("", template)}
    return {(name, "date" if _DATE_FORMAT.search(spec) else spec) for name, spec in fields}
