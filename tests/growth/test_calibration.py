import numpy as np
import pytest
import xarray as xr
from statsmodels.regression.linear_model import OLS

from toolkit import InputError, SolverError, growth

TARGETS = ["gdp_growth", "education", "pension_share", "transfer_share"]
FREED = ["productivity_growth", "education_subsidy", "pension", "transfer_scale"]


@pytest.mark.parametrize("first_year", [1890, 1900])
@pytest.mark.parametrize("world", [None, 0.05])
def test_backsolving_recovers_known_paths_from_flat_guesses(economy, paths, first_year, world):
    projected = 1.2 + 0.384 ** ((paths.year - 2000) / 10) * (1.12 - 1.2)
    paths["productivity_growth"] = paths.productivity_growth.where(paths.year <= 2000, projected)
    truth = growth.transition(economy, paths, world_interest_rate=world)
    wrong = 1 if first_year == 1900 else 1.1
    flat = paths.assign({name: wrong * paths[name].values[0] for name in FREED})
    targets = truth[TARGETS].sel(year=slice(first_year, 2000))
    found = growth.backsolve(economy, flat, targets, world_interest_rate=world)
    xr.testing.assert_allclose(found, truth, rtol=1e-10, atol=1e-10)


def test_one_target_leaves_the_other_years_and_paths_as_given(economy, paths):
    target = xr.Dataset({"education": ("year", [0.3, np.nan])}, {"year": [1960, 1970]})
    found = growth.backsolve(economy, paths, target, hold=False)
    assert found.education.sel(year=1960) == pytest.approx(0.3)
    assert found.education_subsidy.sel(year=1960) < 0
    others = growth.check_paths(found).drop_vars("wage_tax").drop_sel(year=1960)
    xr.testing.assert_allclose(others, paths.drop_sel(year=1960), atol=1e-12)


@pytest.mark.parametrize(
    ("name", "year", "value", "message"),
    [
        ("education", 1960, 1.0, "cannot identify"),
        ("gdp_growth", 1960, 0.02, "factor"),
        ("pension_share", 1960, np.inf, "share"),
        ("pension_share", 1965, 0.1, "1965"),
        ("pension_share", 1960, np.nan, "must hold numbers"),
        ("pension_shares", 1960, 0.1, "Did you mean"),
    ],
)
def test_bad_targets(economy, paths, name, year, value, message):
    with pytest.raises(InputError, match=message):
        growth.backsolve(economy, paths, xr.Dataset({name: ("year", [value])}, {"year": [year]}))


@pytest.mark.parametrize("year", [1890, 1960])
def test_an_unaffordable_target(economy, paths, year):
    targets = xr.Dataset({"pension_share": ("year", [0.99])}, {"year": [year]})
    with pytest.raises(SolverError):
        growth.backsolve(economy, paths, targets, hold=False)


def test_the_productivity_process_is_a_regression(base):
    g = base.productivity_growth.sel(year=slice(1900, 2000)).values
    fit = OLS(g[1:], np.column_stack([np.ones(10), g[:-1]])).fit()
    ours = growth.productivity_process(base)
    assert ours.growth_persistence == pytest.approx(fit.params[1])
    assert ours.trend_growth == pytest.approx(fit.params[0] / (1 - fit.params[1]))
    assert ours.persistence_error == pytest.approx(fit.bse[1])
    exact = growth.productivity_process([base, base], 2000, 2100, trend_growth=1.2)
    assert exact.growth_persistence == pytest.approx(0.384, abs=1e-4)


@pytest.mark.parametrize(("end", "message"), [(1910, "too few"), (1940, "never varies")])
def test_a_process_that_cannot_be_estimated(base, end, message):
    with pytest.raises(InputError, match=message):
        growth.productivity_process(base, 1900, end)


def test_the_sources_of_growth_add_up_and_vanish_in_a_steady_state(base):
    parts = growth.decompose(base).contribution
    np.testing.assert_allclose(parts.sum("source"), np.diff(np.log(base.gdp_per_head)) / 10)
    np.testing.assert_allclose(parts.sel(year=2250), [np.log(1.2) / 10, 0, 0, 0, 0], atol=1e-5)
