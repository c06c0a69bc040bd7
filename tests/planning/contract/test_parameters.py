import math
from typing import Annotated, Literal

import pytest

from geodata.errors import InputError
from planning.contract.parameters import Parameters, Setting
from planning.contract.planner import PLANNER_NAMES, planner_named


class Sample(Parameters):
    radius_km: Annotated[float, Setting("Walking limit", "km", help="", limits=(0, 100))] = 2.5
    vans: Annotated[int, Setting("Vans", help="", limits=(1, math.inf))] = 2
    budget: Annotated[float | None, Setting("Budget", help="", off="No limit")] = 50
    cover: Annotated[float, Setting("Cover", help="", limits=(0, 1), share=True)] = 0.07
    even: Annotated[bool, Setting("Even", help="")] = False
    rule: Annotated[Literal["a", "b"], Setting("Rule", help="", options={"a": "First", "b": "Second"})] = "a"
    posts: Annotated[dict[str, int], Setting("Posts", help="", limits=(0, 9), per_season=True)] = {}  # noqa: RUF012


@pytest.mark.parametrize(
    ("key", "value", "fix"),
    [
        ("radius_km", 101, "a number from 0 to 100"),
        ("radius_km", math.nan, "a number from 0 to 100"),
        ("radius_km", True, "a number from 0 to 100"),
        ("radius_km", "off", "a number from 0 to 100"),
        ("vans", 1.5, "a whole number from 1 up"),
        ("budget", -1, 'a number from 0 up, or "off"'),
        ("even", "maybe", "true or false"),
        ("rule", "c", '"a" or "b"'),
        ("posts", {"dry": 10}, "a number from 0 to 9 for each season"),
    ],
)
def test_a_bad_value_is_named_with_what_is_allowed(key, value, fix):
    with pytest.raises(InputError) as caught:
        Sample.read({key: value})
    assert caught.value.faults == (f"{Sample.settings()[key].label} ({key}) cannot be {value!r}. Use {fix}.",)


def test_every_fault_is_reported_at_once():
    with pytest.raises(InputError, match='Did you mean "radius_km"') as caught:
        Sample.read({"radius": 1, "vans": 0, "cover": 2})
    assert len(caught.value.faults) == 3


@pytest.mark.parametrize("word", ["off", "OFF", None, False, math.inf])
def test_a_limit_can_be_switched_off(word):
    assert Sample.read({"budget": word}).budget is None


def test_a_limit_of_zero_is_a_limit():
    assert Sample.read({"budget": 0}).budget == 0


def test_one_season_changes_and_the_others_stay():
    both = Sample().changed({"posts.dry": 3, "posts.rainy": 4})
    assert (both.get("posts.dry"), both.get("posts.snow")) == (3, None)
    assert both.changed({"posts.dry": "off"}).posts == {"rainy": 4}


def test_values_are_shown_in_the_users_words():
    settings = Sample.settings()
    assert [settings[key].title for key in ("radius_km", "cover")] == ["Walking limit (km)", "Cover (%)"]
    assert settings["cover"].show_with_unit(0.07) == "7%"
    assert [settings["budget"].show(value) for value in (None, 12500.0)] == ["No limit", "12,500"]
    assert (settings["even"].show(True), settings["rule"].show("b")) == ("Yes", "Second")


@pytest.mark.parametrize("name", PLANNER_NAMES)
def test_each_planners_declarations_are_complete(name):
    kind = planner_named(name).parameters
    defaults = kind()
    assert kind.read(defaults.model_dump()) == defaults
    for key, setting in kind.settings().items():
        value = defaults.get(key)
        assert setting.label and setting.help, key
        assert value is not None or setting.off, key
        assert setting.slider or not (setting.shown and type(value) in (int, float)), key
        if setting.slider:
            low, high, step = setting.slider
            assert setting.limits[0] <= low < high <= setting.limits[1] and step > 0, key
