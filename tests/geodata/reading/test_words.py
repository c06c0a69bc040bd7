import pytest

from geodata.reading.words import safe_name


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("aux.csv", "_aux.csv"),
        ("CON", "_CON"),
        ("Com1 .tar.gz", "_Com1 .tar.gz"),
        ("comores.csv", "comores.csv"),
        ("aux_villages.csv", "aux_villages.csv"),
        ("roads: 2024?.shp. ", "roads_ 2024_.shp"),
    ],
)
def test_a_safe_name_is_an_ordinary_file_on_windows(name, safe):
    assert safe_name(name) == safe
