"""The paper's United States of 1989, and its profiles carried to a later year."""

import functools

import numpy as np
import pandas as pd
import xarray as xr

from toolkit import data, validation
from toolkit.accounts import recovery
from toolkit.accounts.generations import generational_accounts
from toolkit.accounts.inputs import THOUSANDS_PER_BILLION, build_inputs
from toolkit.accounts.population import a_year_later, cohort_ratios
from toolkit.accounts.projection import GROWTH_RATE, INTEREST_RATE
from toolkit.demography import SEXES

BASE_YEAR = 1989
DECADE_BEFORE = (1979, 1989)
# From the paper.
LABOR_SHARE, CAPITAL, OLD_CAPITAL_DISCOUNT, INFLATION = 0.804, 5488.8, 0.111, 0.04

SOURCE = "Population: Social Security Administration. Totals: US national accounts, from FRED."
PROFILES = (
    "Recovered from the appendix of Auerbach, Gokhale and Kotlikoff (1991). The base column of "
    "their Tables 1 and 2 (r = 6%, g = 0.75%) is therefore an input; the other eight are the test."
)


def us_1989(fitted: bool = True) -> xr.Dataset:
    """The inputs of Auerbach, Gokhale and Kotlikoff (1991), as far as they can be rebuilt.

    The profiles are recovered from the paper's appendix, so its base column (r = 6%, g = 0.75%) is
    an input and its other eight columns are the test. The paper does not give the government's net
    interest, so it is fitted to the base cell of Table 3. `fitted=False` takes federal interest
    outlays instead, and the imbalance is then far from the paper's. `attrs` lists the assumptions.
    """
    return _us_1989(validation.flag("fitted", fitted)).copy(deep=True)


@functools.cache
def _us_1989(fitted: bool) -> xr.Dataset:
    if not fitted:
        return rebuild_1989(DECADE_BEFORE)
    inputs = _us_1989(False).copy(deep=True)
    table = data.published("accounts_table3_imbalance").set_index(["r", "g"]).value
    ours = generational_accounts(inputs, INTEREST_RATE, GROWTH_RATE)
    printed = table[INTEREST_RATE, GROWTH_RATE] / 100
    surplus = ours.future_payments.item() * (1 - (1 + printed) / (1 + ours.imbalance.item()))
    inputs.net_interest.values += surplus * (INTEREST_RATE + INFLATION)
    return inputs.assign_attrs(
        fitted=f"net_interest, to the imbalance of {printed:.2%} in the base cell of Table 3."
    )


def us_rebenchmarked(year: int = 2017) -> xr.Dataset:
    """The 1989 age profiles, scaled to the national accounts and population of a later `year`.

    It shows what new totals and a new population do. It is not an estimate of that year's true
    accounts, since who pays and receives what has changed too. `attrs` lists the assumptions.
    """
    table = national_accounts()
    budget = table.loc[validation.whole_number("year", year, table.index[0], table.index[-1])]
    old = _us_1989(False).drop_sel(item=["seigniorage", "common_consumption"])
    population = us_population()
    totals = {
        "labor_income_tax": LABOR_SHARE * budget.personal_taxes,
        "capital_income_tax": (1 - LABOR_SHARE) * budget.personal_taxes + budget.corporate_taxes,
        "fica": budget.contributions,
        "property_tax": budget.property_taxes,
    }
    totals["excise"] = budget.receipts - sum(totals.values())
    people = population.sel(year=year)
    transfers = old.profile[old.kind == "transfer"].reindex(age=people.age, method="ffill")
    implied = (transfers * people).sum(["sex", "age"]).to_series()
    inputs = build_inputs(
        population,
        old.profile,
        totals | dict(budget.benefits * implied / implied.sum()),
        old.kind,
        base_year=year,
        consumption=budget.purchases - budget.depreciation,
        net_wealth=-budget.federal_debt,
        gdp=budget.gdp,
        open_ended=True,
    )
    return inputs.assign_attrs(
        profiles="Those of us_1989(), with age 90 standing for all older ages.",
        assumed=(
            "All transfers per person grow alike from 1989. Receipts with no profile of their own "
            "fall like excise taxes. Purchases, less depreciation, are equal per person. Net wealth "
            "is minus the federal debt held by the public. No seigniorage or capital tax correction."
        ),
        fitted="Nothing.",
        source=SOURCE,
    )


def rebuild_1989(years: tuple[int, int]) -> xr.Dataset:
    """The inputs if cohorts go on shrinking as they did, on average, between those `years`."""
    history = us_population().sel(age=recovery.AGES)
    people = history.sel(year=BASE_YEAR).values
    window = history.sel(year=slice(*years)).values
    ratios = cohort_ratios(window[:-1].sum(axis=0), window[1:].sum(axis=0))
    population = history.sel(year=[BASE_YEAR, BASE_YEAR + 1]).copy(
        data=[people, a_year_later(people, ratios)]
    )
    profiles, charge = recovery.recover(
        people, ratios, THOUSANDS_PER_BILLION * OLD_CAPITAL_DISCOUNT * CAPITAL
    )
    budget = national_accounts().loc[BASE_YEAR]
    inputs = build_inputs(
        population,
        profiles,
        (profiles * people).sum(["sex", "age"]) / THOUSANDS_PER_BILLION,
        profiles.kind,
        base_year=BASE_YEAR,
        consumption=budget.purchases,
        net_interest=-budget.federal_interest,
        inflation_rate=INFLATION,
        gdp=budget.gdp,
    )
    inputs.one_time_charge.loc[recovery.CAPITAL_TAX] = charge
    return inputs.assign_attrs(
        profiles=PROFILES,
        assumed=(
            f"Births stay at their 1989 number, and cohorts change as in {years[0]}-{years[1]}, "
            "deaths and migration together. Government purchases are equal per person."
        ),
        fitted="Nothing beyond the profiles: net_interest is minus federal interest outlays.",
        source=SOURCE,
    )


def us_population() -> xr.DataArray:
    """The Social Security area's population over (year, sex, age), estimated and then projected."""
    table = pd.read_csv(data.FOLDER / "us_population.csv", index_col=["sex", "year"])
    coords = {
        "year": table.loc["male"].index.values,
        "sex": list(SEXES),
        "age": np.arange(table.shape[1]),
    }
    return xr.DataArray(
        np.stack([table.loc[sex].values for sex in SEXES], axis=1).astype(float), coords
    )


def national_accounts() -> pd.DataFrame:
    """Government totals by year, in billions of that year's dollars."""
    return pd.read_csv(data.FOLDER / "us_national_accounts.csv", index_col="year")
