"""The budget, the debt, and the tax rates that balance them. Amounts are detrended."""

from typing import NamedTuple

import numpy as np

from toolkit.world.economy import Economy
from toolkit.world.setting import Setting

Totals = dict[str, np.ndarray]
"""One region's aggregates by year, named as in a result."""

HIGHEST_CONSUMPTION_TAX, HIGHEST_WAGE_TAX, HIGHEST_PAYROLL_TAX = 19.0, 0.95, 0.95
"""Each takes 95% of what it falls on. A budget that needs more counts as beyond financing."""


class TaxRates(NamedTuple):
    """The three tax rates that adjust."""

    consumption_tax: np.ndarray
    wage_tax: np.ndarray
    payroll_tax: np.ndarray


def revenue_needed(s: Setting, t: Totals) -> np.ndarray:
    """What consumption and wage taxes must raise for a primary balance of zero."""
    spending = t["purchases"] + t["disability"] + s.policy["pension_subsidy"] * t["pensions"]
    corporate = t["corporate_tax"] - t["corporate_rebate"]
    return spending - t["energy_revenue"] - corporate - t["interest_tax"]


def debt_path(e: Economy, s: Setting, t: Totals, interest_rate: np.ndarray) -> np.ndarray:
    """Debt at the start of each year and of the one after: a fixed share of GDP, or borrowed.

    (1 + g) B' = (1 + r) B + the primary deficit, in years when both tax rates are set.

    Tying debt to one year's GDP moves taxes between neighboring years, which moves work and so
    GDP. Where taxes are very high, that loop makes the path zigzag without limit. `smooth_debt`
    breaks it, by tying debt to a three-year average.
    """
    gdp = np.append(t["gdp"], t["gdp"][-1])
    if s.smooth_debt:
        gdp[1:-1] = (gdp[:-2] + 2 * gdp[1:-1] + gdp[2:]) / 4
    debt = gdp * (s.region.debt if s.legacy is None else s.legacy.debt / gdp[0])
    raised = s.policy["consumption_tax"] * t["private_consumption"]
    raised += s.policy["wage_tax"] * t["earnings"] + t["progressive_tax"]
    deficit = revenue_needed(s, t) - raised
    for year in np.flatnonzero(np.isfinite(deficit)):
        owed = ((1 + interest_rate[year]) * debt[year] + deficit[year]) / (1 + e.growth)
        debt[year + 1 :] = owed * gdp[year + 1 :] / gdp[year + 1]
    return debt


def balancing_rates(e: Economy, s: Setting, t: Totals, interest_rate: np.ndarray) -> TaxRates:
    """The rates that would balance both budgets if nobody changed their behavior."""
    policy, consumption, earnings = s.policy, t["private_consumption"], t["earnings"]
    need = revenue_needed(s, t) + (1 + interest_rate) * t["debt"] - (1 + e.growth) * t["next_debt"]
    set_on_goods = policy["consumption_tax"] * consumption
    set_on_wages = policy["wage_tax"] * earnings + t["progressive_tax"]
    # The tax on interest counts toward the income tax's share, as the rates in Table 6 imply.
    shared = policy["consumption_tax_share"] * (need + t["interest_tax"])
    on_goods = np.where(np.isfinite(set_on_wages), need - set_on_wages, shared)
    on_goods = np.where(np.isfinite(set_on_goods), set_on_goods, on_goods)
    return TaxRates(
        on_goods / consumption,
        (need - on_goods - t["progressive_tax"]) / earnings,
        (1 - policy["pension_subsidy"]) * t["pensions"] / t["payroll_base"],
    )


def within_limits(rates: TaxRates) -> TaxRates:
    """The nearest rates at which work still pays and goods still have a price."""
    payroll = rates.payroll_tax.clip(0, HIGHEST_PAYROLL_TAX)
    return TaxRates(
        rates.consumption_tax.clip(-0.95, HIGHEST_CONSUMPTION_TAX),
        rates.wage_tax.clip(-5, HIGHEST_WAGE_TAX - payroll),
        payroll,
    )


def primary_surplus(t: Totals) -> np.ndarray:
    """All revenue less all spending other than interest, the pension fund included."""
    taxes = ("consumption_tax", "wage_tax", "payroll_tax", "interest_tax", "corporate_tax")
    outlays = ("purchases", "pensions", "disability", "corporate_rebate")
    return t["energy_revenue"] + sum(t[n] for n in taxes) - sum(t[n] for n in outlays)
