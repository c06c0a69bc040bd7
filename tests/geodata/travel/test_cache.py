import os

import numpy as np
import pytest

from geodata.travel import cache
from geodata.travel.tables import MEASURES
from tests.power_cuts import each_damage, spoil

TABLES = tuple(np.full((40, 40), value) for value in (1.0, 2.0, 3.0))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("CAREREACH_HOME", str(tmp_path))


def assert_right(travel):
    assert np.array_equal([getattr(travel, name) for name in MEASURES], TABLES)


@each_damage
@pytest.mark.parametrize("measure", MEASURES)
def test_a_damaged_table_is_rebuilt_once(measure, damage):
    spoil(cache.cached_travel("key", "roads", lambda: TABLES).folder / f"{measure}.npy", damage)
    assert_right(cache.cached_travel("key", "roads", lambda: TABLES))
    assert_right(cache.cached_travel("key", "roads", lambda: pytest.fail("worked out again")))


def test_a_damaged_table_that_cannot_be_deleted_is_not_used(monkeypatch):
    spoil(cache.cached_travel("key", "roads", lambda: TABLES).folder / "km.npy", "ends in zeros")
    monkeypatch.setattr(cache, "_discard", lambda folder: None)  # as on Windows, while another process has it mapped
    assert_right(cache.cached_travel("key", "roads", lambda: TABLES))


def test_zeros_in_the_middle_are_not_taken_for_distances():
    with (cache.cached_travel("key", "roads", lambda: TABLES).folder / "km.npy").open("r+b") as file:
        file.seek(4096)
        file.write(bytes(512))
    assert_right(cache.cached_travel("key", "roads", lambda: TABLES))


def test_tables_that_others_are_made_from_are_the_last_to_go(monkeypatch):
    base, other = (cache.cached_travel(key, "roads", lambda: TABLES).folder for key in ("base", "other"))
    for age, folder in enumerate((base, other)):
        os.utime(folder, (age, age))
    monkeypatch.setattr(cache, "CACHE_BYTES", 2 * sum(file.stat().st_size for file in base.iterdir()))
    assert cache.keep_cached("base") and not cache.keep_cached("never made")
    cache.cached_travel("new", "roads", lambda: TABLES)
    assert base.exists() and not other.exists()
