"""The translations: one gettext catalogue a language, read as it stands, so that a new language needs no code."""

import gettext
from collections.abc import Callable
from functools import cache
from pathlib import Path

from geodata.language.reader import ENGLISH

FOLDER = Path(__file__).parent / "translations"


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
    with path.open("rb") as file:
        catalogue = read_po(file, locale=language)
    forms_of = {}
    for entry in catalogue:
        template = entry.id if isinstance(entry.id, str) else entry.id[0]
        if template and entry.string and not entry.fuzzy:
            forms = (entry.string,) if isinstance(entry.string, str) else tuple(entry.string)
            forms_of[entry.context or "", template] = forms
    return forms_of, gettext.c2py(catalogue.plural_expr)
