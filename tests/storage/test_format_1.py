"""Files saved in format 1. Every later release must open them: never regenerate them."""

from pathlib import Path

import numpy as np
import pytest

from toolkit import accounts, compare, fiscal_var, growth, lifecycle, load, pensions, save, world

SAVED = Path(__file__).parent / "format_1"


def saved(name):
    return load(SAVED / f"{name}.nc")


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.nc")), ids=lambda path: path.stem)
def test_each_file_opens_with_its_units_and_saves_again(path, tmp_path, assert_same):
    result = load(path)
    variables = result.data_vars.values() if hasattr(result, "data_vars") else [result]
    assert all(variable.attrs["units"] and variable.attrs["long_name"] for variable in variables)
    save(result, tmp_path / "again.nc")
    assert_same(load(tmp_path / "again.nc"), result)


def test_pensions():
    state, grid = saved("pensions"), saved("sweep")
    assert state.attrs["contribution_rate"] is None and state.attrs["income_tax"] == 0.44
    assert grid.contribution_rate.values.tolist() == [None, 0.01]
    assert grid.capital[1, 1] == pytest.approx(10.887331) and grid.status.values[0, 0].startswith(
        "No steady"
    )
    assert pensions.consumption_equivalent(grid, state).everyone[1, 0] == pytest.approx(
        0, abs=1e-12
    )


def test_survival():
    assert lifecycle.contingent_prices(saved("survival"), 0.03).sum() == pytest.approx(
        15.5, abs=0.05
    )


def test_growth():
    france = saved("growth")
    assert france.attrs["country"] == "France" and len(france.attrs["transfer_weights"]) == 8
    later = growth.reform(france, start=2030, retirement_age=63)
    assert (
        later.wage_tax.sel(year=2050)
        < france.wage_tax.sel(year=2050)
        == pytest.approx(0.65, abs=0.01)
    )


def test_accounts():
    result = saved("accounts")
    assert result.imbalance == pytest.approx(0.2139)
    assert result.account.dims == accounts.generational_accounts(accounts.us_1989()).account.dims


def test_fiscal_var():
    fresh = fiscal_var.estimate(fiscal_var.us_data(), "1980Q1", "2006Q2")
    old, new = (
        fiscal_var.impulse_responses(fit, draws=0).response for fit in (saved("fiscal_var"), fresh)
    )
    np.testing.assert_allclose(old, new, atol=1e-6)


def test_world():
    base = saved("world")
    np.testing.assert_allclose(
        world.scenario(world.Reform(region="US"), base).gdp, base.gdp, rtol=1e-6
    )
    assert compare.generational_accounts(base).attrs["max_residual"] < 1e-6
