"""The accounts of living and future generations."""

from typing import Any

import numpy as np
import xarray as xr

from toolkit import results, validation
from toolkit.accounts import government, projection
from toolkit.accounts.inputs import THOUSANDS_PER_BILLION, checked, in_currency
from toolkit.accounts.projection import GROWTH_RATE, INTEREST_RATE
from toolkit.errors import InputError

LABELS = {
    "account": ("Present value of remaining net taxes per person", "thousands of {}"),
    "account_by_item": ("Part of the account; transfers are negative", "thousands of {}"),
    "cohort_account": (
        "Account under the given policy; growth-adjusted if unborn",
        "thousands of {}",
    ),
    "future_account": ("What each future person must pay, growth-adjusted", "thousands of {}"),
    "imbalance": ("Future account over a newborn's, less 1", "fraction"),
    "absolute_gap": ("Future account less a newborn's, averaged over sexes", "thousands of {}"),
    "living_payments": ("Present value of the net taxes of everyone alive", "billions of {}"),
    "future_payments": ("Present value that is left for future generations", "billions of {}"),
    "government_consumption": ("Present value of government consumption", "billions of {}"),
    "net_wealth": ("Government net wealth", "billions of {}"),
    "fiscal_gap": ("Present value of the shortfall if the given policy lasts", "billions of {}"),
    "fiscal_gap_share": ("Fiscal gap over the present value of GDP", "fraction"),
    "total": ("Total of the item, in base-year prices", "billions of {} a year"),
    "primary_deficit": ("Consumption and transfers less taxes", "billions of {} a year"),
    "age": ("Age in the base year", "years"),
    "cohort": ("Year of birth", "year"),
    "interest_rate": ("Real interest rate", "per year"),
    "growth_rate": ("Productivity growth", "per year"),
}


def generational_accounts(
    inputs: xr.Dataset, interest_rate: float = INTEREST_RATE, growth_rate: float = GROWTH_RATE
) -> xr.Dataset:
    """What each living cohort will pay, net of transfers, and what is left for the unborn.

        V(a) = sum over t >= 0 of tau(t, a+t) N(t, a+t) / N(0, a) / (1+r)^t
        living payments + future payments + net wealth = government consumption

    V is the account at age a, tau the net tax per person and N the population. Rates are real and
    annual. The base year, t = 0, is not discounted, and life ends at the last age.
    """
    inputs = checked(inputs)
    r, g = projection.checked_rates(interest_rate, growth_rate)
    people, sign, theta = inputs.population.values, projection.signs(inputs), (1 + g) / (1 + r)
    years = len(people)
    flows = projection.growth_adjusted(inputs, g)
    prices = projection.endless_prices(theta, years)
    paid = flows * people
    totals = paid.sum(axis=(2, 3)) / THOUSANDS_PER_BILLION

    remaining = theta**inputs.age.values @ projection.years_ahead(paid)
    owed = sign[:, None, None] * (remaining + inputs.one_time_charge.values * people[0])
    by_item = projection.per_head(owed, people[0])
    account = by_item.sum(axis=0)
    net_tax = np.tensordot(sign, flows, 1)
    at_birth = projection.lifetime_totals(net_tax, people, theta, years)[..., 0]
    budget = _budget(inputs, r, prices, totals @ prices, owed.sum(axis=0))

    # The gap was added up year by year. Adding up cohort by cohort must give the same.
    births = _future_prices(prices)
    unborn = (at_birth @ births).sum() / THOUSANDS_PER_BILLION
    charged = budget["future_account"] @ (births @ people[..., 0]) / THOUSANDS_PER_BILLION
    left = budget["government_consumption"] - budget["net_wealth"] - budget["living_payments"]
    residual = max(abs(left - unborn - budget["fiscal_gap"]), abs(left - charged))
    size = (abs(totals) @ prices).sum() + abs(budget["net_wealth"])

    totals = totals * (1 + g) ** np.arange(years)
    variables = budget | {
        "account": (("sex", "age"), account),
        "future_account": ("sex", budget["future_account"]),
        "account_by_item": (("item", "sex", "age"), by_item),
        "cohort_account": (
            ("sex", "cohort"),
            np.hstack([account[:, ::-1], (at_birth / people[..., 0].T)[:, 1:]]),
        ),
        "total": (("item", "year"), totals),
        "primary_deficit": ("year", np.where(sign > 0, -1, 1) @ totals),
    }
    first, last = inputs.year.values[[0, -1]]
    axes = ("sex", "age", "item", "kind", "year")
    coords: dict[str, Any] = {name: inputs[name].variable for name in axes}
    coords["cohort"] = np.arange(first - inputs.age.values[-1], last + 1)
    attrs = {"interest_rate": r, "growth_rate": g}
    return _result(variables, coords, inputs, attrs, residual / (size or 1))


