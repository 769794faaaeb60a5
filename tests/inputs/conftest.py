import pytest

from lsnd.inputs.case.read import read_case
from tests.inputs.helpers import write


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """The tables of the three-port case, read from tidy files."""
    return read_case(write(tmp_path_factory.mktemp("clean"))).tables
