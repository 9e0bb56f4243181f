"""Future taxes and spending per person.

Amounts are growth-adjusted: those of year t are divided by (1+g)^t, and so are discounted by
theta^t, where theta = (1+g)/(1+r). The last year then repeats forever.
"""

from typing import Any

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.accounts.cohorts import cohort_values
from toolkit.accounts.inputs import THOUSANDS_PER_BILLION
from toolkit.errors import InputError
from toolkit.lifecycle.prices import ANNUAL_RATE

INTEREST_RATE, GROWTH_RATE = 0.06, 0.0075
GROWTH = (-0.05, 0.1)


def checked_rates(interest_rate: Any, growth_rate: Any) -> tuple[float, float]:
    """Both rates, once it is known that an endless stream of payments has a finite value."""
    r = validation.number("interest_rate", interest_rate, *ANNUAL_RATE)
    g = validation.number("growth_rate", growth_rate, *GROWTH)
    if r - g < 1e-9:
        raise InputError(
            f"interest_rate={r:g} must exceed growth_rate={g:g}. Otherwise payments grow as fast "
            "as they are discounted, present values are infinite, and the government's budget "
            "constraint says nothing about who pays."
        )
    return r, g


def amounts(inputs: xr.Dataset) -> tuple[np.ndarray, np.ndarray]:
    """Amounts per person over (item, year, sex, age) if productivity stood still.

    Also, over (item, year), the time of the latest given total: growth applies only from then.
    """
    profile, totals = inputs.profile.values, inputs.future_total.values
    given = np.isfinite(totals)
    given[:, 0] = False
    implied = np.tensordot(profile, inputs.population.values, ([1, 2], [1, 2]))
    if (empty := given & (implied == 0)).any():
        item = inputs["item"].values[empty.any(axis=1)][0]
        raise InputError(
            f"The profile of '{item}' is zero wherever people live, yet it has totals."
        )
    level = np.divide(
        THOUSANDS_PER_BILLION * totals, implied, out=np.ones(given.shape), where=given
    )
    latest = np.maximum.accumulate(given * np.arange(given.shape[1]), axis=1)
    flows = np.take_along_axis(level, latest, axis=1)[..., None, None] * profile[:, None]
    return flows * inputs.reform_factor.values if "reform_factor" in inputs else flows, latest


def growth_adjusted(inputs: xr.Dataset, g: float) -> np.ndarray:
    """Amounts per person over (item, year, sex, age), in base-year productivity."""
    flows, latest = amounts(inputs)
    return flows * ((1 + g) ** -latest.astype(float))[..., None, None]


def signs(inputs: xr.Dataset) -> np.ndarray:
    """How each item enters an account: 1 for a tax, -1 for a transfer, 0 for consumption."""
    return (inputs.kind.values == "tax").astype(float) - (inputs.kind.values == "transfer")


def endless_prices(theta: Any, years: int) -> np.ndarray:
    """theta^t over a new last axis. The last year also carries the weight of all later ones."""
    theta = np.asarray(theta)[..., None]
    t = np.arange(years)
    return theta**t / np.where(t == years - 1, 1 - theta, 1)


def lifetime_totals(flows: np.ndarray, people: np.ndarray, theta: float, years: int) -> np.ndarray:
    """What each whole cohort has yet to pay, over (..., sex, year, age), for the first `years`.

    `flows` and `people` end in (year, sex, age). Cohorts are taken whole, since one that is empty
    today may yet gain immigrants.
    """
    t = np.arange(years + people.shape[-1] - 1)
    paid = (flows * people).take(t, axis=-3, mode="clip").swapaxes(-3, -2)
    return cohort_values(paid, 1, theta**t)[..., :years, :]


def years_ahead(paid: np.ndarray) -> np.ndarray:
    """From (item, year, sex, age) to (item, sex, t, a): what those now aged a pay in t years."""
    items, years, sexes, ages = paid.shape
    ahead = np.zeros((items, sexes, ages, ages))
    for t in range(ages):
        ahead[:, :, t, : ages - t] = paid[:, min(t, years - 1), :, t:]
    return ahead


def per_head(totals: np.ndarray, people: np.ndarray) -> np.ndarray:
    """NaN where there is nobody."""
    return totals / np.where(people > 0, people, np.nan)
