import pytest
from streamlit.testing.v1 import AppTest

from dashboard.exports.subject import Subject
from dashboard.screens import export_dialog as dialog
from dashboard.views.comparison import Comparison
from geodata.errors import InputError
from tests.dashboard.exports.district import described_in


def page(subject):
    from dashboard.screens.export_dialog import export_dialog

    export_dialog(subject)


@pytest.fixture
def made(monkeypatch):
    """The exports that were asked for."""
    calls = []

    def export(subject, path, **options):
        calls.append((subject, path.suffix, options))
        path.write_bytes(b"content")
        return ("A warning",)

    monkeypatch.setattr(dialog, "export", export)
    return calls


def opened(subject):
    return AppTest.from_function(page, args=(subject,), default_timeout=120).run()


def choose(app, **choices):
    for label, value in choices.items():
        next(group for group in app.button_group if group.label == label).set_value(value).run()


def test_nothing_is_made_until_she_asks_and_then_what_she_chose(district, made):
    app = opened(Subject(described_in(district, "posts"), bounds=(30, 9.9, 30.1, 10.1)))
    choose(app, Format=".pdf", Size="slide", Area="view", Show="options")
    assert made == [] and not app.get("download_button")
    app.button[0].click().run()
    ((subject, suffix, options),) = made
    assert (suffix, options["kind"], options["size"]) == (".pdf", "map", "slide")
    assert subject.bounds and list(subject.panels) == ["Summer", "Winter"]
    assert app.get("download_button") and "A warning" in app.get("html")[0].proto.body


def test_compare_offers_the_field_sheets_of_either_plan(district, made):
    pair = Comparison(described_in(district, "chw"), described_in(district, "chw", chw_salary=20))
    app = opened(Subject(pair.second, comparisons=(pair,), side_by_side=True))
    app.radio[0].set_value("Field sheets").run()
    for letter in "AB":
        choose(app, Plan=letter)
        app.button[0].click().run()
    assert [subject.plans for subject, _, _ in made] == [(pair.first,), (pair.second,)]


def test_every_offer_ends_in_a_download(district):
    app = opened(Subject(described_in(district, "tours", start="2027-03-01")))
    for offer in app.radio[0].options:
        app.radio[0].set_value(offer).run().button[0].click().run()
        assert not app.exception and app.get("download_button"), offer


def test_a_failure_is_a_sentence_and_no_download(district, monkeypatch):
    def fail(*_, **__):
        raise InputError("The disk is full.")

    monkeypatch.setattr(dialog, "export", fail)
    app = opened(Subject(described_in(district, "tours"))).button[0].click().run()
    assert "The disk is full." in app.get("html")[0].proto.body
    assert not app.exception and not app.get("download_button")
