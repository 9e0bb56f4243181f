"""Fit the demography to the paper's Tables 1 and 2, and tastes and wealth to the year 2013."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize

from toolkit import data, validation
from toolkit.errors import InputError, SolverError
from toolkit.solvers import fixed_point
from toolkit.solvers.errors import NotConverged
from toolkit.world import equilibrium, firms, markets, people, projections, transition
from toolkit.world.economy import INTEREST_RATE_2013, Economy, Region, accounts_2013
from toolkit.world.government import TaxRates
from toolkit.world.guesses import COLD_STEP, Guess
from toolkit.world.markets import Terms
from toolkit.world.setting import PROFILE_AGES, Setting, log_patience
from toolkit.world.timeline import ADULT, FIRST_YEAR, SPAN, by_year

SENSITIVITY = 3.0
"""Roughly how far consumption over GDP moves with the rate of time preference."""
AGE_GROUPS = (0, 10, 20, 30, 40, 50, 60, 70)
SHARES = [f"share_pct_{age}-{age + 9 if age < 70 else 90}" for age in AGE_GROUPS]
STATISTICS = ["population_millions", "fertility_rate", *SHARES]
TABLE_YEARS = np.array([2013, 2050, 2100])
LEEWAY = {"population": 0.5, "fertility": 0.3, "mortality": 0.5, "migration": 1.0}
"""A departure from the UN of this size costs as much as missing an age share by 0.1 points."""


def calibrate(
    economy: Economy | None = None,
    demography: str | xr.Dataset = "paper",
    *,
    interest_rate: float = INTEREST_RATE_2013,
    consumption: Mapping[str, float] | None = None,
    wealth: Mapping[str, float] | None = None,
    pensions: Mapping[str, float] | None = None,
    refit_profiles: bool = False,
    progress: fixed_point.Progress | None = None,
) -> Economy:
    """`economy` with each region's time preference, assets and past earnings fitted to 2013.

    The targets are the `interest_rate`, each region's private `consumption` and `pensions` over GDP
    (Table 5 by default) and its share of world `wealth` (Table 12; shares are rescaled to add up
    to 1). Nothing after 2013 is fitted. Other spending, debt and energy are given as 2013 shares,
    and need no search. With `refit_profiles`, as for the shipped values, assets by age and skill
    take the shape of a steady state at 2013's prices; that can fail far from the paper's targets.
    A `later_time_preference` follows that of the region named "US", if there is one.
    """
    e = Economy() if economy is None else validation.instance("economy", economy, Economy)
    rate = validation.number("interest_rate", interest_rate, 0, 0.2)
    observed = accounts_2013("actual").loc["private_consumption"] / 100
    assets = data.published("world_table12_asset_shares").set_index(["year", "region"]).value
    spent = _targets("consumption", consumption, observed, e)
    owned = _targets("wealth", wealth, assets[FIRST_YEAR], e)
    paid = _targets("pensions", pensions, accounts_2013("model").loc["pensions"] / 100, e)
    validation.flag("refit_profiles", refit_profiles)
    inputs = projections.checked(demography)
    start: Guess | None = None

    def update(x: np.ndarray) -> np.ndarray:
        nonlocal start
        trial = _economy_at(e, x)
        solution = equilibrium.solve(trial, transition.baseline_settings(trial, inputs), start)
        r, rebate, terms = start = solution.guess
        wanted = owned / owned.sum() * _wealth_needed(solution, rate)
        for i, s in enumerate(solution.world.settings):
            t = solution.world.outcomes[i].totals
            x[i, 0] += spent[i] - t["private_consumption"][0] / t["gdp"][0]
            x[i, 1] += np.log(wanted[i] / t["wealth"][0])
            x[i, 2] += np.log(paid[i] * t["gdp"][0] / t["pensions"][0]) if t["pensions"][0] else 0
            if refit_profiles:
                steady = steady_assets(trial, s, terms[i], r, rebate)
                held = (steady @ s.adults[:, 0]).clip(1e-9)
                profile = (s.skill_shares * steady).sum(axis=0)[PROFILE_AGES - ADULT].clip(1e-9)
                x[i, 3:] = [
                    _valid("skill_wealth_ratio", held[1] / held[0]),
                    *profile / profile.max(),
                ]
        return x

    first = [_as_row(region) for region in e.regions]
    try:
        found = fixed_point.anderson(
            update, first, damping=1, tolerance=2e-5, patience=8, max_step=0.3, progress=progress
        )
    except NotConverged as stalled:
        worst = np.abs(update(stalled.point.copy()) - stalled.point).max(axis=1).argmax()
        raise SolverError(
            f"No time_preference, initial_wealth and past_earnings in their valid ranges give "
            f"{e.names[worst]} its targets. Change those targets, or the interest_rate."
        ) from None
    return _economy_at(e, found.x)


def steady_assets(
    e: Economy, s: Setting, terms: Terms, r: np.ndarray, rebate: np.ndarray
) -> np.ndarray:
    """Assets by skill and age if 2013's prices, taxes and demography lasted forever, or else 0.

    They are cut off at 0 so that nobody starts the simulation in debt.
    """

    def always(path: np.ndarray) -> np.ndarray:
        return np.repeat(path[..., :1], e.years, axis=-1)

    def for_all(table: np.ndarray) -> np.ndarray:
        return np.repeat(by_year(table)[:, :1], table.shape[1], axis=1)

    deaths = s.rates.death_rate[people.NOW, ADULT:, None]
    still = s._replace(
        efficiency=for_all(s.efficiency / s.productivity) * s.region.productivity,
        log_patience=log_patience(s.region, np.full(len(s.accrual), FIRST_YEAR), deaths),
        children=for_all(s.children),
        inheriting=for_all(s.inheriting),
    )
    told = Terms(
        always(terms.skill_ratio),
        TaxRates(*map(always, terms.rates)),
        always(terms.benefit),
        always(terms.mean_earnings),
        always(terms.bequest),
        terms.past_earnings,
    )
    outcome = markets.respond(e, still, told, always(r), always(rebate), None, COLD_STEP)
    return outcome.budget.assets[..., SPAN].clip(0)


def population_tables() -> pd.DataFrame:
    """The model rows of Tables 1 and 2 by (region, year). Table 2 corrects a misprint in Table 1."""
    rows = pd.concat([data.published(f"world_table0{n}_population") for n in (1, 2)])
    rows = rows[rows.source == "model"]
    table = rows.pivot_table("value", ["region", "year"], "variable", aggfunc="last")
    return table[STATISTICS]


def population_statistics(population: np.ndarray, fertility: np.ndarray) -> np.ndarray:
    """STATISTICS in TABLE_YEARS, from a population (year, age) and its total fertility rate."""
    groups = np.add.reduceat(population[TABLE_YEARS - FIRST_YEAR], AGE_GROUPS, axis=1)
    total = groups.sum(axis=1, keepdims=True)
    return np.hstack([total, fertility[TABLE_YEARS - FIRST_YEAR, None], 100 * groups / total])


def fit_demography(region: str) -> dict[str, list[float]]:
    """The smallest adjustments to the UN's rates that bring one region to Tables 1 and 2."""
    target = population_tables().loc[region].to_numpy()
    allowed = np.full(target.shape, 0.1)
    allowed[:, 0], allowed[:, 1] = 0.001 * target[:, 0], 0.03
    rates = projections.un_rates(projections.MEMBERS[region])
    sizes = projections.ADJUSTMENTS
    leeway = np.repeat([LEEWAY[name] for name in sizes], list(sizes.values()))

    def named(x: np.ndarray) -> dict[str, list[float]]:
        parts = np.split(x, np.cumsum(list(sizes.values()))[:-1])
        return {name: part.tolist() for name, part in zip(sizes, parts, strict=True)}

    def misses(x: np.ndarray) -> np.ndarray:
        found = people.project(projections.adjusted(rates, region, named(x)), 2101 - FIRST_YEAR)
        ours = population_statistics(found.population, 2 * found.fertility[people.NOW :].sum(1))
        return np.append((ours - target) / allowed, x / leeway)

    return named(optimize.least_squares(misses, 0 * leeway, method="lm", xtol=1e-10).x.round(5))


