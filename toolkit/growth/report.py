"""What a solved path contains, and how to read it back."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.errors import InputError
from toolkit.growth.economy import Economy
from toolkit.growth.paths import COORDINATES, FACTOR, PATHS, PER_PERSON, read_years
from toolkit.growth.timing import ADULT, AGES, Values
from toolkit.results import labeled

FLOW = "goods per decade, divided by productivity and cohort_size"
STOCK = "goods, divided by productivity and cohort_size"
HOLDING = "goods per person, divided by productivity"
PEOPLE = "persons, divided by cohort_size"
WAGE = "goods per unit and decade, divided by productivity"

SOLVED = {
    "education": ("Time that the entering cohort studies", "share of the decade"),
    "interest_rate": ("Interest rate since the decade before, before tax", "per decade"),
    "raw_wage": ("Wage of raw labor, before tax", WAGE),
    "experience_wage": ("Wage of experience, before tax", WAGE),
    "education_wage": ("Wage of education, before tax", WAGE),
    "output": ("Output", FLOW),
    "output_per_head": ("Output per person aged 15-94", PER_PERSON),
    "gdp_growth": ("Growth of GDP per person aged 15-94, trend included", FACTOR),
    "capital": ("Opening capital", STOCK),
    "capital_output_ratio": ("Opening capital over output", "decades"),
    "debt": ("Opening public debt", STOCK),
    "net_foreign_assets": ("Opening net foreign assets", STOCK),
    "national_wealth": ("Closing capital and net foreign assets", STOCK),
    "migrant_wealth": ("Wealth that net migrants bring", STOCK),
    "total_consumption": ("Private consumption", FLOW),
    "public_purchases": ("Public consumption", FLOW),
    "total_labor": ("Raw labor at work", PEOPLE),
    "total_experience": ("Experience at work", "person-decades, divided by cohort_size"),
    "total_skill": ("Education at work", "efficiency units, divided by cohort_size"),
    "adults": ("Population aged 15-94", PEOPLE),
    "pension_share": ("Pensions", "share of output"),
    "transfer_share": ("Transfers other than pensions and the subsidy", "share of output"),
    "goods_market_gap": ("Resources less uses, which the solver does not impose", FLOW),
    "population": ("Population", PEOPLE),
    "consumption": ("Consumption, without its tax", PER_PERSON),
    "assets": ("Closing assets", HOLDING),
    "opening_wealth": ("Last decade's assets with net interest and the annuity gain", HOLDING),
    "labor": ("Time at work", "share of the decade"),
    "experience": ("Time worked in earlier decades", "decades"),
    "skill": ("Stock of education", "efficiency units"),
    "earnings": ("Earnings before tax", PER_PERSON),
    "wage_tax_paid": ("Wage tax paid", PER_PERSON),
    "consumption_tax_paid": ("Consumption tax paid", PER_PERSON),
    "capital_tax_paid": ("Tax paid on interest, averaged with migrants, who owe none", PER_PERSON),
    "pension_received": ("Pension received", PER_PERSON),
    "transfer_received": ("Transfer received", PER_PERSON),
    "subsidy_received": ("Education subsidy received", PER_PERSON),
} | {name: (path.label, path.unit) for name, path in PATHS.items()}
DERIVED = {
    "annual_interest_rate": ("Interest rate before tax", "per year"),
    "dependency_ratio": ("Old-age dependency ratio", "aged 65-94 per person aged 15-64"),
    "survival": ("Chance of having survived from the first age to this one", "probability"),
}
LEVELS = {
    "gdp_per_head": ("GDP per person aged 15-94, trend included", "goods a year"),
    "productivity": ("Labor productivity", "1 in the first year"),
    "cohort_size": ("People aged 15-24", "1 in the first year"),
}
LABELS = SOLVED | DERIVED | LEVELS | COORDINATES


def steady_dataset(economy: Economy, v: Values, attrs: dict[str, Any]) -> xr.Dataset:
    """The result for the one date in `v`."""
    variables = {name: (("age",)[: x.ndim - 1], x[0]) for name, x in _reported(v).items()}
    return labeled(
        variables,
        LABELS,
        coords={"age": AGES},
        attrs=vars(economy) | attrs,
        max_residual=v["residual"].max(),
    )


def path_dataset(
    economy: Economy,
    years: np.ndarray,
    v: Values,
    attrs: dict[str, Any],
    first_levels: tuple[float, float] = (1, 1),
) -> xr.Dataset:
    """The result for `years`. `first_levels` are productivity and cohort size in the first."""
    arrays = _reported(v)
    with np.errstate(over="ignore"):
        productivity, cohort_size = (
            level * np.append(1, v[growth][1:].cumprod())
            for level, growth in zip(
                first_levels, ("productivity_growth", "cohort_growth"), strict=True
            )
        )
        gdp_per_head = productivity * v["output_per_head"] / 10
    levels = {
        "gdp_per_head": gdp_per_head,
        "productivity": productivity,
        "cohort_size": cohort_size,
    }
    return labeled(
        {name: (("year", "age")[: x.ndim], x) for name, x in (levels | arrays).items()},
        LABELS,
        coords={"year": years, "age": AGES},
        attrs=attrs | vars(economy),
        max_residual=v["residual"].max(),
    )


def read_result(name: str, result: xr.Dataset) -> tuple[Economy, np.ndarray, Values]:
    """The parameters, years and arrays of a solved path."""
    validation.instance(name, result, xr.Dataset)
    fields = [field.name for field in dataclasses.fields(Economy)]
    needed = [*fields, "closures", "announced", "open_economy", "max_residual"]
    lacking = [n for n in (*SOLVED, *LEVELS) if n not in result]
    if lacking := lacking + [n for n in needed if n not in result.attrs]:
        raise InputError(
            f"{name} lacks {lacking[0]}: it must be a result of growth.transition, forecast, "
            "backsolve or reform."
        )
    years = read_years(name, result)
    if set(result.dims) != {"year", "age"} or not np.array_equal(result.age, AGES):
        raise InputError(f"{name} must run over year and all eight ages only: select one path.")
    if len(years) < 2 or (np.diff(years) != 10).any():
        raise InputError(f"{name} must cover two or more consecutive decades.")
    v = {n: result.variables[n].transpose("year", ...).values for n in (*SOLVED, *LEVELS)}
    if broken := [n for n in SOLVED if not np.isfinite(v[n]).all()]:
        raise InputError(f"{name} has missing values in {broken[0]}: it is not a solved path.")
    v["residual"] = np.full(len(years), result.attrs["max_residual"])
    return Economy(**{field: result.attrs[field] for field in fields}), years, v


def _reported(v: Values) -> Values:
    people, rates = v["population"], v["survival_rate"]
    survival = np.ones_like(rates)
    for age in np.flatnonzero(ADULT):
        # Before the first year, survival was as in the first year.
        survival[:, age] = rates[:, age] * np.append(survival[0, age - 1], survival[:-1, age - 1])
    return {name: v[name] for name in SOLVED} | {
        "annual_interest_rate": (1 + v["interest_rate"]) ** 0.1 - 1,
        "dependency_ratio": people[:, AGES >= 65].sum(axis=1) / people[:, AGES < 65].sum(axis=1),
        "survival": survival,
    }
