import pytest

from planning.toolkit.easing import fewest_working, nearest_working


@pytest.mark.parametrize("least", range(1, 10))
def test_the_nearest_value_is_the_least_that_works(least):
    wanted = [least, 40 + least]
    assert nearest_working([(0, 9), (7, 99)], lambda at, value: value >= wanted[at], lambda: False) == wanted


def test_when_time_runs_out_every_range_has_had_a_turn_and_its_value_works():
    tried = []
    found = nearest_working([(0, 64), (0, 16)], lambda at, value: not tried.append(at), lambda: len(tried) > 1)
    assert found == [32, 8]


def test_only_the_changes_that_are_needed_are_kept():
    assert fewest_working(list("abcd"), lambda some: {"b", "d"} <= set(some)) == ["b", "d"]
