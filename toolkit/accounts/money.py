"""Seigniorage: acquiring money is a payment to the government, and spending it a receipt."""

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.accounts import arrays
from toolkit.accounts.inputs import INFLATION, THOUSANDS_PER_BILLION, checked, with_tax
from toolkit.accounts.population import cohort_ratios
from toolkit.accounts.projection import GROWTH, GROWTH_RATE
from toolkit.errors import InputError


def add_seigniorage(
    inputs: xr.Dataset,
    holdings: xr.DataArray,
    money: float,
    inflation_rate: float,
    growth_rate: float = GROWTH_RATE,
) -> xr.Dataset:
    """New inputs with the tax "seigniorage", from a stock of base `money` (billions).

        payment(a) = balance(a) - balance(a-1) / [s(a-1) (1 + g) (1 + pi)]

    Real balances per person follow the relative profile `holdings`, and s is the base year's
    cohort ratio. The oldest age spends all its money. Over a life, the payments are worth the
    nominal interest that is forgone. They are fixed at this `growth_rate`.
    """
    inputs = checked(inputs)
    money = THOUSANDS_PER_BILLION * validation.number("money", money, 0)
    inflation = validation.number("inflation_rate", inflation_rate, *INFLATION)
    g = validation.number("growth_rate", growth_rate, *GROWTH)
    people = inputs.population.values
    ratios = cohort_ratios(people[0], people[1])
    held = arrays.per_person("holdings", holdings, inputs.population)[:, :-1] * (ratios > 0)
    if (held < 0).any() or not held.any():
        raise InputError("holdings is negative at some age, or zero wherever people live.")
    held = held * money / (held * people[0, :, :-1]).sum()
    carried = held / np.where(ratios > 0, ratios, 1) / ((1 + g) * (1 + inflation))
    payment = np.pad(held, ((0, 0), (0, 1))) - np.pad(carried, ((0, 0), (1, 0)))
    return with_tax(inputs, "seigniorage", payment)
