import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from geodata.reading.meaning.angles import parse_angle, parse_position
from geodata.reading.meaning.numbers import parse_number
from geodata.reading.raw import made_unique

seeded = settings(derandomize=True, deadline=None)


@seeded
@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "\xa0,", "'."]), st.sampled_from(".,"))
def test_grouped_numbers_with_decimals_need_no_hint(cents, marks, hint):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, hint) == cents / 100


@pytest.mark.parametrize(("text", "value"), [("1,44,231", 144231), ("−5", -5), ("١٢٠", 120), ("1.2E+3", 1200)])
def test_other_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["1.2.3", "12 34", "1_000", "inf", "1e999", "10-20", "1,2,3", "12 people", "-"])
def test_what_is_no_number_is_not_guessed(text):
    assert math.isnan(parse_number(text))


@seeded
@given(
    st.integers(0, 89),
    st.integers(0, 59),
    st.integers(0, 599),
    st.sampled_from("NSEWO"),
    st.sampled_from(
        ["{}°{}'{}\"{}", "{}º {}′ {}″ {}", "{} {} {} {}", "{3} {0}:{1}:{2}", "{}d{}m{}s{}", "{}°{}’{}’’{}"]
    ),
    st.sampled_from(".,"),
)
def test_degrees_minutes_and_seconds(degrees, minutes, tenths, letter, form, mark):
    angle = parse_angle(form.format(degrees, minutes, str(tenths / 10).replace(".", mark), letter))
    assert angle.degrees == pytest.approx((degrees + minutes / 60 + tenths / 36000) * (1 if letter in "NE" else -1))
    assert angle.axis == ("lat" if letter in "NS" else "lon")


@pytest.mark.parametrize(("text", "degrees"), [("-0°30'", -0.5), ("12°30.6' Sud", -12.51), ("12,345", 12.345)])
def test_other_angles(text, degrees):
    assert parse_angle(text).degrees == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["12°75'N", "-12.5 N", "N 12 S", "12.5 30.2", "north"])
def test_impossible_angles(text):
    assert parse_angle(text) is None


@seeded
@given(st.text(st.sampled_from(list("0123456789.,; -°'\"NSEW[](){}POINT")), max_size=30))
def test_no_cell_breaks_the_parsers(text):
    parse_number(text)
    angle, position = parse_angle(text), parse_position(text)
    assert angle is None or math.isfinite(angle.degrees)
    assert position is None or position.shape is not None or math.isfinite(position.first)


@seeded
@given(st.lists(st.sampled_from(["a", "a-2", "a-3", "a-2-2", "b"])))
def test_unique_names_leave_each_first_one_alone(names):
    unique = made_unique(names)
    assert len(set(unique)) == len(names)
    assert all(unique[names.index(name)] == name for name in names)
