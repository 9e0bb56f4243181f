"""One household at given prices, solved by the routine that the whole world model uses."""

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.errors import InputError, SolverError
from toolkit.lifecycle.prices import ANNUAL_RATE, same_ages
from toolkit.results import labeled
from toolkit.world import households
from toolkit.world.economy import Economy

LABELS = {
    "age": ("Age", "years"),
    "consumption": ("Consumption, before tax", "goods a year"),
    "leisure": ("Leisure", "share of the time endowment"),
    "earnings": ("Earnings, before tax", "goods a year"),
    "assets": ("Assets at the start of the year", "goods"),
    "utility": ("Expected lifetime utility", "utils"),
}


def household_plan(
    wage: xr.DataArray,
    survival: xr.DataArray | None,
    interest_rate: float,
    economy: Economy | None = None,
    *,
    time_preference: float = 0.0,
    consumption_tax: float = 0.0,
    wage_tax: float = 0.0,
    progressivity: float = 0.0,
    initial_assets: float = 0.0,
) -> xr.Dataset:
    """The best consumption and leisure for someone without children, annuities or a pension.

        A' = (1 + r) A + y - tau^w y - progressivity y^2 / 2 - (1 + tau^c) c
        y = wage (1 - leisure)

    `wage` is the pay for a whole year's time at each age, and 0 in retirement. `survival=None`
    means that life is certain. The two elasticities and the weight of leisure are `economy`'s.
    """
    e = Economy() if economy is None else validation.instance("economy", economy, Economy)
    wage, survival = same_ages("wage", wage, survival)
    given = {
        "interest_rate": validation.number("interest_rate", interest_rate, *ANNUAL_RATE),
        "time_preference": validation.number("time_preference", time_preference, *ANNUAL_RATE),
        "consumption_tax": validation.number("consumption_tax", consumption_tax, 0, 1),
        "wage_tax": validation.number("wage_tax", wage_tax, -0.5, 0.95),
        "progressivity": validation.number("progressivity", progressivity, 0, 1),
        "initial_assets": validation.number("initial_assets", initial_assets),
    }
    r, rho, on_goods, on_wages, progressivity, wealth = given.values()
    if wage.size > 121 or (np.diff(wage.age) != 1).any():
        raise InputError("wage must be given at every single age, for at most 121 ages.")
    if (wage < 0).any() or (survival <= 0).any():
        raise InputError("wage cannot be negative, and survival must stay above 0.")

    j = np.arange(wage.size)[:, None]
    weights, discount = survival.values[:, None] / (1 + rho) ** j, (1 + r) ** -j.astype(float)
    windfall = (1 + r) * wealth * (j == 0)[None]
    life = households.Life(
        tilt=e.intertemporal_elasticity * np.log(weights / discount),
        discount=discount,
        goods_price=np.full(j.shape, 1 + on_goods),
        pay=wage.values[None, :, None],
        taxes=households.Taxes(on_wages, progressivity, 0.0, 0.0, np.inf),
        children=0 * discount,
        windfall=windfall,
        retired=0 * discount,
        accrual=np.zeros(1),
        past_earnings=np.zeros((1, 1)),
    )
    with np.errstate(all="ignore"):
        plan = households.choose(e, life, last_step=1e-7)
        budget = households.budget(life, plan, np.full(j.shape, 1 + r))
        unpaid = abs(budget.assets[0, 0, 0]) / (discount * plan.consumption).sum()
        residual = np.max([unpaid, households.labor_gap(e, life, plan)])
    if not residual < 1e-6:
        raise SolverError(_why_no_plan(life))
    budget.assets[0, 0, 0] = wealth
    by_age = {
        "consumption": plan.consumption,
        "leisure": plan.leisure,
        "earnings": budget.earnings,
        "assets": budget.assets,
    }
    utility = (weights * households.felicity(e, plan.consumption, plan.leisure, 0, 1.0)).sum()
    tastes = ("intertemporal_elasticity", "leisure_elasticity", "leisure_weight")
    return labeled(
        {name: ("age", values.ravel()) for name, values in by_age.items()} | {"utility": utility},
        LABELS,
        coords={"age": wage.age.values},
        attrs=given | {name: getattr(e, name) for name in tastes},
        max_residual=residual,
    )


def _why_no_plan(life: households.Life) -> str:
    """Debts, unless the search was lost among hours so long that they lower net earnings."""
    taxes = life.taxes
    peak = (1 - taxes.wage_tax) / taxes.progressivity if taxes.progressivity else np.inf
    most = np.minimum(life.pay, peak)
    means = (life.discount * (life.windfall + most - taxes.on_income(most))).sum()
    if means > 0 and life.pay.max() > peak:
        return (
            f"No plan was found: the marginal tax passes 100% at earnings of {peak:.3g}, and the "
            f"wage reaches {life.pay.max():.3g}. Lower progressivity, which is per good, or "
            "measure the wage in larger units."
        )
    return (
        "No consumption is affordable: debts take all that this household can earn after "
        "tax. Raise the wage or initial_assets."
    )
