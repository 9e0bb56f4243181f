import numpy as np
import pytest
import xarray as xr

from toolkit import InputError, compare, growth, load, save, sweep, world
from toolkit.accounts import cohort_values

MEANS = ["living", "future", "unfinished", "other_revenue", "terminal_debt"]


def growth_books(path):
    """The government's side, from the model's own totals."""
    scale = path.productivity * path.cohort_size
    return {
        "rate": path.interest_rate.values,
        "net_rate": (path.interest_rate * (1 - path.capital_tax)).values,
        "purchases": (scale * path.public_purchases).values,
        "debt": (scale * path.debt).values,
        "next_debt": (scale * path.debt_ratio * path.output).values,
        "corporate": np.zeros(path.year.size),
        "energy": np.zeros(path.year.size),
        "survival": path.survival_rate.values,
    }


def world_books(path, region):
    own = path.sel(region=region)
    return {
        "rate": own.interest_rate.values,
        "net_rate": (own.interest_rate * (1 - own.interest_tax_rate)).values,
        "purchases": own.purchases.values,
        "debt": own.debt.values,
        "next_debt": own.next_debt.values,
        "corporate": (own.corporate_tax - own.corporate_rebate).values,
        "energy": own.energy_revenue.values,
        "survival": world.life_cycles(path.sel(region=[region])).survival.values[0, 0],
    }


def shortfall(found, books, now=0, slip=None):
    """The lifetime budget's gap over its purchases, cohort by cohort, with one `slip` if asked."""
    periods, ages = found.year.size, found.age.size
    people, tax, account = (
        found[name].values.reshape(-1, periods, ages)
        for name in ("population", "net_tax", "account")
    )
    growth_of_a_good = np.cumprod(1 + books["rate"])
    price = growth_of_a_good[now] / growth_of_a_good
    if slip == "after-tax discounting":
        account = cohort_values(tax, people, 1 / np.cumprod(1 + books["net_rate"]))
    if slip == "no migrants":
        natives = np.ones((periods, ages))
        for t in range(1, periods):
            natives[t, 1:] = natives[t - 1, :-1] * books["survival"][t, 1:]
        account = cohort_values(tax, natives, price)
    paid = 0
    for t, a in [(now, a) for a in range(ages)] + [(t, 0) for t in range(now + 1, periods)]:
        if t + ages - a <= periods:
            paid += price[t] * people[:, t, a] @ account[:, t, a]
        elif slip != "no unfinished lives":
            k = np.arange(periods - t)
            paid += (people * tax)[:, t + k, a + k].sum(axis=0) @ price[t + k]
    for revenue in ("corporate", "energy"):
        paid += (slip != f"no {revenue}") * price[now:] @ books[revenue][now:]
    paid += (slip != "no terminal debt") * price[-1] * books["next_debt"][-1]
    purchases = price[now:] @ books["purchases"][now:]
    return abs(purchases + (1 + books["rate"][now]) * books["debt"][now] - paid) / purchases


@pytest.mark.parametrize("rate", [None, 0.045])
@pytest.mark.parametrize("closure", ["wage_tax", "consumption_tax", "pension", "transfer_scale"])
def test_growth_accounts_pay_the_bills_under_every_closure(closure, rate):
    paths = growth.constant_paths(wage_tax=0.25, migration_rate=0.03, cohort_growth=0.95)
    base = growth.transition(growth.Economy(), paths, closure=closure, world_interest_rate=rate)
    path = growth.reform(base, start=1950, announced=1930, debt_ratio=0.07, retirement_age=64)
    for now in (0, 4, 5, 33):
        found = compare.generational_accounts(path, base_year=path.year[now])
        assert shortfall(found, growth_books(path), now) < 1e-9
        means = sum(found[name] for name in MEANS)
        assert abs(means / (found.purchases + found.initial_debt) - 1) < 1e-9


@pytest.mark.parametrize(
    "slip", ["after-tax discounting", "no migrants", "no unfinished lives", "no terminal debt"]
)
def test_the_growth_constraint_can_fail(france, slip):
    path = france.sel(year=slice(2000, 2120))
    found, books = compare.generational_accounts(path), growth_books(path)
    assert shortfall(found, books) < 1e-10
    assert shortfall(found, books, slip=slip) > 1e-4


@pytest.mark.parametrize("region", ["US", "Russia"])
def test_world_accounts_pay_the_bills(two_regions, borrowing, region):
    for path, now in [(two_regions, 0), (borrowing, 0), (borrowing, 5)]:
        found = compare.generational_accounts(path, 2013 + now).sel(region=region)
        assert shortfall(found, world_books(path, region), now) < 1e-6
        means = sum(found[name] for name in MEANS)
        assert abs(means / (found.purchases + found.initial_debt) - 1) < 1e-6
        assert found.max_residual < 1e-6


