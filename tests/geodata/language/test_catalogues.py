import ast
import re

import pytest

from geodata.language import catalogues
from geodata.language.catalogues import languages, placeholders
from geodata.language.collecting import PACKAGES, ROOT, catalogue_of, collected
from geodata.language.messages import Message, Source, tr
from geodata.language.reader import reading_in
from geodata.wording import people_words

EAGER = {"tr", "trn", "tr_in", "compose", "join", "joined", "listed", "people_words", "villages_words"}


@pytest.fixture(scope="module")
def in_use():
    return collected()


@pytest.mark.parametrize("language", sorted({"es", "fr", "pt", *languages()[1:]}))
def test_every_message_is_translated_with_the_same_placeholders(language, in_use):
    catalogue, missing, unlike = catalogue_of(language), [], []
    for source in in_use:
        entry = catalogue.get(source.template, source.context or None)
        forms = () if entry is None or entry.fuzzy else entry.string if source.plural else (entry.string,)
        if not forms or not all(forms) or (source.plural and len(forms) != catalogue.num_plurals):
            missing.append(source.template)
            continue
        one, many = placeholders(source.template), placeholders(source.plural or source.template)
        if any(placeholders(form) not in (one, many, one | many) for form in forms):
            unlike.append(source.template)
    assert not missing, "run python -m geodata.language.collecting, and translate the new entries"
    assert not unlike
    assert len(catalogue) == len(in_use), "run python -m geodata.language.collecting to drop old entries"


@pytest.mark.parametrize("language", languages()[1:])
def test_a_hint_quotes_a_label_as_it_is_translated(language, in_use):
    quoted = [(hint, Source(label)) for hint in in_use for label in re.findall("“([^”{]+)”", hint.template)]
    quoted = [(hint, label) for hint, label in quoted if label in in_use]
    assert quoted
    for hint, label in quoted:
        translated = catalogues.translation(language, hint.context, hint.template, 1)
        assert Message(label, {}, language) in translated


def run_at_import(node):
    """All but the bodies of functions."""
    yield node
    function = isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in [node.args, *getattr(node, "decorator_list", ())] if function else ast.iter_child_nodes(node):
        yield from run_at_import(child)


def test_no_message_is_put_into_a_language_at_import():
    """It would stay in that of whoever first opened the page."""
    assert [
        f"{path.relative_to(ROOT)}:{node.lineno}"
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for node in run_at_import(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in EAGER
    ] == []


def test_a_catalogue_that_was_corrected_by_hand_still_serves(tmp_path, monkeypatch):
    entries = {"Fine {km:.1f}": "Hyvä {km:.1f}", "A {km}": "Ä {kilometri}", "B {km}": "Ö {km", "C {km:.1f}": "{km:.1q}"}
    text = "".join(f'msgid "{english}"\nmsgstr "{finnish}"\n\n' for english, finnish in entries.items())
    (tmp_path / "fi.po").write_text(text, encoding="utf-8-sig", newline="\r\n")
    monkeypatch.setattr(catalogues, "FOLDER", tmp_path)
    with reading_in("fi"):
        assert [tr(english, km=2) for english in entries] == ["Hyvä 2,0", "A 2", "B 2", "C 2,0"]


@pytest.mark.parametrize(("language", "word"), [("fr", "personnes"), ("es", "personas"), ("pt", "pessoas")])
def test_an_ordinary_plural_and_a_million_are_translated(language, word):
    with reading_in(language):
        assert all(people_words(count).endswith(word) for count in (2, 16_394, 1_000_000))
