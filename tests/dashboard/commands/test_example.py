import pytest

from dashboard.cli import main
from planning.contract.planner import PLANNER_NAMES, planner_named
from planning.contract.scenario import load_scenario
from planning.runtime.loading import task_for


def test_the_five_scenarios_open_from_wherever_the_folder_is_moved(tmp_path):
    assert main(["example", str(tmp_path / "new" / "folder")]) == 0
    folder = (tmp_path / "new" / "folder").rename(tmp_path / "moved").resolve()
    assert "invented" in (folder / "README.txt").read_text(encoding="utf-8")
    for name in PLANNER_NAMES:
        scenario = load_scenario(folder / f"{name}.toml")
        assert scenario.planner == name and {file.parent for file in scenario.data.files()} == {folder}
        task = task_for(scenario)
        assert task.situation.travel.basis == "roads"
        planner_named(name).prepare(task.situation, task.parameters)


def test_writing_again_is_harmless_but_an_edited_file_is_never_overwritten(tmp_path, capsys):
    words = ["example", str(tmp_path), "--bedouin"]
    assert main(words) == main(words) == 0
    (tmp_path / "villages.csv").write_text("mine")
    assert main(words) == 2
    assert "already has a different villages.csv" in capsys.readouterr().err
    assert (tmp_path / "villages.csv").read_text() == "mine"


@pytest.mark.parametrize("name", ["file", "file/folder", "long" * 100], ids=lambda name: name[:12])
def test_a_folder_that_cannot_be_made_is_refused(tmp_path, capsys, name):
    (tmp_path / "file").touch()
    assert main(["example", str(tmp_path / name), "--bedouin"]) == 2
    assert "Choose another folder" in capsys.readouterr().err
