import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from toolkit import InputError, accounts, sweep

seeds, growth, spread = st.integers(0, 999), st.floats(-0.02, 0.04), st.floats(0.005, 0.1)


def two_ages(tax, pension, **more):
    """A million young who pay, and a million old who receive, forever."""
    people = xr.DataArray(np.full((2, 2), 1e6), {"year": [0, 1], "age": [0, 1]})
    profiles = xr.DataArray(np.eye(2), {"item": ["tax", "pension"], "age": [0, 1]})
    totals, kinds = {"tax": tax, "pension": pension}, {"tax": "tax", "pension": "transfer"}
    return accounts.build_inputs(people, profiles, totals, kinds, base_year=0, **more)


def test_pay_as_you_go_in_closed_form():
    r, g, debt = 0.1, 0.02, 3
    theta = (1 + g) / (1 + r)
    result = accounts.generational_accounts(two_ages(5, 5, net_wealth=-debt), r, g)
    np.testing.assert_allclose(result.account.sel(sex="both"), [5 * (1 - theta), -5])
    assert result.fiscal_gap == pytest.approx(debt)
    assert result.imbalance == pytest.approx(debt / (5 * theta))
    assert result.absolute_gap == pytest.approx(debt * (1 - theta) / theta)
    assert abs(result.primary_deficit).max() < 1e-12


def test_net_interest_is_capitalized_at_the_nominal_rate():
    inputs = two_ages(5, 5, net_interest=-1, inflation_rate=0.04)
    assert accounts.generational_accounts(inputs, 0.06).net_wealth == pytest.approx(-10)
    with pytest.raises(InputError, match="plus inflation_rate"):
        accounts.generational_accounts(inputs, -0.04, -0.05)


@pytest.mark.parametrize("pension", [0, 8])
def test_a_newborn_account_that_is_not_positive_gives_the_absolute_gap(pension):
    result = accounts.generational_accounts(two_ages(0, pension, net_wealth=0), 0.25, 0)
    # Future generations owe every pension, worth 5 x pension, and their births are worth 4.
    assert result.future_account.item() == pytest.approx(pension * 1.8 / 4)
    assert result.absolute_gap == pytest.approx(5 * pension / 4)
    assert np.isnan(result.imbalance) and "no meaning" in result.imbalance_note


def test_one_sex_with_a_negative_account_is_enough(us):
    result = accounts.generational_accounts(accounts.reform(us, {"transfer": 2.5}, sex="female"))
    assert result.account[0, 0] > 0 > result.account[1, 0] and np.isnan(result.imbalance)
    np.testing.assert_allclose(result.future_account - result.account[:, 0], result.absolute_gap)
    assert result.max_residual < 1e-10


@settings(max_examples=20)
@given(seeds, growth, spread)
def test_the_constraint_closes(small_country, seed, g, excess):
    inputs = accounts.build_inputs(**small_country(seed))
    result = accounts.generational_accounts(inputs, g + excess, g)
    theta, t = (1 + g) / (1 + g + excess), np.arange(1, 12000)
    births = theta**t @ inputs.population.values[..., 0].take(t, axis=0, mode="clip")
    living = (result.account * inputs.population[0]).sum() / 1e6
    future = result.future_account.values @ births / 1e6
    assert living + future - 150 == pytest.approx(result.government_consumption.item(), rel=1e-10)
    assert result.max_residual < 1e-10


def test_the_fiscal_gap_is_the_debt_that_current_policy_piles_up(us):
    result = accounts.generational_accounts(us, 0.06, 0.0075)
    deficits = result.primary_deficit.values
    deficits = np.append(deficits, deficits[-1] * 1.0075 ** np.arange(1, 800))
    debt = -result.net_wealth.item() - 0.111 * 5488.8
    for deficit in deficits:
        debt = (debt + deficit) * 1.06
    assert debt / 1.06 ** len(deficits) == pytest.approx(result.fiscal_gap.item(), rel=1e-10)
    assert result.max_residual < 1e-10 and "imbalance_note" not in result.attrs


def test_the_gap_as_a_share_of_gdp_in_a_stationary_population():
    people = xr.DataArray(np.ones((2, 70)), {"year": [0, 1], "age": range(70)})
    inputs = accounts.build_inputs(
        people, {"vat": people[0]}, {"vat": 18}, {"vat": "tax"},
        base_year=0, consumption=20, net_wealth=0, gdp=100,
    )  # fmt: skip
    assert accounts.generational_accounts(inputs).fiscal_gap_share == pytest.approx(0.02)


def test_the_fast_grid_agrees_with_sweep(small_country, us):
    reformed = accounts.reform(accounts.build_inputs(**small_country()), {"tax": 0.1}, start=2003)
    rates = {"interest_rate": [0.03, 0.08], "growth_rate": [0.0, 0.01, 0.02]}
    for inputs in (reformed, us):
        fast = accounts.sensitivity(inputs, **rates)
        slow = sweep(accounts.generational_accounts, inputs, **rates)
        assert fast.max_residual < 1e-10
        for name in fast:
            np.testing.assert_allclose(fast[name], slow[name], rtol=1e-9, atol=1e-10)


def test_sweep_marks_rates_with_no_answer(us):
    swept = sweep(accounts.generational_accounts, us, interest_rate=[0.005, 0.06])
    assert "must exceed" in swept.status[0].item() and swept.imbalance[1] == pytest.approx(0.2139)


@pytest.mark.parametrize("function", [accounts.generational_accounts, accounts.sensitivity])
@pytest.mark.parametrize(
    ("r", "g", "message"),
    [
        (0.02, 0.02, "must exceed growth_rate"),
        (0.01, 0.02, "present values are infinite"),
        (6, 0.0075, "did you mean 0.06"),
        (0.06, 0.75, "did you mean 0.0075"),
        (np.nan, 0, "finite"),
        ("0.06", 0, "expected one number"),
        ([], 0, "number"),
        ([0.05, 0.05], 0, "number"),
    ],
)
def test_bad_rates(us, function, r, g, message):
    with pytest.raises(InputError, match=message):
        function(us, r, g)


def test_inputs_and_results_survive_netcdf(us, tmp_path):
    reformed = accounts.relabel(us, "fica", 0.3)
    reformed.to_netcdf(tmp_path / "inputs.nc", engine="scipy")
    loaded = xr.load_dataset(tmp_path / "inputs.nc", engine="scipy")
    ours, theirs = (accounts.balancing_adjustment(i, "transfer") for i in (reformed, loaded))
    xr.testing.assert_allclose(ours, theirs)
    for result in (ours, accounts.generational_accounts(us), reformed):
        assert all(v.dtype != object for v in result.variables.values())
        assert all(v.attrs["long_name"] and v.attrs["units"] for v in result.values())
        result.to_netcdf(tmp_path / "result.nc", engine="scipy")


def test_a_rate_listed_twice_in_two_spellings(us):
    with pytest.raises(InputError, match="different numbers"):
        accounts.sensitivity(us, 0.06, [0, 0.0])
