import pickle
from datetime import date

import numpy as np
import pytest
from pydantic import BaseModel

from geodata.language import catalogues
from geodata.language.fields import MessageField
from geodata.language.messages import compose, in_english, join, tr, tr_later, trn
from geodata.language.reader import reading_in

POLISH = """
msgid ""
msgstr ""
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);\\n"

msgid "{count:,.0f} road"
msgid_plural "{count:,.0f} roads"
msgstr[0] "{count:,.0f} droga"
msgstr[1] "{count:,.0f} drogi"
msgstr[2] "{count:,.0f} dróg"

msgid "Closed: {what}"
msgstr "Zamknięte: {what}"
"""


@pytest.fixture
def polish(tmp_path, monkeypatch):
    (tmp_path / "pl.po").write_text(POLISH, encoding="utf-8")
    monkeypatch.setattr(catalogues, "FOLDER", tmp_path)


def roads(count):
    return trn("{count:,.0f} road", "{count:,.0f} roads", count)


def test_a_new_language_is_one_file_with_plurals_of_its_own(polish):
    assert [roads(count) for count in (0, 1, 1200)] == ["0 roads", "1 road", "1,200 roads"]
    with reading_in("pl"):
        assert [roads(count) for count in (1, 3, 5)] == ["1 droga", "3 drogi", "5 dróg"]
    assert catalogues.languages() == ["en", "pl"]


def test_a_message_from_another_process_is_read_in_the_readers_language(polish):
    message = pickle.loads(pickle.dumps(join(" ", [tr("Closed: {what}", what=roads(3)), "", "{Kuzi}"])))
    with reading_in("pl"):
        assert str(message) == f"{message}" == "Zamknięte: 3 drogi {Kuzi}"
        assert tr_later("Closed: {what}", what="R1") == "Closed: R1"
    assert str(message) == "Closed: 3 roads {Kuzi}"


@pytest.mark.parametrize(
    ("locale", "expected"),
    [
        ("en", "1,234.5 12% 1 Mar 2027 a.b,c"),
        ("fr_SN", "1\u202f234,5 12\xa0% 1 mars 2027 a.b,c"),
        ("es_ES", "1.234,5 12\xa0% 1 mar 2027 a.b,c"),
        ("es_MX", "1,234.5 12% 1 mar 2027 a.b,c"),
    ],
)
def test_numbers_and_dates_follow_the_region_and_names_stay_as_they_are(locale, expected):
    with reading_in(locale):
        values = {"km": np.float64(1234.5), "share": 0.12, "day": date(2027, 3, 1), "name": "a.b,c"}
        assert compose("{km:,.1f} {share:.0%} {day} {name}", **values) == expected


def test_a_stored_message_is_written_in_english(polish):
    class Stored(BaseModel):
        reason: MessageField

    with reading_in("pl"):
        stored = Stored(reason=roads(5))
        assert (str(stored.reason), in_english(stored.reason)) == ("5 dróg", "5 roads")
        assert stored.model_dump_json() == '{"reason":"5 roads"}'


def test_punctuation_between_values_follows_the_language():
    words = join("; ", [compose("{name}: {km:.1f}", name="A: B", km=1.5), "C"])
    with reading_in("fr"):
        assert str(words) == "A: B\u00a0: 1,5\u00a0; C"
