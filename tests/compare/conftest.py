import pytest

from toolkit import growth, world


@pytest.fixture(scope="session")
def france():
    """Migrants, every tax, and rates and populations that never stand still."""
    return growth.forecast("France")


@pytest.fixture(scope="session")
def two_regions():
    """A short horizon, so that what is left at its end matters."""
    return world.baseline(world.Economy(regions=["US", "Russia"], years=120))


@pytest.fixture(scope="session")
def borrowing(two_regions):
    reform = world.Reform(replacement_rate=0.3, phase_in=10, debt_years=8, tax_cut=0.02)
    return world.scenario(reform, two_regions)
