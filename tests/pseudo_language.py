"""A language of Cyrillic letters, so that any Latin word that is left has bypassed the catalogues."""

import html
import re
import string

import pytest

from geodata.language import catalogues, messages
from planning.contract.planner import PLANNER_NAMES, planner_named

PSEUDO = "ru"  # so that Babel's months and weekdays are Cyrillic too
_CYRILLIC = "абцдефгхийклмнопщрстувшжыз"
_LETTERS = str.maketrans(string.ascii_letters, _CYRILLIC + _CYRILLIC.upper())
# The same in every language: products, formats, units and the sources that are credited.
_NAMES = """CareReach OpenStreetMap Excel Word GeoPackage GeoJSON GeoTIFF PDF GPX KML CSV km English Français Español
    Português Mercator WGS Devanagari Arabic"""
_WORD = re.compile("[A-Z][a-z]+|[a-z]{2,}|[A-Z]{2,}(?![a-z])")  # labels in a PDF run together


def pseudo(template):
    return re.sub(
        r"\{\w+(:[^{}]*)?\}|([^{]+)", lambda part: part[2].translate(_LETTERS) if part[2] else part[0], template
    )


@pytest.fixture
def pseudo_language(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("translations")
    (folder / f"{PSEUDO}.po").touch()
    monkeypatch.setattr(catalogues, "FOLDER", folder)
    monkeypatch.setattr(messages, "translation", lambda locale, context, template, count: pseudo(template))


def without_markup(text):
    return html.unescape(re.sub(r"(?s)<(style|script)\b.*?</\1>|<[^>]*>", " ", text))


def refuse_english(texts, *names):
    """Fail on any Latin word but those of these `names`, of a file's name or of a study's citation."""
    known = {word.casefold() for word in _WORD.findall(" ".join([_NAMES, *names]))}
    cited = [r"\s*".join(map(re.escape, planner_named(name).citation.replace(" ", ""))) for name in PLANNER_NAMES]
    untranslated = re.compile("|".join([*cited, r"[a-z/]+(/\w+)?\.(csv|geojson|po)\b"]))
    found = {}
    for text in dict.fromkeys(texts):
        text = untranslated.sub(" ", " ".join(text.split()))
        for word in _WORD.finditer(text):
            if word[0].casefold() not in known:
                found.setdefault(word[0], text[max(0, word.start() - 30) : word.end() + 40])
    assert not found, "\n".join(["These bypass the catalogues:", *map("{0[0]}: {0[1]}".format, found.items())])
