"""The government's budget constraint, and what it leaves for future generations to pay."""

from typing import Any

import numpy as np
import xarray as xr

from toolkit.accounts.inputs import THOUSANDS_PER_BILLION
from toolkit.errors import InputError

WORKING_AGES = slice(20, 65)
NO_PERCENTAGE = (
    "The imbalance is NaN where a newborn's account is zero or negative. A percentage of such an "
    "account has no meaning: near zero it explodes, and below zero a heavier burden would show as "
    "a fall. Use absolute_gap, the extra amount that each future person must pay."
)


def net_wealth(inputs: xr.Dataset, r: Any) -> Any:
    """Minus the net debt B: net wealth + net interest received / (r + pi)."""
    interest, nominal_rate = inputs.net_interest.item(), r + inputs.inflation_rate.item()
    if interest == 0:
        return inputs.net_wealth.item() + 0 * r
    if np.min(nominal_rate) <= 0:
        raise InputError(
            "interest_rate plus inflation_rate must be positive to turn net_interest into wealth. "
            "Give net_wealth instead."
        )
    return inputs.net_wealth.item() + interest / nominal_rate


def future_generations(bill: Any, newborn: np.ndarray, births: np.ndarray) -> dict[str, Any]:
    """Share out the `bill` (billions) that the living leave. The last axis is sex.

        1 + imbalance = bill / sum over sexes of births x newborn's account

    `births` is the sum of all future births, each weighted by theta^t. If a newborn's account is
    not positive, everyone in the future pays the same extra amount instead of the same multiple.
    """
    like_newborns = (births * newborn).sum(axis=-1)
    excess = THOUSANDS_PER_BILLION * bill - like_newborns
    meaningful = np.asarray((newborn > 0).all(axis=-1))
    imbalance = excess / np.where(meaningful, like_newborns, np.nan)
    absolute_gap = excess / births.sum(axis=-1)
    extra = np.where(meaningful[..., None], imbalance[..., None] * newborn, absolute_gap[..., None])
    return {"future_account": newborn + extra, "imbalance": imbalance, "absolute_gap": absolute_gap}


def share_of_gdp(gap: Any, inputs: xr.Dataset, prices: np.ndarray) -> dict[str, Any]:
    """The gap over the present value of GDP, which grows with productivity and people of 20-64."""
    if "gdp" not in inputs:
        return {}
    workers = inputs.population.values[..., WORKING_AGES].sum(axis=(1, 2))
    if workers[0] == 0:
        raise InputError("gdp is projected with the people aged 20 to 64, and there are none.")
    return {"fiscal_gap_share": gap / (inputs.gdp.item() * prices @ (workers / workers[0]))}
