import pickle

import pytest

from geodata.language import messages
from geodata.load import read_region
from geodata.reading.question import Question
from geodata.sources import DataSources


@pytest.fixture
def marked(monkeypatch):
    """A kept message in a language that puts each of its parts in brackets."""
    monkeypatch.setattr(messages, "translation", lambda locale, context, template, count: f"[{template}]")
    return lambda message: messages.in_language(pickle.loads(pickle.dumps(message)), "fr")


def test_a_kept_finding_is_translated_down_to_its_places(tmp_path, marked):
    (path := tmp_path / "{v}.csv").write_text("id,name,lon,lat,population\n1,A,10.1,5.1,20\n2,{B},10.2,5.2,\n")
    findings = read_region(DataSources(villages=path, default_population=1500)).findings
    (message,) = [finding.message for finding in findings if finding.kind == "empty population"]
    assert marked(message) == (
        '[The population is unknown for [1 village] (["{B}"]). Each is taken to have [1\u202f500 person].]'
    )


def test_a_kept_question_is_translated_but_not_the_coordinates_that_it_quotes(tmp_path, marked):
    (path := tmp_path / "v.csv").write_text("name,x,y,population\nA,500000.5,600000,20\nB,500100.5,600100,30\n")
    with pytest.raises(Question) as raised:
        read_region(DataSources(villages=path))
    assert marked(raised.value.faults[0]).startswith("[The coordinates in v.csv, such as 500000.5 and 600000, are not")
