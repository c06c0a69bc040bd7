import os
from pathlib import Path

import pytest

from geodata import files
from geodata.errors import InputError
from geodata.files import replacing


def write(path, text):
    with replacing(path) as scratch:
        scratch.write_text(text)


def test_the_content_is_on_the_disk_before_it_takes_the_name(tmp_path, monkeypatch):
    write(path := tmp_path / "plan.json", "old")
    flushed = []
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.append((os.fstat(descriptor), path.read_text())))
    write(path, "newer")
    status, meanwhile = flushed[0]
    assert (status.st_ino, status.st_size, meanwhile) == (path.stat().st_ino, 5, "old")


def test_a_disk_that_fails_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    write(path := tmp_path / "plan.json", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"plan\.json: No space"):
        write(path, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("plan.json", "old")]


@pytest.mark.parametrize(("refusals", "left"), [(2, "new"), (9, "old")])
def test_a_file_that_is_open_elsewhere_is_waited_for_but_not_for_ever(tmp_path, monkeypatch, refusals, left):
    write(path := tmp_path / "plan.json", "old")
    faults, replace = [PermissionError(13, "Access is denied")] * refusals, Path.replace

    def as_on_windows(scratch, target):
        if faults:
            raise faults.pop()
        return replace(scratch, target)

    monkeypatch.setattr(files, "_PAUSES_S", (0, 0, 0))
    monkeypatch.setattr(Path, "replace", as_on_windows)
    if left == "old":
        with pytest.raises(InputError, match="not open"):
            write(path, "new")
    else:
        write(path, "new")
    assert [file.read_text() for file in tmp_path.iterdir()] == [left]


def test_the_longest_name_can_be_written(tmp_path):
    write(path := tmp_path / f"{'a' * 250}.csv", "text")
    assert path.read_text() == "text"
