import io
import os

import pytest

from dashboard import commands
from dashboard.cli import main
from dashboard.commands import solve
from tests.scenarios import run_python, write_scenario

COMMANDS = commands.NAMES


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS)], ids=str)
def test_every_command_has_help(words, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*words, "--help"])
    shown = capsys.readouterr().out
    assert all(name in shown for name in words or COMMANDS)


def test_a_mistyped_command_gets_a_suggestion(capsys):
    assert main(["slove", "a.toml"]) == 2
    assert 'Did you mean "solve"?' in capsys.readouterr().err


@pytest.mark.parametrize(("fault", "code", "words"), [(KeyboardInterrupt, 130, "Stopped"), (MemoryError, 1, "memory")])
def test_an_interruption_is_a_sentence(monkeypatch, capsys, fault, code, words):
    def run(arguments):
        raise fault

    monkeypatch.setattr(solve, "run", run)
    assert main(["solve", "a.toml"]) == code
    assert words in capsys.readouterr().err


def test_a_closed_pipe_ends_a_command_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    code = "import sys; from dashboard.cli import main; sys.exit(main())"
    ended = run_python(code, "matrix", write_scenario(tmp_path), "--out", "-", stdout=writing)
    os.close(writing)
    assert ended.returncode == 0 and "Error" not in ended.stderr


def test_names_reach_a_file_whole_on_a_narrow_code_page(monkeypatch):
    monkeypatch.setattr("sys.stdout", redirected := io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    monkeypatch.setattr(solve, "run", lambda arguments: print("Thiès कारगिल", end="") or 0)
    assert main(["solve", "a.toml"]) == 0
    assert redirected.buffer.getvalue().decode() == "Thiès कारगिल"
