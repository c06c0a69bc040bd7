import io
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from dashboard.workspace.kept_files import keep_sources
from dashboard.workspace.pins import pin_of, saved_pins
from dashboard.workspace.project import Project
from dashboard.workspace.tabs import load_tab, save_tab
from geodata.errors import InputError
from planning.contract.situation import Lock
from planning.runtime.known_plans import KnownPlans, SolveRequest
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
    workspace = (
        district(tmp_path / "data").opened("posts").with_settings("posts", {"max_open": 2, "keep_existing": False})
    )
    place = workspace.scenario("posts").data.facilities.read_text().splitlines()[1].split(",")[0]
    workspace = workspace.with_setup("posts", locks=(Lock(place=place, role="post"),))
    described, known_plans = first_plan(workspace.scenario("posts")), KnownPlans()
    known_plans.record(SolveRequest(described.scenario), described.result)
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
    entry = known_plans.get(SolveRequest(scenario))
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


def test_reopening_a_project_keeps_the_name_that_a_pin_was_given_last(work, home):
    first = packed(work)
    Project.unpack(first, "p.carereach").install(KnownPlans())
    saved_pins()[0].rename("Agreed in May")
    Project.unpack(first, "p.carereach").install(KnownPlans())
    assert [(pin.name, pin.described.name) for pin in saved_pins()] == [("Agreed in May", "Agreed in May")]

    second = Project.gather(work[0], work[1], saved_pins()).pack()
    home("second")
    for content in (first, second, first):
        Project.unpack(content, "p.carereach").install(KnownPlans())
    assert [pin.name for pin in saved_pins()] == ["Agreed in May"]


def test_the_work_folder_can_be_moved(work, home, tmp_path):
    pin_of(work[2], "Kept").save()
    save_tab("0123abcd", work[0].with_sources(keep_sources))
    assert not any(tmp_path.name in file.read_text() for file in (tmp_path / "first" / "work").glob("*/*.json"))
    shutil.rmtree(tmp_path / "data")
    (tmp_path / "first").rename(tmp_path / "Santé 2")
    home("Santé 2")
    (pin,) = saved_pins()
    assert pin.figures == pytest.approx(work[2].result.figures)
    assert load_tab("0123abcd").scenario("posts") == pin.scenario


def test_a_project_opens_though_a_file_has_a_name_that_windows_forbids(work):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(packed(work))) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(name.replace("villages.", "which?."), old.read(name).replace(b"villages.csv", b"which?.csv"))
    project = Project.unpack(buffer.getvalue(), "p.carereach")
    assert project.workspace.data.villages.name == "which_.csv"
    assert project.pins[0].figures == pytest.approx(work[2].result.figures)


def test_a_tab_carries_on_where_it_was(work):
    save_tab("0123abcd", work[0])
    assert load_tab("0123abcd").scenario("posts") == work[0].scenario("posts")
    assert load_tab("../0123abcd") is None
