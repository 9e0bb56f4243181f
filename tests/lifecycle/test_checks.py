import numpy as np
import pytest
import xarray as xr

from toolkit import InputError, lifecycle

SHIFTED = xr.DataArray([1.0, 0.5], coords={"age": [1, 2]})


@pytest.mark.parametrize(
    "prices", [[1, np.nan], [1, np.inf], "ab", None, [], [1, 1, 1], [1, -1], SHIFTED]
)
def test_remaining_value_refuses_bad_prices(prices):
    with pytest.raises(InputError, match="prices"):
        lifecycle.remaining_value(SHIFTED.assign_coords(age=[0, 1]), prices)


def test_remaining_value_takes_lists():
    assert lifecycle.remaining_value([1, 2], [1, 0.5]).tolist() == [2, 2]
