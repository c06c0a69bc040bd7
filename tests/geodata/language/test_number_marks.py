import pytest

from geodata.language.number_marks import number_marks
from geodata.language.reader import reading_in


@pytest.mark.parametrize(
    ("locale", "thousands", "decimal"), [("en", ",", "."), ("fr", "\u202f", ","), ("es", ".", ","), ("es_MX", ",", ".")]
)
def test_marks_follow_the_region(locale, thousands, decimal):
    with reading_in(locale):
        assert number_marks() == {"thousands": thousands, "decimal": decimal}
