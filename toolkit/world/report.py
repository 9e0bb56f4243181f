"""From the solver's detrended arrays to a labeled result in levels, with its equations checked."""

from typing import Any

import numpy as np
import xarray as xr

from toolkit.errors import SolverError
from toolkit.results import labeled
from toolkit.world import firms, government, households, markets, projections, timeline
from toolkit.world.economy import Economy
from toolkit.world.equilibrium import Solution
from toolkit.world.government import Totals
from toolkit.world.labels import LABELS, PERSONAL, STOCK, TOTAL
from toolkit.world.markets import Outcome, Terms, add_up
from toolkit.world.setting import Setting
from toolkit.world.timeline import ADULT, FIRST_YEAR, SKILLS, SPAN, by_year

LARGEST_RESIDUAL = 1e-6


def as_result(solution: Solution, source: str, **attrs: Any) -> xr.Dataset:
    """The dataset that `baseline` and `scenario` return."""
    world, (r, rebate, terms) = solution.world, solution.guess
    e, regions = world.e, list(zip(world.settings, terms, world.outcomes, strict=True))
    accounts = [_accounts(e, s, told, outcome, r) for s, told, outcome in regions]
    goods_gap, terminal_gap = _goods_market(e, world.settings, world.outcomes, accounts)
    gaps = {
        "goods market": np.abs(goods_gap).max(),
        "capital market": np.abs(_sum(accounts, "foreign_assets") / _sum(accounts, "gdp")).max(),
    }
    for (s, _, outcome), t in zip(regions, accounts, strict=True):
        gaps |= {f"{what} of {s.region.name}": g for what, g in _gaps(e, s, outcome, t, r).items()}
    worst = max(gaps, key=lambda name: np.nan_to_num(gaps[name], nan=np.inf))
    if not gaps[worst] <= LARGEST_RESIDUAL:
        raise SolverError(
            f"No equilibrium was found: the {worst} stays out of balance by {gaps[worst]:.0e}. "
            "Try a milder change of parameters."
        )

    years, cohorts = FIRST_YEAR + np.arange(e.years), timeline.birth_years(e.years)
    trend = (1 + e.growth) ** (years - FIRST_YEAR)
    endowment = (1 + e.growth) ** (cohorts + ADULT - FIRST_YEAR)
    variables: dict[str, Any] = {}
    for name in accounts[0]:
        values = np.array([t[name] for t in accounts])
        trending = LABELS[name][1] in (TOTAL, STOCK) or name == "labor"
        axes = ("region", "skill", "year") if values.ndim == 3 else ("region", "year")
        variables[name] = axes, values * trend if trending else values
    personal = [_personal(s, told, outcome, endowment) for s, told, outcome in regions]
    for name, (dims, _) in personal[0].items():
        variables[name] = ("region", *dims), np.array([p[name][1] for p in personal])
    inputs = projections.as_dataset({s.region.name: s.rates for s in world.settings}, source)
    variables |= {
        "interest_rate": ("year", r),
        "rebate_rate": ("year", rebate),
        "energy_value": ("year", markets.private_energy_value(e, world.outcomes, r) * trend),
        "goods_market_gap": ("year", goods_gap),
        "trend": ("year", trend),
        "time_endowment": ("cohort", endowment),
        "residual": ("iteration", solution.residuals),
        **{str(name): variable.variable for name, variable in inputs.data_vars.items()},
    }
    coords = {"region": e.names, "skill": list(SKILLS), "year": years, "cohort": cohorts}
    coords |= {"iteration": 1 + np.arange(len(solution.residuals)), **projections.COORDS}
    attrs |= e.as_attrs() | {"demography": source, "terminal_gap": terminal_gap}
    attrs["smooth_debt"] = world.settings[0].smooth_debt
    return labeled(variables, LABELS, coords=coords, attrs=attrs, max_residual=gaps[worst])