def test_the_world_constraint_can_fail(borrowing):
    found = compare.generational_accounts(borrowing).sel(region="Russia")
    books = world_books(borrowing, "Russia")
    slips = ["no migrants", "no corporate", "no energy", "no unfinished lives", "no terminal debt"]
    for slip in slips:
        assert shortfall(found, books, slip=slip) > 1e-4, slip
    found = compare.generational_accounts(borrowing).sel(region="US")
    assert shortfall(found, world_books(borrowing, "US"), slip="after-tax discounting") > 1e-4


def test_what_is_left_at_the_end_vanishes_on_a_long_path():
    path = growth.transition(growth.Economy(), growth.constant_paths(2000, 3000))
    found = compare.generational_accounts(path)
    assert abs((found.living + found.future) / (found.purchases + found.initial_debt) - 1) < 1e-9


def test_a_steady_state_account_is_the_textbook_sum():
    path = growth.transition(growth.Economy(), growth.constant_paths())
    v, found = path.isel(year=0), compare.generational_accounts(path)
    prices = v.survival.values * (1.2 / (1 + v.interest_rate.item())) ** np.arange(8)
    paid = v.wage_tax_paid + v.consumption_tax_paid + v.capital_tax_paid
    received = v.pension_received + v.transfer_received + v.subsidy_received
    newborn = prices @ (paid - received).values
    np.testing.assert_allclose(found.account[:30, 0], newborn * 1.2 ** np.arange(30))
    assert found.account[30:, 0].isnull().all()
    pension = found.account_by_item.sel(item="pension")[0, 0]
    assert pension == pytest.approx(-prices @ v.pension_received.values)


def test_the_deficit_is_the_rise_in_debt(france, borrowing):
    debt = growth_books(france)["debt"]
    np.testing.assert_allclose(compare.generational_accounts(france).deficit[:-1], np.diff(debt))
    found = compare.generational_accounts(borrowing)
    assert abs((found.deficit - borrowing.next_debt + borrowing.debt) / found.gdp).max() < 1e-6
    assert abs((found.primary_deficit + borrowing.primary_surplus) / found.gdp).max() < 1e-6


def test_saved_paths_work_and_results_can_be_saved(france, two_regions, tmp_path):
    for path in (france, two_regions):
        save(path, tmp_path / "path.nc")
        found = compare.generational_accounts(load(tmp_path / "path.nc"))
        xr.testing.assert_allclose(found, compare.generational_accounts(path))
        assert all({"long_name", "units"} <= set(v.attrs) for v in found.variables.values())
        save(found, tmp_path / "accounts.nc")
        xr.testing.assert_identical(load(tmp_path / "accounts.nc"), found)


def test_the_base_year_can_be_swept(france):
    swept = sweep(compare.generational_accounts, france, base_year=[2000, 2020])
    assert swept.living.sel(base_year=2020) == compare.generational_accounts(france, 2020).living


def test_a_point_of_a_sweep_has_the_accounts_of_the_same_path_solved_alone(france, two_regions):
    for point, alone in [
        (
            sweep(growth.reform, france, start=2030, capital_tax=[0.1, 0.3]).sel(capital_tax=0.1),
            growth.reform(france, start=2030, capital_tax=0.1),
        ),
        (
            sweep(world.scenario, world.Reform(), base=two_regions, corporate_tax=[0.1]).squeeze(),
            world.scenario(world.Reform(corporate_tax=0.1), two_regions),
        ),
    ]:
        xr.testing.assert_allclose(*map(compare.generational_accounts, (point, alone)))


def test_the_order_of_dimensions_does_not_matter(france, two_regions):
    for path in (france, two_regions):
        turned = path.transpose(*reversed(list(path.dims)))
        xr.testing.assert_allclose(*map(compare.generational_accounts, (turned, path)))


@pytest.mark.parametrize("year", [2015, 1700, "2020", np.nan, 2020.5, True])
def test_a_bad_base_year_is_refused(france, year):
    with pytest.raises(InputError, match="base_year"):
        compare.generational_accounts(france, year)


def test_what_is_not_a_solved_path_is_refused(france, two_regions):
    paths = growth.constant_paths()
    for wrong in [
        None,
        "France",
        xr.Dataset(),
        paths,
        growth.steady_state(growth.Economy(), paths),
        france.wage_tax,
        france.sel(year=2020),
        france.isel(year=slice(None, None, 2)),
        france.isel(year=[3]),
        france.isel(age=slice(None, None, -1)),
        france.isel(age=slice(0, 7)),
        france.expand_dims(draw=2),
        france.drop_vars("debt"),
        france.where(france.year != 2020),
        france.assign(productivity=france.productivity * np.inf),
        france.assign(pension_received=0.8 * france.pension_received),
        world.demographics(),
        world.life_cycles(two_regions),
        two_regions.sel(region="US"),
        two_regions.sel(region=[]),
        two_regions.sel(region=["US", "US"]),
        two_regions.sel(skill="low"),
        two_regions.sel(year=slice(2013, 2100)),
        two_regions.drop_vars("debt"),
        two_regions.drop_vars("population"),
        two_regions.assign(purchases=1.1 * two_regions.purchases),
        two_regions.assign(wage=two_regions.wage * np.nan),
    ]:
        with pytest.raises(InputError, match="result"):
            compare.generational_accounts(wrong)
