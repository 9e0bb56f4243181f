"""The model's calendar, and views that turn years into cohorts and back without copying.

Inside the solver, arrays end in the axes (age, year) or (age, cohort), over the 70 adult ages.
Cohort 0 is aged 90 in the first year, and the last cohort turns 21 in the last year.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view

FIRST_YEAR = 2013
ADULT, OLDEST = 21, 90
AGES = np.arange(OLDEST + 1)
ADULT_AGES = AGES[ADULT:]
PARENT_AGES = np.arange(23, 46)
HEIR_AGES = np.arange(23, 68)
SPAN = OLDEST - ADULT
"""The years that an adult life can reach back before the first year, or on beyond the last."""
SKILLS = ("low", "high")


def birth_years(years: int) -> np.ndarray:
    """The birth year of every cohort that is adult in some year of the horizon."""
    return np.arange(FIRST_YEAR - OLDEST, FIRST_YEAR - ADULT + years)


def padded(path: np.ndarray) -> np.ndarray:
    """`path` with its first value held for SPAN earlier years, and its last for SPAN later."""
    return path[..., np.arange(-SPAN, path.shape[-1] + SPAN).clip(0, path.shape[-1] - 1)]


def windows(long_path: np.ndarray) -> np.ndarray:
    """What each cohort meets at each age, from a path that is already `padded`."""
    return sliding_window_view(long_path, long_path.shape[-1] - SPAN, axis=-1)


def met_by_cohorts(path: np.ndarray) -> np.ndarray:
    """(..., year) to (..., age, cohort)."""
    return windows(padded(path))


def by_cohort(table: np.ndarray) -> np.ndarray:
    """(age, year) to (age, cohort). `table` runs SPAN years past the horizon."""
    year = np.arange(-SPAN, table.shape[1] - SPAN) + np.arange(SPAN + 1)[:, None]
    return np.take_along_axis(table, year.clip(0), axis=1)


def by_year(cells: np.ndarray) -> np.ndarray:
    """(..., age, cohort) to (..., age, year): each older age starts one cohort earlier."""
    *outer, down, across = cells.strides
    shape = (*cells.shape[:-1], cells.shape[-1] - SPAN)
    return as_strided(cells[..., SPAN:], shape, (*outer, down - across, across), writeable=False)
