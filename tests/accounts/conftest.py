import numpy as np
import pytest
import xarray as xr

from toolkit import accounts


@pytest.fixture
def us():
    return accounts.us_1989()


@pytest.fixture(scope="session")
def small_country():
    """Makes the arguments of `build_inputs` for a random country whose people live eight years."""

    def arguments(seed=0, **changes):
        random = np.random.default_rng(seed)
        coords = {"year": range(2000, 2006), "sex": ["male", "female"], "age": range(8)}
        people = random.uniform(0.8e6, 1.2e6, (6, 2, 8)) * 0.9 ** np.arange(8)
        shapes = xr.DataArray(
            random.uniform(0.5, 1, (3, 2, 8)),
            {"item": ["wage_tax", "pension", "schools"], "sex": coords["sex"], "age": range(8)},
        )
        shapes.loc["pension", :, :4] = 0
        return {
            "population": xr.DataArray(people, coords),
            "profiles": shapes,
            "totals": {
                "wage_tax": 100,
                "pension": xr.DataArray([20, 23, 22], {"year": [2000, 2001, 2002]}),
                "schools": 70,
            },
            "kinds": {"wage_tax": "tax", "pension": "transfer", "schools": "consumption"},
            "base_year": 2000,
            "net_wealth": -150,
        } | changes

    return arguments
