"""Where an account enters each generation's own lifetime budget."""

import numpy as np
import xarray as xr

from toolkit import results
from toolkit.accounts import arrays, projection
from toolkit.accounts.generations import generational_accounts
from toolkit.accounts.inputs import checked, in_currency
from toolkit.accounts.projection import GROWTH_RATE, INTEREST_RATE

LABELS = {
    "wealth": ("Private net wealth per person", "thousands of {}"),
    "human_wealth": ("Present value of remaining earnings", "thousands of {}"),
    "account": ("Present value of remaining net taxes", "thousands of {}"),
    "resources": ("Wealth plus human wealth less the account", "thousands of {}"),
    "net_tax_rate": ("Account over human wealth; NaN with no earnings left", "fraction"),
    "consumption": ("Present value of remaining consumption", "thousands of {}"),
    "net_gifts": ("Present value of gifts and bequests made less received", "thousands of {}"),
}


def lifetime_budgets(
    inputs: xr.Dataset,
    earnings: xr.DataArray,
    wealth: xr.DataArray,
    interest_rate: float = INTEREST_RATE,
    growth_rate: float = GROWTH_RATE,
    *,
    consumption: xr.DataArray | None = None,
) -> xr.Dataset:
    """What each living cohort can spend or give away over the rest of its life, per person.

        consumption + net gifts = wealth + human wealth - account

    `earnings`, `wealth` and `consumption` are in thousands per person in the base year, over age
    or over sex and age. Flows grow with productivity. Given `consumption`, net gifts are the rest.
    """
    inputs = checked(inputs)
    accounts = generational_accounts(inputs, interest_rate, growth_rate)
    people, theta = inputs.population, (1 + accounts.growth_rate) / (1 + accounts.interest_rate)

    def value(name: str, profile: xr.DataArray) -> np.ndarray:
        flows = arrays.per_person(name, profile, people)
        totals = projection.lifetime_totals(flows, people.values, theta, 1)[:, 0]
        return projection.per_head(totals, people.values[0])

    budget = {
        "wealth": arrays.per_person("wealth", wealth, people).copy(),
        "human_wealth": value("earnings", earnings),
        "account": accounts.account.values,
    }
    budget["resources"] = budget["wealth"] + budget["human_wealth"] - budget["account"]
    budget["net_tax_rate"] = projection.per_head(budget["account"], budget["human_wealth"])
    if consumption is not None:
        budget["consumption"] = value("consumption", consumption)
        budget["net_gifts"] = budget["resources"] - budget["consumption"]
    return results.labeled(
        {name: (("sex", "age"), values) for name, values in budget.items()},
        in_currency(LABELS, inputs),
        coords=accounts.account.coords,
        attrs=accounts.attrs,
        max_residual=accounts.max_residual,
    )
