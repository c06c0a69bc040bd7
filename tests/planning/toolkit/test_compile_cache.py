"""Compiled code is reused when it is good, and never when it is stale or damaged."""

import importlib
import sys

import pytest

from planning.toolkit import compile_cache
from planning.toolkit.background import COMPILER_USED

CALLEE = """
from typing import NamedTuple
from planning.toolkit.compiled import inner

STEP = {step}

class Pair(NamedTuple):
    {fields}

@inner
def stepped(value):
    return value {sign} STEP
"""
CALLER = """
from callee import stepped
from planning.toolkit.compiled import compiled

@compiled
def answer(pair):
    return stepped(pair.low)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Start the program anew. Gives its answer, and whether it had to compile."""
    monkeypatch.setattr(compile_cache, "compiled_folder", lambda: tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "caller.py").write_text(CALLER)

    def run(step=1, sign="+", fields="low: int; high: int"):
        (tmp_path / "callee.py").write_text(CALLEE.format(step=step, sign=sign, fields=fields))
        importlib.invalidate_caches()
        COMPILER_USED.clear()
        try:
            pair = importlib.import_module("callee").Pair(low=10, high=90)
            return importlib.import_module("caller").answer(pair), COMPILER_USED.is_set()
        finally:
            COMPILER_USED.clear()
            del sys.modules["caller"], sys.modules["callee"]

    return run


def test_a_second_start_compiles_nothing(start):
    assert [start(), start()] == [(11, True), (11, False)]


@pytest.mark.parametrize(
    ("update", "answer"), [({"step": 2}, 12), ({"sign": "-"}, 9), ({"fields": "high: int; low: int"}, 11)]
)
def test_an_update_to_another_file_is_compiled_anew(start, update, answer):
    start()
    assert start(**update) == (answer, True)


@pytest.mark.parametrize(
    "damage",
    [lambda content: b"", lambda content: content[:500], lambda content: content[:500] + bytes(len(content) - 500)],
)
def test_a_damaged_file_is_rebuilt_without_a_word(start, tmp_path, capsys, damage):
    start()
    (path,) = tmp_path.glob("*.nbc")
    path.write_bytes(damage(path.read_bytes()))
    assert [start(), start()] == [(11, True), (11, False)]
    assert capsys.readouterr() == ("", "")
