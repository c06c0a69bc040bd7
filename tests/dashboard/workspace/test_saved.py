import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from dashboard.workspace.pins import pin_of, saved_pins
from dashboard.workspace.project import Project
from dashboard.workspace.tabs import load_tab, save_tab
from geodata.errors import InputError
from planning.contract.situation import Lock
from planning.runtime.known_plans import KnownPlans, Question
from tests.districts import AWKWARD, district, first_plan


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Call it to move to another computer."""

    def move(name):
        monkeypatch.setenv("CAREREACH_HOME", str(tmp_path / name))

    move("first")
    return move


@pytest.fixture
def work(tmp_path):
    workspace = district(tmp_path / "data").opened("posts").with_settings("posts", {"max_open": 2})
    place = workspace.scenario("posts").data.facilities.read_text().splitlines()[1].split(",")[0]
    workspace = workspace.with_setup("posts", locks=(Lock(place=place, role="post"),))
    described, known_plans = first_plan(workspace.scenario("posts")), KnownPlans()
    known_plans.record(Question(described.scenario), described.result)
    return workspace, known_plans, described


def packed(work):
    workspace, known_plans, described = work
    return Project.gather(workspace, known_plans, [pin_of(described, AWKWARD)]).pack()


def edited(content, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer, "w") as new:
        index = json.loads(old.read("project.json"))
        change(index)
        for name in old.namelist():
            new.writestr(name, json.dumps(index) if name == "project.json" else old.read(name))
    return buffer.getvalue()


def test_a_project_reopens_on_another_computer_with_the_same_plans(work, home, tmp_path):
    content, before = packed(work), work[2]
    figures = before.evaluation.figures
    shutil.rmtree(tmp_path / "data")
    home("second")
    scenario = Project.unpack(content, "p.carereach").install(known_plans := KnownPlans()).scenario("posts")
    entry = known_plans.get(Question(scenario))
    assert entry.result == before.result and entry.settled(1e9)
    assert (scenario.parameters, scenario.locks) == (before.scenario.parameters, before.scenario.locks)
    assert [(pin.name, pin.described.evaluation.figures) for pin in saved_pins()] == [(AWKWARD, figures)]


def test_a_project_holds_only_its_index_and_the_data_files(work):
    names = zipfile.ZipFile(io.BytesIO(packed(work))).namelist()
    assert sorted(Path(name).name for name in names) == [
        "facilities.csv",
        "project.json",
        "roads.geojson",
        "villages.csv",
    ]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda content: content[: len(content) // 2], "damaged"),
        (lambda content: b"name,x,y", "not a CareReach project"),
        (lambda content: edited(content, lambda index: index.update(format=3)), "Update CareReach"),
        (lambda content: edited(content, lambda index: index.pop("workspace")), "damaged"),
        (lambda content: edited(content, lambda i: i["workspace"]["data"].update(villages="../own.csv")), "missing"),
        (lambda content: edited(content, lambda i: i["plans"]["posts"].update(plan={"open": 3})), "no usable plan"),
    ],
)
def test_a_bad_project_is_refused_by_name_and_adds_no_pin(work, damage, words):
    with pytest.raises(InputError, match=rf"p\.carereach.*{words}"):
        Project.unpack(damage(packed(work)), "p.carereach")
    assert saved_pins() == []


def test_a_pin_keeps_its_data_when_the_file_changes(work):
    described = work[2]
    pin_of(described, "Kept").save()
    described.scenario.data.villages.write_text("spoilt")
    assert saved_pins()[0].figures == pytest.approx(described.result.figures)


def test_an_unreadable_pin_hides_no_other_and_is_left_alone(work, tmp_path):
    pin_of(work[2], "Good").save()
    (later := tmp_path / "first" / "work" / "pins" / f"{'a' * 32}.json").write_text('{"format": 3}')
    assert [pin.name for pin in saved_pins()] == ["Good"]
    assert later.exists()


def test_a_tab_carries_on_where_it_was(work):
    save_tab("0123abcd", work[0])
    assert load_tab("0123abcd").scenario("posts") == work[0].scenario("posts")
    assert load_tab("../0123abcd") is None
