import tomllib

import pytest
import tomli_w
from pydantic import ValidationError

from geodata.settings import TravelSettings


def test_settings_survive_toml():
    settings = TravelSettings(seasons=["cold", "wet"], speeds={"RR(VR)": {"wet": 0}}, closed={"wet": [17]}, detour=1.3)
    text = tomli_w.dumps(settings.model_dump(mode="json", exclude_defaults=True))
    assert TravelSettings(**tomllib.loads(text)) == settings
    assert settings.closed == {"wet": ("17",)}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"seasons": []}, "between 1 and"),
        ({"seasons": ["dry", "All"]}, "every season"),
        ({"seasons": ["dry", "Dry"]}, "two seasons"),
        ({"seasons": ["hot, dry"]}, "commas"),
        ({"speeds": {"track": {"rain": 5}}}, 'Did you mean "rainy"'),
        ({"closed": {"winter": ["R1"]}}, "not a season"),
        ({"speeds": {"track": {"dry": -1}}}, "greater than"),
        ({"detour": float("nan")}, "finite"),
    ],
)
def test_bad_settings_are_refused(keys, words):
    with pytest.raises(ValidationError, match=words):
        TravelSettings(**keys)


def test_a_road_is_closed_and_reopened():
    closed = TravelSettings().with_road("R1", "all", closed=True).with_road("R1", "dry", closed=True)
    assert closed.closed == {"dry": ("R1",), "rainy": ("R1",)}
    assert closed.with_road("R1", "all", closed=False) == TravelSettings()