def _as_row(r: Region) -> list[float]:
    levels = np.log([r.initial_wealth, r.past_earnings])
    return [SENSITIVITY * r.time_preference, *levels, r.skill_wealth_ratio, *r.asset_profile]


def _economy_at(e: Economy, x: np.ndarray) -> Economy:
    """`e` with the fitted parameters of each region taken from a row of `x`."""
    rho = dict(zip(e.names, _valid("time_preference", x[:, 0] / SENSITIVITY), strict=True))
    regions = []
    for r, row in zip(e.regions, x, strict=True):
        later = r.later_time_preference
        regions.append(
            r.replace(
                time_preference=rho[r.name],
                later_time_preference=None if later is None else rho.get("US", later),
                initial_wealth=_valid("initial_wealth", np.exp(row[1])),
                past_earnings=_valid("past_earnings", np.exp(row[2])),
                skill_wealth_ratio=_valid("skill_wealth_ratio", row[3]),
                asset_profile=_valid("asset_profile", row[4:]),
            )
        )
    return e.replace(regions=regions)


def _valid(name: str, values: Any) -> Any:
    declared = Region.declarations()[name]
    return np.clip(values, declared.low, declared.high)


def _targets(name: str, given: Any, table: pd.Series, e: Economy) -> np.ndarray:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name}={given!r}: expected a share for each region, as {{'US': 0.6}}.")
    values = {r.name: table.get(r.home) for r in e.regions}
    values |= {validation.one_of("region", key, e.names): v for key, v in (given or {}).items()}
    if len(values) == 1 and name == "wealth":
        return np.ones(1)
    if lacking := [n for n, value in values.items() if value is None]:
        raise InputError(
            f"The paper has no target for {lacking[0]!r}. Give one: {name}={{{lacking[0]!r}: ...}}."
        )
    return np.array([validation.number(f"{name}[{n!r}]", v, 0.001, 1) for n, v in values.items()])


def _wealth_needed(solution: equilibrium.Solution, interest_rate: float) -> float:
    """World wealth in 2013, plus the extra capital that firms would want at `interest_rate`."""
    world = solution.world
    needed = markets.world_total(world.outcomes, "wealth")[0]
    for s, outcome in zip(world.settings, world.outcomes, strict=True):
        t = outcome.totals
        mpk = firms.marginal_product(world.e, np.array(interest_rate), s.policy["corporate_tax"][0])
        wanted = firms.capital_intensity(world.e, mpk) * firms.combined_labor(world.e, t["labor"])
        needed += wanted[0] - t["capital"][0]
    return float(needed)
