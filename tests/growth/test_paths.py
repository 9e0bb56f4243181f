import numpy as np
import pytest
import xarray as xr

from toolkit import InputError, growth

FAULTS = {
    "expected xarray": lambda p: dict(p),
    "lacks pension": lambda p: p.drop_vars("pension"),
    "Did you mean 'pension'": lambda p: p.assign(pensions=0.1),
    "pension is nan in 2000": lambda p: p.assign(pension=p.pension.where(p.year != 2000)),
    "transfer_scale is inf": lambda p: p.assign(transfer_scale=np.inf),
    "must hold numbers": lambda p: p.assign(pension="high"),
    "rise by decades": lambda p: p.isel(year=slice(None, None, -1)),
    "at least one more": lambda p: p.isel(year=[0]),
    "whole numbers": lambda p: p.assign_coords(year=p.year.astype(str)),
    "coordinate 'year'": lambda p: p.rename(year="t"),
    "age = 15, 25": lambda p: p.assign_coords(age=np.arange(8)),
    "pension runs over": lambda p: p.assign(pension=p.survival_rate),
    "survival_rate runs over": lambda p: p.assign(survival_rate=p.participation),
    "at age 15: it must be 1": lambda p: p.assign(survival_rate=p.survival_rate * 0.99),
    "at age 15: it must be 0": lambda p: p.assign(migration_rate=p.migration_rate + 0.01),
    "survival_rate is 0 in 1890 at age 85": lambda p: p.assign(
        survival_rate=p.survival_rate * (p.age < 85)
    ),
    "1.2 means growth of 20%": lambda p: p.assign(productivity_growth=p.productivity_growth - 1),
    "60% of annual GDP is 0.06": lambda p: p.assign(debt_ratio=0.6),
    "capital_tax is 24": lambda p: p.assign(capital_tax=24),
}


@pytest.mark.parametrize("message", FAULTS)
def test_each_fault_is_named(economy, paths, message):
    for function in (growth.check_paths, lambda p: growth.transition(economy, p)):
        with pytest.raises(InputError, match=message):
            function(FAULTS[message](paths))


def test_other_layouts_mean_the_same(paths):
    clean = growth.check_paths(paths)
    xr.testing.assert_identical(growth.check_paths(paths.transpose("age", "year")), clean)
    xr.testing.assert_identical(
        growth.check_paths(paths.assign_coords(year=paths.year * 1.0)), clean
    )
    flat = growth.constant_paths()
    constants = flat.isel(year=0, drop=True).assign_coords(year=flat.year)
    xr.testing.assert_identical(growth.check_paths(constants), flat)


def test_a_result_carries_its_paths_and_leaves_the_original_alone(economy, paths):
    original = paths.copy(deep=True)
    result = growth.transition(economy, paths)
    xr.testing.assert_allclose(growth.check_paths(result).drop_vars("wage_tax"), paths)
    result.pension.values[:] = 0
    xr.testing.assert_identical(paths, original)


def test_a_solved_variable_edited_into_a_result_is_not_an_input(economy, base):
    with pytest.raises(InputError, match="Did you mean 'pension'"):
        growth.transition(economy, base.assign(pensions=0.1))


@pytest.mark.parametrize(
    "values", [{"last_year": 1905}, {"survival_rate": [1, 0.9]}, {"pension": "0.1"}, {"debt": 0.1}]
)
def test_bad_constant_paths(values):
    with pytest.raises(InputError):
        growth.constant_paths(**values)


def test_another_closure_needs_a_wage_tax(economy, paths):
    with pytest.raises(InputError, match="assign"):
        growth.transition(economy, paths, closure="pension")
