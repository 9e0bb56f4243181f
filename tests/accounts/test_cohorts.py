import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from toolkit import InputError, accounts


@given(st.integers(0, 999), st.integers(1, 9), st.integers(1, 6))
def test_the_kernel_is_the_backward_recursion_at_varying_rates(seed, periods, ages):
    random = np.random.default_rng(seed)
    flows, people = random.normal(size=(3, periods, ages)), random.uniform(1, 2, (periods, ages))
    r = random.uniform(-0.1, 0.8, periods)
    expected = np.full((3, periods + 1, ages), np.nan)
    expected[:, :-1, -1] = flows[..., -1]
    for t in reversed(range(periods - 1)):
        for a in range(ages - 1):
            staying = people[t + 1, a + 1] / people[t, a]
            expected[:, t, a] = flows[:, t, a] + staying * expected[:, t + 1, a + 1] / (
                1 + r[t + 1]
            )
    values = accounts.cohort_values(flows, people, np.cumprod(1 / (1 + r)))
    np.testing.assert_allclose(values, expected[:, :-1], atol=1e-12)


def test_no_value_where_nobody_lives():
    values = accounts.cohort_values(np.ones((2, 2)), [[0, 1], [1, 1]], [1, 0.5])
    np.testing.assert_array_equal(values, [[np.nan, 1], [np.nan, 1]])


@pytest.mark.parametrize(
    ("flows", "people", "prices", "message"),
    [
        (np.ones((3, 2)), np.ones((3, 4)), np.ones(3), "same .period, age. axes"),
        (np.ones((3, 2)), 1, np.ones(2), "one value for each period"),
        (np.ones(3), 1, np.ones(3), "period, age"),
        ([[np.nan]], 1, [1], "flows must hold finite"),
        ([[1, 2], [1]], 1, [1, 1], "flows must hold finite"),
        ([[1]], "many", [1], "population must hold finite"),
        ([[1]], -1, [1], "cannot be negative"),
        ([[1]], 1, [0], "prices must be positive"),
    ],
)
def test_bad_arrays(flows, people, prices, message):
    with pytest.raises(InputError, match=message):
        accounts.cohort_values(flows, people, prices)
