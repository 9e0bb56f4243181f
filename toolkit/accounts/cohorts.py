"""Present values along the life of each cohort, on plain arrays over (year, age)."""

import numpy as np
from numpy.typing import ArrayLike

from toolkit.errors import InputError
from toolkit.lifecycle.checks import finite_array
from toolkit.lifecycle.prices import remaining_value


def cohort_values(flows: ArrayLike, population: ArrayLike, prices: ArrayLike) -> np.ndarray:
    """In each period t and at each age a, the value then of a person's remaining `flows`.

        V(t, a) = sum over j >= 0 of flows(t+j, a+j) N(t+j, a+j) / N(t, a) p(t+j) / p(t)

    The last two axes of `flows` (per person) and `population` (N) are period and age, and people
    move up one age each period, be it a year or a decade. `prices` holds each period's discount
    factor p(t), such as `np.cumprod(1 / (1 + r))` for a path of rates. V is NaN where nobody is
    alive, and where the cohort outlives the last period.
    """
    flows, population = finite_array("flows", flows), finite_array("population", population)
    prices = finite_array("prices", prices)
    periods, ages = _checked_shape(flows, population, prices)[-2:]
    period, age = np.ogrid[:periods, :ages]
    # Row j follows the cohort that is born in period j - (ages - 1).
    when = (np.arange(periods + ages - 1)[:, None] - (ages - 1) + age).clip(0, periods - 1)
    by_cohort = remaining_value((flows * population)[..., when, age], prices[when])
    totals = by_cohort[..., period - age + ages - 1, age]
    known = (population > 0) & (period + ages - age <= periods)
    return totals / np.where(known, population, np.nan)


def _checked_shape(
    flows: np.ndarray, population: np.ndarray, prices: np.ndarray
) -> tuple[int, ...]:
    try:
        shape = np.broadcast_shapes(flows.shape, population.shape)
    except ValueError:
        shape = ()
    if len(shape) < 2 or prices.shape != shape[-2:-1]:
        raise InputError(
            f"flows {flows.shape} and population {population.shape} must end in the same "
            f"(period, age) axes, and prices {prices.shape} must have one value for each period."
        )
    if (population < 0).any() or (prices <= 0).any():
        raise InputError("population cannot be negative, and prices must be positive.")
    return shape
