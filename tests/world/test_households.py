import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from toolkit import InputError, SolverError, demography, world

AGES = np.arange(21, 91)


def over_age(values):
    return xr.DataArray(np.asarray(values, float), {"age": AGES[: len(values)]})


def best_plan(e, weights, prices, goods_price, net_income, children, working):
    """Consumption, leisure and each child's consumption, by SLSQP on utility and the budget alone.

    Derivatives come from complex steps, so no first-order condition is written down here.
    """
    n, p, q = len(weights), 1 - 1 / e.leisure_elasticity, 1 - 1 / e.intertemporal_elasticity
    parent = children > 0

    def unpack(x):
        leisure, per_child = np.ones((2, *x.shape[:-1], n), x.dtype)
        x = x / scale
        leisure[..., working] = np.exp(x[..., n : n + working.sum()])
        per_child[..., parent] = np.exp(x[..., n + working.sum() :])
        return np.exp(x[..., :n]), leisure, per_child

    def disutility(x):
        c, leisure, per_child = unpack(x)
        own = (c**p + e.leisure_weight * leisure**p) ** (q / p)
        return np.log((own + children * per_child**q) @ weights)

    def slack(x):
        c, leisure, per_child = unpack(x)
        return (
            (net_income(leisure) - goods_price * (c + children * per_child)) @ prices / prices.sum()
        )

    def gradient(f):
        return lambda x: f(x + 1e-30j * np.eye(x.size)).imag * 1e30

    # Each unknown is scaled by its weight in the budget, or late ages would barely register.
    scale = np.sqrt(np.concatenate([prices, prices[working], (prices * children)[parent]]))
    scale /= np.sqrt(prices.sum())
    found = optimize.minimize(
        disutility,
        -0.5 * scale,
        jac=gradient(disutility),
        method="SLSQP",
        bounds=[(None, 0 if n <= i < n + working.sum() else None) for i in range(scale.size)],
        constraints={"type": "eq", "fun": slack, "jac": gradient(slack)},
        options={"ftol": 1e-17, "maxiter": 250},
    )
    return unpack(found.x)


@pytest.mark.parametrize(("gamma", "rho"), [(0.25, 0.4), (0.7, 0.3)])
def test_a_general_optimizer_agrees_at_the_leisure_corner_too(gamma, rho):
    e = world.Economy(intertemporal_elasticity=gamma, leisure_elasticity=rho)
    wage = np.where(AGES < 65, 2.0, 0) * np.where((AGES > 34) & (AGES < 42), 0.03, 1)
    survival = demography.survival("France", first_age=21, last_age=90)
    taxes = {"consumption_tax": 0.2, "wage_tax": 0.1, "progressivity": 0.3}
    plan = world.household_plan(over_age(wage), survival, 0.03, e, time_preference=0.01, **taxes)

    def net_income(leisure):
        y = wage * (1 - leisure)
        return 0.9 * y - 0.15 * y**2

    j = AGES - 21.0
    c, leisure, _ = best_plan(
        e, survival.values / 1.01**j, 1.03**-j, 1.2, net_income, 0 * j, wage > 0
    )
    assert (plan.leisure.sel(age=slice(35, 41)) == 1).all() and plan.leisure.sel(age=34) < 0.9
    np.testing.assert_allclose(plan.consumption, c, atol=1e-6, rtol=0)
    np.testing.assert_allclose(plan.leisure, leisure, atol=1e-6, rtol=0)


@pytest.mark.parametrize(
    ("region", "skill", "born"), [("US", "low", 2000), ("Russia", "high", 1975)]
)
def test_a_cohort_of_the_solved_world_cannot_do_better(base, region, skill, born):
    ages = AGES[born + AGES >= 2013]
    along = {"age": xr.DataArray(ages), "year": xr.DataArray(born + ages)}
    life = world.life_cycles(base.sel(region=[region])).sel(region=region, skill=skill).sel(along)
    told = base.sel(region=region, skill=skill, cohort=born).sel(along)
    h, j = told.time_endowment.item(), ages - 20
    working = ages < told.retirement_age.item()
    profile = np.exp(0.033 * j - 0.00067 * j**2) / np.exp(0.033 - 0.00067) * 1.01 ** (j - 1)
    pay = told.wage.values * told.productivity.item() * profile
    gross = (1 + told.interest_rate * (1 - told.interest_tax_rate)).values
    lump = (life.pension + life.disability + life.rebate + gross * life.inheritance).values / h
    lump[0] += gross[0] * life.assets[0].item() / h
    rate, phi = (told.wage_tax_rate + told.payroll_tax_rate).values, told.progressivity.values

    def net_income(leisure):
        y = pay * (1 - leisure)
        return y - rate * y - phi * y**2 / 2 + lump

    weights = np.cumprod(life.survival.values / (1 + world.region(region).time_preference))
    goods_price, children = 1 + told.consumption_tax_rate.values, life.children.values
    c, leisure, per_child = best_plan(
        world.Economy(), weights, 1 / gross.cumprod(), goods_price, net_income, children, working
    )
    np.testing.assert_allclose(life.consumption / h, c, atol=1e-6, rtol=0)
    np.testing.assert_allclose(life.leisure, leisure, atol=1e-6, rtol=0)
    np.testing.assert_allclose(life.child_consumption / h, children * per_child, atol=1e-6, rtol=0)


@given(
    st.lists(st.floats(0, 8), min_size=1, max_size=70),
    st.floats(-0.02, 0.1),
    st.floats(0.15, 0.75),
    st.floats(0.25, 0.9),
    st.floats(0, 0.6),
    st.floats(0.1, 20),
)
def test_any_plan_spends_exactly_what_it_has(wage, r, gamma, rho, phi, wealth):
    e = world.Economy(regions="US", intertemporal_elasticity=gamma, leisure_elasticity=rho)
    plan = world.household_plan(
        over_age(wage), None, r, e, progressivity=phi, initial_assets=wealth
    )
    y = plan.earnings.values
    closing = (1 + r) * plan.assets.values + y - phi * y**2 / 2 - plan.consumption.values
    np.testing.assert_allclose(closing, np.append(plan.assets[1:], 0), atol=1e-7)
    assert ((plan.leisure > 0) & (plan.leisure <= 1)).all() and (phi * y <= 1).all()


def test_debts_beyond_all_earnings():
    with pytest.raises(SolverError, match="No consumption is affordable"):
        world.household_plan(over_age([1, 1]), None, 0.0, initial_assets=-2.5)
    # Earnings after this tax peak at 0.5 a year, however high the wage.
    with pytest.raises(SolverError, match="No consumption is affordable"):
        world.household_plan(over_age([9, 9]), None, 0.0, progressivity=1, initial_assets=-1.1)


def test_a_wage_in_dollars_is_not_mistaken_for_debt():
    wage = over_age(np.where(AGES < 65, 5e4, 0))
    with pytest.raises(SolverError, match="marginal tax passes 100% at earnings of 3.33"):
        world.household_plan(wage, None, 0.04, progressivity=0.3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wage": over_age([1, -1])}, "negative"),
        ({"wage": over_age([1, np.nan])}, "nan at age 22"),
        ({"wage": over_age([1, 1, 1])[::2]}, "every single age"),
        ({"survival": over_age([1, 1, 1])}, "must match"),
        ({"interest_rate": 5}, "did you mean 0.05"),
        ({"economy": "US"}, "Economy"),
    ],
)
def test_bad_input(change, message):
    arguments = {"wage": over_age([1, 1]), "survival": None, "interest_rate": 0.03}
    with pytest.raises(InputError, match=message):
        world.household_plan(**arguments | change)
