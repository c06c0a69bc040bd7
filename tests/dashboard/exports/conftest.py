import pytest

from dashboard.exports.formats import export
from dashboard.exports.subject import Subject
from tests.dashboard.exports.district import PLANS, described_in


@pytest.fixture(scope="session", params=PLANS)
def described(request, district):
    """Each planner's plan in turn."""
    return described_in(district, request.param)


@pytest.fixture
def written(tmp_path):
    """Export a plan or a subject to a file of the given name, and return its path."""

    def write(subject, name, **options):
        export(subject if isinstance(subject, Subject) else Subject(subject), tmp_path / name, **options)
        return tmp_path / name

    return write
