import os

import pytest

from tests.browser import chromium


@pytest.fixture(autouse=True, scope="session")
def _own_home(tmp_path_factory):
    """No test touches the user's own pins or cache."""
    os.environ["CAREREACH_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running
