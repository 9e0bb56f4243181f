import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from toolkit import InputError, SolverError, accounts, sweep

seeds, growth, spread = st.integers(0, 999), st.floats(-0.02, 0.04), st.floats(0.01, 0.1)


@settings(max_examples=25)
@given(seeds, growth, spread, st.floats(0.05, 1), st.integers(1, 7))
def test_relabeling_moves_the_deficit_and_no_account(small_country, seed, g, excess, share, age):
    inputs = accounts.reform(accounts.build_inputs(**small_country(seed)), {"tax": 0.1}, start=2015)
    relabeled = accounts.relabel(inputs, "wage_tax", share, g + excess, g, repay_age=age)
    before, after = (accounts.generational_accounts(i, g + excess, g) for i in (inputs, relabeled))
    for name in ("account", "cohort_account", "future_account", "fiscal_gap"):
        assert abs(after[name] - before[name]).max() < 1e-9
    young = (inputs.profile.loc["wage_tax"] * inputs.population[0]).sel(age=slice(age - 1)).sum()
    assert after.primary_deficit[0] - before.primary_deficit[0] == pytest.approx(
        share * young / 1e6
    )


@settings(max_examples=15)
@given(seeds, st.sampled_from(["tax", ["wage_tax", "pension"]]), st.integers(2000, 2003))
def test_the_adjustment_removes_the_imbalance(small_country, seed, items, start):
    inputs = accounts.build_inputs(**small_country(seed))
    fix = accounts.balancing_adjustment(inputs, items, start=start)
    after = accounts.generational_accounts(accounts.reform(inputs, fix.change, start=start))
    assert abs(after.imbalance) < 1e-10 and fix.max_residual < 1e-10
    np.testing.assert_allclose(after.future_account, after.account.sel(age=0))


@pytest.mark.parametrize(
    "items", ["labor_income_tax", "capital_income_tax", "oasdi", "consumption"]
)
def test_the_adjustment_is_the_gap_over_the_value_of_the_item(us, items):
    before = accounts.generational_accounts(us)
    total = before.total.sel(item=items.replace("consumption", "common_consumption")).values
    total = np.append(total, total[-1] * 1.0075 ** np.arange(1, 800))
    value = total[11:] @ 1.06 ** -np.arange(11.0, len(total))
    fix = accounts.balancing_adjustment(us, items, start=2000, target="fiscal_gap")
    assert fix.adjustment == pytest.approx(before.fiscal_gap.item() / value)
    assert abs(fix.fiscal_gap) < 1e-8
    assert abs(accounts.balancing_adjustment(us, items).imbalance) < 1e-10


def test_the_burdens_add_up_to_the_gap_that_is_closed(us):
    fix = accounts.balancing_adjustment(us, ["excise", "hi"], start=2010, target="fiscal_gap")
    t = np.arange(1, 800)
    unborn = fix.burden.sel(cohort=slice(1990, None)).values.take(t - 1, axis=1, mode="clip")
    paid = us.population.values[0, :, 0] @ unborn @ (1.0075 / 1.06) ** t / 1e6
    assert paid + fix.living_burden == pytest.approx(
        accounts.generational_accounts(us).fiscal_gap.item()
    )


def test_waiting_makes_the_adjustment_larger(us):
    starts = [1989, 2010, 2030]
    swept = sweep(accounts.balancing_adjustment, us, items="tax", start=starts, target="fiscal_gap")
    assert (swept.adjustment.diff("start") > 0).all() and swept.adjustment[0] > 0


