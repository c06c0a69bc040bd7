import json
import os

import pandas as pd
import pytest

from dashboard.cli import main
from dashboard.exports import formats
from dashboard.exports.data import gis, spreadsheets
from dashboard.exports.documents import pdf
from dashboard.exports.subject import Subject
from geodata.errors import InputError
from tests.dashboard.exports.district import described_in
from tests.dashboard.exports.readers import pdf_pages


@pytest.fixture
def run(district, tmp_path, capsys, monkeypatch):
    """Run the command in an empty folder, and return its exit code and standard error."""
    monkeypatch.chdir(tmp_path)

    def command(planner, *flags, plan=None):
        given = [] if plan == "" else ["--plan", str(plan or district / f"{planner}.json")]
        return main(["export", str(district / f"{planner}.toml"), *given, *flags]), capsys.readouterr().err

    return command


def changed_plan(district, planner, path, /, **changes):
    path.write_text(json.dumps(json.loads((district / f"{planner}.json").read_text()) | changes))
    return path


def test_without_a_plan_it_solves_first(run):
    flags = "--method", "paper", "--set", "max_open=1", "--table", "Figures", "--out", "PLAN.CSV"
    assert run("posts", *flags, plan="")[0] == 0
    assert pd.read_csv("PLAN.CSV", index_col=0).loc["Posts open", "Value"] == 1


def test_a_pdf_is_the_report_unless_another_kind_is_asked_for(run):
    assert run("clinics", "--out", "a.pdf")[0] == 0
    assert "The question" in pdf_pages("a.pdf")[0]
    assert (
        run("clinics", "--out", "a.pdf", "--as", "map", "--view", "day=2", "--bounds", "-1", "-1", "31", "11")[0] == 0
    )
    (page,) = pdf_pages("a.pdf")
    assert "Day 2" in page and "part of the area" in page


def test_the_plan_files_settings_hold_unless_set_overrides_them(run, district, tmp_path):
    plan = changed_plan(district, "chw", tmp_path / "plan.json", parameters={"chw_salary": 20, "budget": None})

    def cost(*flags):
        _, messages = run("chw", "--table", "Figures", "--out", "a.csv", *flags, plan=plan)
        return pd.read_csv("a.csv", index_col=0).loc["Weekly cost", "Value"], messages

    (as_solved, note), (overridden, warning) = cost(), cost("--set", "chw_salary=10")
    assert as_solved - overridden == 4 * 10
    assert "the plan file's chw_salary" in note and "Warning" not in note
    assert "have changed since this plan was made" in warning


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--out", "a.jpg"], "End it with one of .png"),
        (["--out", "nowhere/a.png"], "does not exist"),
        (["--out", "a.png", "--as", "sheets"], "End the name with .pdf"),
        (["--out", "a.xlsx", "--table", "Figures"], "Only a .csv"),
        (["--out", "a.png", "--view", "days=1"], 'Did you mean "day"'),
        (["--out", "a.png", "--view", "day=9"], "Choose from: all, 1, 2"),
        (["--out", "a.png", "--bounds", "9", "29", "11", "31"], "No place lies within"),
        (["--out", "a.png", "--bounds", "0", "0", "inf", "inf"], "No place lies within"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(run, tmp_path, flags, words):
    code, message = run("clinics", *flags)
    assert code == 2 and words in message
    assert list(tmp_path.iterdir()) == []


def test_a_plan_that_cannot_be_used_is_refused(run, district, tmp_path):
    def export(**changes):
        return run("chw", "--out", "a.xlsx", plan=changed_plan(district, "chw", tmp_path / "plan.json", **changes))

    assert export(status="infeasible", plan=None)[0] == 3
    strangers = {"chws": {"nobody": 1}, "assignment": {}, "supervisors": []}
    for changes, words in (({"planner": "tours"}, "is for tours"), ({"plan": strangers}, "nobody")):
        code, message = export(**changes)
        assert code == 2 and words in message
    assert not (tmp_path / "a.xlsx").exists()


def test_her_own_data_is_never_overwritten(run, district):
    before = (district / "villages.csv").read_bytes()
    code, message = run("chw", "--out", os.path.relpath(district / "villages.csv"))
    assert code == 2 and "data files" in message
    assert (district / "villages.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("name", "owner", "step"),
    [("a.pdf", pdf, "_page"), ("a.zip", spreadsheets, "table_csv"), ("a.gpkg", gis.pyogrio, "write_dataframe")],
)
def test_a_failure_half_way_leaves_the_old_file_and_no_other(district, tmp_path, monkeypatch, name, owner, step):
    real, calls = getattr(owner, step), []

    def fill_the_disk(*arguments, **options):
        calls.append(real(*arguments, **options))
        if len(calls) == 2:
            raise OSError(28, "No space left on device")
        return calls[-1]

    monkeypatch.setattr(owner, step, fill_the_disk)
    (tmp_path / name).write_text("last week's")
    with pytest.raises(InputError, match="No space left"):
        formats.export(Subject(described_in(district, "chw")), tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "last week's")]


def test_every_kind_of_export_can_be_named_on_the_command_line(run):
    for kind in {kind for kinds in formats.KINDS.values() for kind in kinds}:
        code, said = run("posts", "--out", "plan.txt", "--as", kind)
        assert code == 2 and "plan.txt" in said and "invalid choice" not in said
