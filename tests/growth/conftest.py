import pytest

from toolkit import growth
from tools import dynare


@pytest.fixture
def economy():
    return growth.Economy()


@pytest.fixture
def paths():
    return dynare.reference()[1]


@pytest.fixture(scope="session")
def base():
    return growth.transition(*dynare.reference())
