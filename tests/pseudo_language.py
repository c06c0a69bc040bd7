"""A language of Cyrillic letters, so that any Latin word that is left has bypassed the catalogues."""

import html
import re
import string

import pytest

from geodata.language import catalogues, messages

PSEUDO = "ru"  # so that Babel's months and weekdays are Cyrillic too
_CYRILLIC = "абцдефгхийклмнопщрстувшжыз"
_LETTERS = str.maketrans(string.ascii_letters, _CYRILLIC + _CYRILLIC.upper())
# The same in every language: products, formats, units and the sources that are credited.
_NAMES = """CareReach OpenStreetMap Excel Word GeoPackage GeoJSON GeoTIFF PDF GPX KML CSV km English Français Español
    Português"""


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


def bypassing(texts, *own):
    """The texts that have a Latin word which is not in `own`, such as the names in the data."""
    known = {word.casefold() for word in _words(" ".join([_NAMES, *own]))}
    return sorted({text[:160] for text in texts if any(word.casefold() not in known for word in _words(text))})


def _words(text):
    return re.findall("[A-Za-z]{2,}", text)
