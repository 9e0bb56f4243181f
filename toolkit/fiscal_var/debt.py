"""The government's budget identity, quarter by quarter.

`now` and `before` hold x = (ln G, ln T, ln Y, pi, i) along their first axis, for a quarter and the
one before.
"""

import numpy as np

VARIABLES = ("spending", "taxes", "output", "inflation", "interest_rate")
SPENDING, TAXES, OUTPUT, INFLATION, INTEREST, DEBT = range(6)


def snowball(now: np.ndarray, before: np.ndarray, n: np.ndarray | float) -> np.ndarray:
    """(1 + i/4) exp(-(pi + g + n)): what a quarter's interest and growth do to the debt ratio.

    The interest rate is annual. Output per head grows by g, the change in ln Y, and the population
    by n.
    """
    growth = now[INFLATION] + now[OUTPUT] - before[OUTPUT] + n
    return (1 + now[INTEREST] / 4) * np.exp(-growth)


def primary_deficit(now: np.ndarray) -> np.ndarray:
    """(G - T) / Y / 4: one quarter's borrowing before interest, as a share of a year's GDP."""
    return (np.exp(now[SPENDING] - now[OUTPUT]) - np.exp(now[TAXES] - now[OUTPUT])) / 4


def next_debt(now: np.ndarray, before: np.ndarray, n: np.ndarray | float) -> np.ndarray:
    """d_t = snowball_t d_{t-1} + deficit_t. The sixth row of `before` is d_{t-1}."""
    return snowball(now, before, n) * before[DEBT] + primary_deficit(now)


def implied_debt(series: np.ndarray, n: np.ndarray, anchor: int, debt: float) -> np.ndarray:
    """The identity run forward and backward from `debt` in row `anchor`."""
    now, before = series[1:].T, series[:-1].T
    # In units that undo the snowball, debt is just the running total of the deficits.
    scale = np.append(1, np.cumprod(snowball(now, before, n[1:])))
    total = np.append(0, np.cumsum(primary_deficit(now) / scale[1:]))
    return scale * (debt / scale[anchor] + total - total[anchor])


def identity_gap(state: np.ndarray, n: np.ndarray) -> float:
    """The most by which any row of (x, d) but the first breaks the identity."""
    return float(np.abs(state[1:, DEBT] - next_debt(state[1:].T, state[:-1].T, n[1:])).max())
