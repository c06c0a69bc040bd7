import pytest

from geodata.language.messages import tr
from planning.contract.evaluation import Figure


@pytest.mark.parametrize(
    ("value", "decimals", "words"), [(1.2, 0, "1 minute"), (1200, 0, "1,200 minutes"), (1, 1, "1.0 minutes")]
)
def test_a_unit_agrees_with_its_number(value, decimals, words):
    assert Figure("walk", "Walk", value, tr("minutes"), decimals=decimals).show() == words