def _accounts(e: Economy, s: Setting, terms: Terms, outcome: Outcome, r: np.ndarray) -> Totals:
    """One region's totals and tax rates, with revenue at the rates that households really paid."""
    t, rates = dict(outcome.totals), terms.rates
    t["consumption_tax"] = rates.consumption_tax * t["private_consumption"]
    t["wage_tax"] = rates.wage_tax * t["earnings"] + t.pop("progressive_tax")
    t["payroll_tax"] = rates.payroll_tax * t.pop("payroll_base")
    t["primary_surplus"] = government.primary_surplus(t)
    t["next_debt"] = (1 + e.growth) * t["next_debt"]
    t["migrant_assets"] = add_up(s, outcome.budget.assets, s.migrants).sum(axis=0)
    t["migrant_assets"][0] = 0  # they are part of the initial population
    fuel = firms.energy_value(e, t["energy"] - t["energy_revenue"], r)
    t["foreign_assets"] = t["wealth"] - t["capital"] - t["debt"] - fuel

    y = outcome.budget.earnings
    on_goods = rates.consumption_tax / (1 + rates.consumption_tax)
    average = t["wage_tax"] / t["earnings"]
    rising = s.policy["progressivity"] * add_up(s, y * y) / (t["labor"] * t["wage"])
    at_margin = markets.tax_paths(s, terms).payroll_at_margin
    return t | {
        **{f"{name}_rate": rate for name, rate in rates._asdict().items()},
        **{f"{name}_rate": s.policy[name] for name in ("interest_tax", "corporate_tax")},
        "progressivity": s.policy["progressivity"],
        "average_wage_tax_rate": average,
        "total_tax_rate": average + rates.payroll_tax + on_goods,
        "marginal_tax_rate": rates.wage_tax + rising + at_margin + on_goods,
        "mean_earnings": terms.mean_earnings,
    }


def _personal(
    s: Setting, terms: Terms, outcome: Outcome, endowment: np.ndarray
) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
    def table(cells: np.ndarray, otherwise: float) -> tuple[tuple[str, ...], np.ndarray]:
        values = np.full((2, *s.population.shape), otherwise)
        values[..., ADULT : ADULT + cells.shape[1]] = by_year(cells).swapaxes(1, 2)
        return PERSONAL[1:], values

    return {
        "population": (("year", "age"), s.population),
        "consumption": table(outcome.plan.consumption * endowment, 0.0),
        "leisure": table(outcome.plan.leisure, 1.0),
        "assets": table(outcome.budget.assets * endowment, 0.0),
        "pension": (("skill", "cohort"), outcome.budget.pension * endowment),
        "past_earnings": (("skill", "cohort"), outcome.life.past_earnings * endowment),
        "productivity": (("cohort",), s.productivity),
        "retirement_age": (("cohort",), ADULT + (s.retired == 0).sum(axis=0)),
    }


def _gaps(e: Economy, s: Setting, outcome: Outcome, t: Totals, r: np.ndarray) -> dict[str, float]:
    """How far one region is from each of its equations, as shares of GDP or of a person's means."""
    assets, plan = by_year(outcome.budget.assets), outcome.plan
    first_year = assets[..., 0] - s.initial_assets[:, ::-1]
    shares = (1 - e.capital_share) * np.array([[1 - e.skill_weight], [e.skill_weight]])
    fund = t["payroll_tax"] - (1 - s.policy["pension_subsidy"]) * t["pensions"]
    gaps = {
        "budget": ((1 + r) * t["debt"] - t["primary_surplus"] - t["next_debt"]) / t["gdp"],
        "pension fund": fund / t["gdp"],
        "labor market": (t["wage"] * t["labor"] - shares * t["output"]) / t["gdp"],
        "lifetime budget": np.hstack([assets[:, 0], first_year]) / plan.consumption.mean(),
        "choice of leisure": households.labor_gap(e, outcome.life, plan),
    }
    return {name: float(np.abs(gap).max()) for name, gap in gaps.items()}


def _goods_market(
    e: Economy, settings: list[Setting], outcomes: list[Outcome], accounts: list[Totals]
) -> tuple[np.ndarray, float]:
    """Walras' law, and how far world capital is from standing still in the last year.

    GDP + migrants' assets' = C + G + K' - (1 - delta) K
    """
    capital = _sum(accounts, "capital")
    domestic = (1 + e.growth) * (capital - _sum(accounts, "migrant_assets"))[1:]
    # Firms have no plans beyond the horizon, so the last investment is what savers leave for it.
    ages, last = np.arange(SPAN), e.years - 1 + SPAN
    saved = sum(
        float(
            (s.skill_shares * o.budget.assets[:, ages + 1, last - ages] * s.adults[:-1, -1]).sum()
        )
        for s, o in zip(settings, outcomes, strict=True)
    )
    final = saved - _sum(accounts, "next_debt")[-1]
    invested = np.append(domestic, final) - (1 - e.depreciation) * capital
    used = _sum(accounts, "private_consumption") + _sum(accounts, "purchases") + invested
    arrived = _sum(accounts, "migrant_assets")[-1]
    drift = (final / (1 + e.growth) + arrived) / capital[-1] - 1
    return 1 - used / _sum(accounts, "gdp"), float(abs(drift))


def _sum(accounts: list[Totals], name: str) -> np.ndarray:
    return np.sum([t[name] for t in accounts], axis=0)
