import pytest

from tests.dashboard.exports.district import write_district


@pytest.fixture(scope="session")
def district(tmp_path_factory):
    return write_district(tmp_path_factory.mktemp("district"))
