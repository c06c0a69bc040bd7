import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.errors import InputError
from planning.contract.controls import controls_for
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.scenario import Scenario, load_scenario
from tests.scenarios import NAME, write_scenario

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=150)
TEXTS = [NAME, "007", "a.b", 'say "x"', "back\\slash", "two\nlines", "Ségou", "صيف", "off", "#"]


def random_scenario(seed, folder):
    pick = random.Random(seed)
    planner = planner_named(PLANNER_NAMES[seed % len(PLANNER_NAMES)])
    seasons = pick.sample(TEXTS, pick.randint(1, 3))
    content = {
        "planner": planner.name,
        "season": pick.choice(["", "all", *seasons]),
        "data": {
            "villages": pick.choice([folder, folder / "my data", folder.parent]) / "é.csv",
            "options": {"villages": {"keep": {pick.choice(TEXTS): pick.sample(TEXTS, 2)}}},
            "edits": {"villages": [{"id": pick.choice(TEXTS), "population": pick.choice([None, 0, 2.5])}]},
        },
        "travel": {
            "seasons": seasons,
            "speeds": {pick.choice(TEXTS): {seasons[0]: pick.uniform(0, 90)}},
            "closed": {seasons[-1]: pick.sample(TEXTS, 2)},
        },
        "locks": [
            {"place": place, "role": pick.choice(planner.lock_roles).key, "rule": pick.choice(["must", "must_not"])}
            for place in pick.sample(TEXTS, pick.randint(0, 2))
        ],
        "populations": {pick.choice(TEXTS): pick.randint(0, 900)},
    }
    scenario = Scenario.read(content)
    for key, control in controls_for(planner, scenario.parameters, None).items():
        try:
            scenario = scenario.changed({key: pick.choice(control.stops or ["off", "007"])})
        except InputError:  # some values do not go together
            continue
    return scenario


@pytest.mark.parametrize("seed", range(25))
def test_a_saved_scenario_reads_back_the_same(tmp_path, seed):
    scenario = random_scenario(seed, tmp_path.resolve())
    scenario.save(tmp_path / "saved.toml")
    assert load_scenario(tmp_path / "saved.toml") == scenario


KEYS = st.sampled_from(
    [
        *("season", "format", "planner", "data", "data.villages", "data.roads", "data.options.roads.keep", "", "a.b"),
        *("data.bounds", "travel", "seasons", "speeds.track", "closed", "locks", "populations", "populations.01"),
        *("parameters", "budget", "operated", "operated.dry", "operated_rule", "capacity_column", "keep_existing"),
    ]
)
VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.dates() | st.sampled_from([*TEXTS, "dry", ""]),
    lambda parts: st.lists(parts, max_size=2) | st.dictionaries(st.sampled_from(["dry", "place", "x"]), parts),
    max_leaves=4,
)


@SEEDED
@given(changes=st.dictionaries(KEYS, VALUES, min_size=1, max_size=2))
def test_any_change_gives_a_scenario_or_sentences(changes):
    try:
        changed = Scenario.read({"planner": "posts", "data": {"villages": "v.csv"}}).changed(changes)
    except InputError as error:
        assert error.faults and all(fault.endswith((".", "?")) and "<class" not in fault for fault in error.faults)
    else:
        assert Scenario.read(changed.content()) == changed


def test_a_folder_can_be_moved_with_its_scenario(tmp_path):
    (tmp_path / "old").mkdir()
    load_scenario(write_scenario(tmp_path / "old")).save(tmp_path / "old" / "saved.toml")
    moved = (tmp_path / "old").rename(tmp_path / "new").resolve()
    assert load_scenario(moved / "saved.toml").data.villages == moved / "villages.csv"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notepads_encodings_are_read(tmp_path, encoding):
    path = write_scenario(tmp_path, 'credits = ["Ségou"]')
    path.write_text(path.read_text(encoding="utf-8"), encoding=encoding)
    assert load_scenario(path).data.credits == ["Ségou"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('road = "r.shp"', '"data.road" is not a known key. Did you mean "roads"?'),
        ("budget = 3", "Move it under [parameters]."),
        ("roads = 3", "It should be the name of a file, in quotes."),
        ("[parameters]\ndetour = 2", "Move it under [travel]."),
        ('[parameters]\nroads = "r.shp"', "Move it under [data]."),
        ('[parameters]\nseason = "dry"', "Move it to the top"),
        ("[parameters]\nbudgt = 2", 'Did you mean "budget"?'),
        ("[parameters]\nbudget = 2,5", "decimals a point"),
        ('[travel]\nseasons = "dry"', "It should be a list in brackets"),
        ("[populations]\n01 = -5", '"populations.01" cannot be -5'),
        ('[[locks]]\nplace = "S1"', "Add it to [[locks]] number 1."),
        ('[[locks]]\nplace = "S1"\nrole = "pots"', 'Did you mean "post"?'),
    ],
)
def test_a_slip_gets_one_sentence_with_the_file_and_the_fix(tmp_path, more, message):
    with pytest.raises(InputError) as caught:
        load_scenario(write_scenario(tmp_path, more))
    (fault,) = caught.value.faults
    assert fault.startswith("scenario.toml") and message in fault


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "names no planner"),
        (b'format = 2\nplanner = "chw"', "Update CareReach"),
        (b'format = "1"', "Write format = 1"),
        (b'planner = "CHW"', r"Add the lines \[data\]"),
        (b'planner = "chw" # \xe9', "not UTF-8"),
        (b'planner = "chw"\n[data]\nvillages = "a\\u0000"', "does not lead to a file"),
    ],
)
def test_a_file_that_is_no_scenario_is_refused(tmp_path, content, message):
    (tmp_path / "s.toml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_scenario(tmp_path / "s.toml")


def test_a_change_finds_its_table(tmp_path):
    scenario = load_scenario(write_scenario(tmp_path))
    changed = scenario.changed({"budget": 5, "detour": 1.5, "season": "rainy", "roads": "r.shp", "facilities": "off"})
    assert (changed.parameters.budget, changed.travel.detour, changed.season_in_force) == (5, 1.5, "rainy")
    assert (changed.data.roads, changed.data.facilities) == (Path("r.shp"), None)
    assert (scenario.parameters.budget, scenario.season_in_force) == (None, "dry")
