import pickle

import numpy as np
import pytest
import xarray as xr

from toolkit import InputError, lifecycle

SHIFTED = xr.DataArray([1.0, 0.5], coords={"age": [1, 2]})


@pytest.mark.parametrize("prices", [[1, np.nan], [1, np.inf], "ab", None, [], [1, 1, 1], SHIFTED])
def test_remaining_value_refuses_bad_prices(prices):
    with pytest.raises(InputError, match="prices"):
        lifecycle.remaining_value(SHIFTED.assign_coords(age=[0, 1]), prices)


def test_the_checked_kernel_takes_lists_and_can_be_sent_to_a_worker():
    sent = pickle.loads(pickle.dumps(lifecycle.remaining_value))
    assert sent([1, 2], [1, 0.5]).tolist() == [2, 2]


@pytest.mark.parametrize("change", [{"elasticity": 1}, {"scale": -1}, {"net_wage": np.nan}])
def test_education_rule_refuses_what_has_no_value(change):
    values = {"education_value": 1, "experience_value": 1, "net_wage": 1, "participation": 1}
    values |= {"subsidy": 0, "scale": 2, "elasticity": 0.6}
    assert lifecycle.education_rule(**values) == pytest.approx(0.6**2.5)
    with pytest.raises(InputError):
        lifecycle.education_rule(**values | change)
