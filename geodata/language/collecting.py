"""Bring the catalogues up to date with the source: `python -m geodata.language.collecting [NEW_LANGUAGE]`."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from geodata.language.catalogues import FOLDER, languages
from geodata.language.messages import Source

ROOT = Path(__file__).parents[2]
PACKAGES = ("carereach", "dashboard", "planning", "geodata", "bundle")
_LITERALS = {
    "tr": ("template",),
    "tr_later": ("template",),
    "trn": ("template", "plural"),
    "tr_in": ("context", "template"),
}
_HEADER = """\
# CareReach's messages. The translations are model-translated: correct them here, in any gettext editor.
# Keep each {name} as it is. docs/languages.md says more."""


def collected() -> dict[Source, list[str]]:
    """Every message, with the files that use it."""
    found: dict[Source, list[str]] = {}
    for path in sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for source in dict.fromkeys(_messages_in(path)):
            found.setdefault(source, []).append(path.relative_to(ROOT).as_posix())
    return found


def _messages_in(path: Path) -> Iterator[Source]:
    calls = [node for node in ast.walk(ast.parse(path.read_bytes())) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        if isinstance(call.func, ast.Name) and (parts := _LITERALS.get(call.func.id)):
            words = [given.value for given in call.args if isinstance(given, ast.Constant)][: len(parts)]
            if len(words) < len(parts) or not all(isinstance(word, str) for word in words):
                raise ValueError(f"{path}:{call.lineno}: {call.func.id} needs its words as a literal.")
            yield Source(**dict(zip(parts, map(str, words), strict=True)))


def catalogue_of(language: str) -> Catalog:
    if not (path := FOLDER / f"{language}.po").exists():
        return Catalog(locale=language)
    with path.open("rb") as file:
        return read_po(file, locale=language)


def update(old: Catalog, messages: dict[Source, list[str]]) -> None:
    """Write a catalogue anew. New messages are left empty, and those that have gone are dropped."""
    new = Catalog(
        old.locale,
        header_comment=_HEADER,
        project="CareReach",
        version="",
        msgid_bugs_address=" ",
        creation_date=old.creation_date,
        revision_date=old.creation_date,
        last_translator="model-translated",
        language_team=str(old.locale),
        fuzzy=False,
    )
    for source, paths in messages.items():
        key = (source.template, source.plural) if source.plural else source.template
        known = old.get(key, source.context or None)
        entry = new.add(key, known.string if known else None, [(paths[0], 0)], context=source.context or None)
        if source.plural and (forms := [form for form in entry.string or () if form]) and len(forms) == 2:
            # French, Spanish and Portuguese have a third form, since whole millions may differ from other plurals.
            entry.string = (*forms, *forms[1:] * (new.num_plurals - 2))
        entry.flags = {"fuzzy"} if known and known.fuzzy else set()
    FOLDER.mkdir(exist_ok=True)
    with (FOLDER / f"{old.locale}.po").open("wb") as file:
        write_po(file, new, width=0, include_lineno=False)


if __name__ == "__main__":
    in_use = collected()
    for code in dict.fromkeys([*languages()[1:], *sys.argv[1:]]):
        update(catalogue_of(code), in_use)