def test_a_reform_reaches_only_whom_and_when_it_says(us):
    when = {"start": 2000, "end": 2009, "phase_in": 4}
    reformed = accounts.reform(
        us, {"hi": -0.2}, **when, ages=(70, 79), born=(1925, None), sex="male"
    )
    factor = reformed.reform_factor
    np.testing.assert_allclose(
        factor.loc["hi", 1999:2004, "male", 72], [1, 0.95, 0.9, 0.85, 0.8, 0.8]
    )
    reached = {(t, a) for t in range(2000, 2010) for a in range(70, 80) if t - a >= 1925}
    assert (factor != 1).sum() == len(reached)
    burden = accounts.who_pays(reformed, us).burden
    assert set(burden.cohort.values[burden.loc["male"] > 1e-12]) == {t - a for t, a in reached}
    assert abs(burden.loc["female"]).max() < 1e-12 and "reform_factor" not in us


def test_a_late_temporary_reform_does_not_last_forever(us):
    reformed = accounts.reform(us, {"consumption": 1}, start=2100, end=2100)
    before, after = (accounts.generational_accounts(i, 0.02, 0) for i in (us, reformed))
    once = before.total.loc["common_consumption", 2080] / 1.02**111
    assert after.fiscal_gap - before.fiscal_gap == pytest.approx(once.item())


def test_abolishing_an_item_removes_its_part_of_each_account(us):
    part = accounts.generational_accounts(us).account_by_item.loc["oasdi"]
    halved_twice = accounts.reform(accounts.reform(us, {"oasdi": -0.5}), {"oasdi": -0.5})
    for reformed, share in ((accounts.reform(us, {"oasdi": -1}), 1), (halved_twice, 0.75)):
        burden = accounts.who_pays(reformed, us).burden.sel(cohort=1989 - part.age)
        np.testing.assert_allclose(burden, -share * part, atol=1e-10)


def test_no_function_changes_its_inputs(us):
    reformed = accounts.reform(us, {"tax": 0.1})
    copy = reformed.copy(deep=True)
    accounts.relabel(reformed, "fica", 0.5)
    accounts.balancing_adjustment(reformed, "tax")
    accounts.correct_capital_tax(reformed, "excise", 100)
    xr.testing.assert_identical(reformed, copy)
    us.profile[:] = 0
    assert accounts.us_1989().profile.any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda i: accounts.reform(i, {"oasd": -0.1}), "Did you mean 'oasdi'"),
        (lambda i: accounts.reform(i, {"oasdi": -10}), "did you mean -0.1"),
        (lambda i: accounts.reform(i, {"fica": 5}), "did you mean 0.05"),
        (lambda i: accounts.reform(i, "fica"), "dict by item name"),
        (lambda i: accounts.reform(i, {"fica": 0.1}, start=1980), "start=1980"),
        (lambda i: accounts.reform(i, {"fica": 0.1}, start=2000, end=1995), "end=1995"),
        (lambda i: accounts.reform(i, {"fica": 0.1}, ages=(70, 60)), "ages.1.=60"),
        (lambda i: accounts.reform(i, {"fica": 0.1}, ages=65), "first, last"),
        (lambda i: accounts.reform(i, {"fica": 0.1}, sex="men"), "Unknown sex"),
        (lambda i: accounts.reform(i, {"fica": 0.1}, ages=(0, 5), born=(None, 1950)), "nobody"),
        (lambda i: accounts.relabel(i, "oasdi", 0.5), "Unknown tax"),
        (lambda i: accounts.relabel(i, "fica", 50), "did you mean 0.5"),
        (lambda i: accounts.balancing_adjustment(i, []), "empty"),
        (lambda i: accounts.balancing_adjustment(i, "tax", target="gap"), "Unknown target"),
        (lambda i: accounts.who_pays(accounts.us_rebenchmarked(), i), "base year: 2017 and 1989"),
    ],
)
def test_bad_reforms(us, call, message):
    with pytest.raises(InputError, match=message):
        call(us)


def test_a_lever_that_is_too_short(us):
    with pytest.raises(SolverError, match="at most be abolished"):
        accounts.balancing_adjustment(us, "food_stamps")
    with pytest.raises(SolverError, match="does not move"):
        accounts.balancing_adjustment(us, "fica", start=2085)
