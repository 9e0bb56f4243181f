import numpy as np
import pytest
import xarray as xr
from scipy import optimize

from toolkit import InputError, SolverError, lifecycle


def profile(values, ages=(20, 30, 40, 50)):
    return xr.DataArray(np.array(values), coords={"age": list(ages)})


INCOME, SURVIVAL = profile([1, 3, 2, 0.5]), profile([1, 0.95, 0.8, 0.4])


def test_the_rate_is_annual_whatever_the_step():
    prices = lifecycle.contingent_prices(SURVIVAL, 0.02)
    assert prices.sel(age=40) == pytest.approx(0.8 / 1.02**20)


def test_present_value_of_a_level_stream():
    ones = profile(np.ones(30), range(30))
    assert lifecycle.present_value(ones, None, 0.05) == pytest.approx((1 - 1.05**-30) * 21)


def test_remaining_value_follows_its_recursion():
    flows, prices = np.array([[1.0, 2, 4]]), np.array([1, 0.5, 0.1])
    np.testing.assert_allclose(lifecycle.remaining_value(flows, prices), [[2.4, 2.8, 4]])


@pytest.mark.parametrize("annuities", [True, False])
@pytest.mark.parametrize("sigma", [1, 3])
def test_the_plan_matches_a_search_over_flow_budgets(annuities, sigma):
    alive = SURVIVAL.values
    returns = 1.03**10 * (alive[:-1] / alive[1:] if annuities else np.ones(3))

    def spending(assets):
        return INCOME.values + np.append(0.5, returns * assets) - np.append(assets, 0)

    def loss(assets):
        c = spending(assets).clip(1e-6)
        felicity = np.log(c) if sigma == 1 else (c ** (1 - sigma) - 1) / (1 - sigma)
        return -(alive / 1.01 ** np.arange(0, 40, 10)) @ felicity

    best = optimize.minimize(loss, np.zeros(3), method="Nelder-Mead", tol=1e-10)
    plan = lifecycle.consumption_plan(
        INCOME,
        SURVIVAL,
        0.03,
        time_preference=0.01,
        risk_aversion=sigma,
        annuities=annuities,
        initial_assets=0.5,
    )
    np.testing.assert_allclose(plan.consumption, spending(best.x), atol=1e-6)
    np.testing.assert_allclose(plan.assets, [*best.x, 0], atol=1e-6)
    assert plan.utility == pytest.approx(-best.fun)
    assert plan.attrs["max_residual"] < 1e-14


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"interest_rate": 6}, "interest_rate=6: did you mean 0.06"),
        ({"income": INCOME.values}, "must be a DataArray"),
        ({"income": INCOME[:3]}, "3 ages from 20 to 40"),
        ({"income": profile([1, np.nan, 1, 1])}, "nan at age 30"),
        ({"income": profile([1, 1, 1, 1], (20, 21, 25, 30))}, "equal steps"),
        ({"survival": 100 * SURVIVAL}, "must be 1 at its first age"),
        ({"survival": profile([1, 0.5, 0.6, 0.1])}, "0.5 to 0.6 at age 40"),
        ({"survival": profile([1, 0.5, 0.1, 0])}, "0 at age 50"),
        ({"annuities": "no"}, "True or False"),
    ],
)
def test_bad_input(changes, message):
    arguments = {"income": INCOME, "survival": SURVIVAL, "interest_rate": 0.03}
    with pytest.raises(InputError, match=message):
        lifecycle.consumption_plan(**arguments | changes)


def test_negative_wealth_has_no_plan():
    with pytest.raises(SolverError, match="Lifetime wealth is -"):
        lifecycle.consumption_plan(-INCOME, SURVIVAL, 0.03)