def sensitivity(inputs: xr.Dataset, interest_rate: Any, growth_rate: Any) -> xr.Dataset:
    """The accounts, imbalance and fiscal gap at every pair of rates from two lists.

    It agrees with `sweep(generational_accounts, ...)` and is far faster: who pays what in each
    year does not depend on the rates, so all the present values are one matrix product.
    """
    inputs = checked(inputs)
    axes = {
        "interest_rate": _rates("interest_rate", interest_rate),
        "growth_rate": _rates("growth_rate", growth_rate),
    }
    pairs = [
        [projection.checked_rates(r, g) for g in axes["growth_rate"]] for r in axes["interest_rate"]
    ]
    r, g = np.moveaxis(np.array(pairs), -1, 0)
    people, sign, theta = inputs.population.values, projection.signs(inputs), (1 + g) / (1 + r)
    years, _, ages = people.shape
    flows, latest = projection.amounts(inputs)
    paid = flows * people
    adjust = (1 + g[0, :, None, None]) ** -latest.astype(float)  # over (growth_rate, item, year)
    prices = projection.endless_prices(theta, years)
    totals = adjust * paid.sum(axis=(2, 3)) / THOUSANDS_PER_BILLION
    values = np.einsum("rgy,giy->rgi", prices, totals)

    t = np.arange(ages)
    weights = sign[:, None] * adjust.take(t, axis=-1, mode="clip") * theta[..., None, None] ** t
    charge = np.tensordot(sign, inputs.one_time_charge.values, 1) * people[0]
    owed = np.tensordot(weights, projection.years_ahead(paid), ([2, 3], [0, 2])) + charge
    budget = _budget(inputs, r, prices, values, owed)

    births = _future_prices(prices) @ people[..., 0]
    charged = (budget["future_account"] * births).sum(axis=-1) / THOUSANDS_PER_BILLION
    size = abs(values).sum(axis=-1) + abs(budget["net_wealth"])
    # The constraint again, with the living added up year by year: in year t they are t or older.
    by_year = np.triu(paid.sum(axis=2).take(t, axis=1, mode="clip")).sum(axis=-1)
    living = (np.tensordot(weights, by_year, 2) + charge.sum()) / THOUSANDS_PER_BILLION
    left = budget["government_consumption"] - budget["net_wealth"] - living - charged
    residual = abs(left) / np.where(size > 0, size, 1)
    budget["account"] = projection.per_head(owed, people[0])
    dims = (*axes, "sex", "age")
    variables = {name: (dims[: value.ndim], value) for name, value in budget.items()}
    coords = {"interest_rate": r[:, 0], "growth_rate": g[0], "sex": inputs.sex, "age": inputs.age}
    return _result(variables, coords, inputs, {}, residual.max())


def _budget(
    inputs: xr.Dataset, r: Any, prices: np.ndarray, values: np.ndarray, owed: np.ndarray
) -> dict[str, Any]:
    """The government's constraint, from each item's present value and what each cohort owes."""
    people, sign = inputs.population.values, projection.signs(inputs)
    wealth, consumption = government.net_wealth(inputs, r), values @ (sign == 0)
    living = owed.sum(axis=(-2, -1)) / THOUSANDS_PER_BILLION
    charge = (
        sign @ (inputs.one_time_charge.values * people[0]).sum(axis=(1, 2)) / THOUSANDS_PER_BILLION
    )
    bill = consumption - wealth - living
    gap = consumption - wealth - values @ sign - charge
    births = _future_prices(prices) @ people[..., 0]
    return {
        **government.future_generations(bill, owed[..., 0] / people[0, :, 0], births),
        "fiscal_gap": gap,
        **government.share_of_gdp(gap, inputs, prices),
        "living_payments": living,
        "future_payments": bill,
        "government_consumption": consumption,
        "net_wealth": wealth,
    }


def _future_prices(prices: np.ndarray) -> np.ndarray:
    """The weight of each year's births. Those of the base year are among the living."""
    return prices * (np.arange(prices.shape[-1]) > 0)


def _rates(name: str, rates: Any) -> list[float]:
    listed = np.atleast_1d(np.asarray([] if isinstance(rates, xr.Dataset) else rates, dtype=object))
    numbers = [validation.number(name, rate) for rate in listed.flat]
    if listed.ndim > 1 or not numbers or len(set(numbers)) < len(numbers):
        raise InputError(f"{name} must be a number, or a list of different numbers.")
    return numbers


def _result(
    variables: dict[str, Any],
    coords: dict[str, Any],
    inputs: xr.Dataset,
    attrs: dict[str, Any],
    residual: float,
) -> xr.Dataset:
    attrs = inputs.attrs | attrs | {"base_year": int(inputs.year[0])}
    first = {name: variables[name] for name in ("account", "future_account", "imbalance")}
    result = results.labeled(
        first | variables,
        in_currency(LABELS, inputs),
        coords=coords,
        attrs=attrs,
        max_residual=residual,
    )
    if result.imbalance.isnull().any():
        result.attrs["imbalance_note"] = government.NO_PERCENTAGE
    return result
