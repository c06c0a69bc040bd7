"""From files to what the command line prints, on inputs that are easy to misread."""

import io
import math
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pandas as pd
import pytest

from dashboard.cli import main
from planning.contract.result import load_result

INPUTS = Path(__file__).parent / "awkward_inputs"
RESULTS = tomllib.loads((INPUTS / "results.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", RESULTS)
def test_the_result_is_the_right_one(name, tmp_path, monkeypatch, capsys):
    right = RESULTS[name]
    monkeypatch.chdir(shutil.copytree(INPUTS / right.get("folder", name), tmp_path / "district"))
    code = main(shlex.split(right["command"]))
    out, err = capsys.readouterr()
    assert code in right.get("exit_codes", [0]), err

    assert [words for words in right.get("said", []) if not re.search(words, out + err, re.IGNORECASE)] == []
    assert [words for words in right.get("not_said", []) if re.search(words, out + err, re.IGNORECASE)] == []
    for key, value in right.get("figures", {}).items():
        assert load_result("plan.json").figures[key] == pytest.approx(value, rel=0.01)
    if right.keys() & {"places", "people", "trips"}:
        check_table(pd.read_csv(io.StringIO(out.lstrip("\ufeff"))), right)


def check_table(table, right):
    if "places" in right:
        assert len(table) == right["places"]
    if "people" in right:
        assert table["population"].sum() == right["people"]
    for start, end, *values in right.get("trips", []):
        trip = table[table["from"].isin([start, end]) & table["to"].isin([start, end])].fillna(math.inf).iloc[0]
        wanted = {
            key: value for key, value in zip(("km", "hours", "drive_km"), values, strict=True) if not math.isnan(value)
        }
        assert trip[list(wanted)].to_dict() == pytest.approx(wanted, rel=0.01)
