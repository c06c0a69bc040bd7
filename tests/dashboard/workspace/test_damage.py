"""Each kind of file that holds her work, after a power cut."""

import os
import shutil
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import carereach
from dashboard.cli import main
from dashboard.workspace.damage import set_aside_folder
from dashboard.workspace.examples import district_workspace
from dashboard.workspace.kept_files import is_whole, keep_files, keep_sources, kept_path
from dashboard.workspace.pins import Pin, damaged_pins, saved_pins
from dashboard.workspace.project import Project
from dashboard.workspace.recovery import damaged_work, rebuild_copies
from dashboard.workspace.tabs import load_tab, save_tab
from dashboard.workspace.workspace import Workspace
from geodata.errors import InputError
from planning.runtime.known_plans import KnownPlans
from tests.power_cuts import each_damage, spoil

STORED = Path(__file__).parents[2] / "stored" / "format-1"
TAB = "0123abcd"


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))
    return tmp_path / "work"


def pinned(name):
    scenario, result = carereach.load_scenario(STORED / "chw.toml"), carereach.load_result(STORED / "chw.json")
    pin = Pin(name=name, scenario=scenario, result=result).with_sources(keep_sources)
    pin.save()
    return pin


def messages():
    return [each.message for each in damaged_work(TAB)]


@each_damage
def test_a_damaged_pin_is_reported_and_hides_no_other(work, damage):
    pinned("Good")
    spoil(path := work / "pins" / f"{pinned('Bad').id}.json", damage)
    assert [pin.name for pin in saved_pins()] == ["Good"]
    (message,) = messages()
    assert path.name in message and "damaged" in message and path.exists()


def test_a_pin_of_a_later_release_is_not_called_damaged(work):
    (work / "pins").mkdir(parents=True)
    (work / "pins" / f"{'a' * 32}.json").write_text('{"format": 99}')
    (message,) = messages()
    assert "Update CareReach" in message and "damaged" not in message


@each_damage
def test_a_damaged_tab_is_reported_whether_or_not_it_is_asked_for(work, damage):
    save_tab(TAB, Workspace(data=pinned("Good").scenario.data))
    spoil(work / "tabs" / f"{TAB}.json", damage)
    assert load_tab(TAB) is None
    assert [each.path.stem for each in (*damaged_work(TAB), *damaged_work(""))] == [TAB, TAB]


@each_damage
def test_a_damaged_copy_is_never_planned_on_and_loading_the_file_again_mends_it(damage):
    data = pinned("In May").scenario.data
    save_tab(TAB, Workspace(data=data))
    spoil(data.villages, damage)
    assert (saved_pins(), load_tab(TAB)) == ([], None)
    assert ["villages.csv" in message for message in messages()] == [True, True] and "In May" in messages()[1]
    with pytest.raises(InputError, match=r"villages\.csv is damaged"):
        Project(workspace=Workspace(data=data)).pack()

    kept_path(STORED / "villages.csv")
    assert (len(saved_pins()), load_tab(TAB).data, messages()) == (1, data, [])


def test_a_damaged_copy_of_the_example_is_rebuilt_without_a_word():
    save_tab(TAB, workspace := district_workspace())
    spoil(workspace.data.roads, "cut off")
    workspace.data_for("posts").villages.unlink()
    rebuild_copies(damaged_work(TAB))
    assert (load_tab(TAB), messages()) == (workspace, [])


def test_opening_a_project_mends_its_pins_and_their_data(work):
    def open_project():
        Project.unpack((STORED / "project.carereach").read_bytes(), "project.carereach").install(KnownPlans())

    open_project()
    for file in (*work.glob("pins/*"), *work.glob("files/*/*")):
        spoil(file, "empty")
    open_project()
    assert ([pin.name for pin in saved_pins()], messages()) == (["First try"], [])


def test_what_a_file_manager_leaves_beside_a_copy_is_no_damage():
    folder = keep_files({"roads.shp": b"lines", "roads.dbf": b"cells", "roads.qmd": b"notes"})
    for name in ("desktop.ini", ".DS_Store"):
        (folder / name).write_text("stray")
    assert is_whole(folder / "roads.shp")
    spoil(folder / "roads.dbf", "cut off")
    assert not is_whole(folder / "roads.shp")


def test_the_page_tells_of_damage_until_she_sets_it_aside(work):
    def page():
        from dashboard.screens.damage_notice import damage_notice

        damage_notice()

    save_tab(TAB, Workspace(data=(pin := pinned("Bad")).scenario.data))
    for file in work.glob("*/*.json"):
        spoil(file, "empty")
    app = AppTest.from_function(page, default_timeout=120)
    app.query_params["tab"] = TAB
    for _ in range(2):
        (notice,) = app.run().get("html")
        assert pin.id in notice.proto.body and TAB in notice.proto.body
    app.button[1].click().run()
    assert not app.get("html") and not app.exception and damaged_pins() == []
    assert sorted(file.stem for file in set_aside_folder().glob("*/*")) == sorted([TAB, pin.id])


# A scenario that is cut off between two lines is just a shorter scenario. Only flushing guards against that.
@pytest.mark.parametrize("damage", ["empty", "ends in zeros", "all zeros"])
@pytest.mark.parametrize(("name", "load"), [("chw.toml", carereach.load_scenario), ("chw.json", carereach.load_result)])
def test_a_damaged_scenario_or_plan_is_refused_by_name(tmp_path, name, load, damage):
    spoil(path := Path(shutil.copy(STORED / name, tmp_path)), damage)
    with pytest.raises(InputError, match=name):
        load(path)


def test_every_file_that_is_written_for_her_is_flushed(tmp_path, monkeypatch):
    flushed = set()
    monkeypatch.setattr(os, "fsync", lambda file: flushed.add((os.fstat(file).st_ino, os.fstat(file).st_size)))
    (out := tmp_path / "out").mkdir()
    pin = pinned("Kept")
    save_tab(TAB, Workspace(data=pin.scenario.data))
    pin.scenario.save(out / "scenario.toml")
    pin.result.save(out / "plan.json")
    for suffix in (".xlsx", ".gpkg", ".zip"):
        carereach.export(pin.scenario, pin.result, out / f"export{suffix}")
    assert main(["matrix", str(out / "scenario.toml"), "--out", str(out / "travel.csv")]) == 0
    assert main(["example", "--bedouin", str(out / "example")]) == 0
    files = [file for file in tmp_path.rglob("*") if file.is_file() and file.suffix != ".npy"]  # those are checked
    assert len(files) >= 14
    assert [file.name for file in files if (file.stat().st_ino, file.stat().st_size) not in flushed] == []


def test_an_example_that_was_left_empty_is_written_again(tmp_path):
    assert main(["example", "--bedouin", str(tmp_path)]) == 0
    whole = (tmp_path / "villages.csv").read_bytes()
    spoil(tmp_path / "villages.csv", "empty")
    assert main(["example", "--bedouin", str(tmp_path)]) == 0
    assert (tmp_path / "villages.csv").read_bytes() == whole
