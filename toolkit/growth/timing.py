"""Who is alive when. Markets see the economy by date and age; households see it by cohort."""

import functools
from dataclasses import dataclass

import numpy as np

AGES = np.arange(15, 95, 10)
AGE = np.arange(len(AGES))
ADULT = AGE > 0  # past the decade of study

Values = dict[str, np.ndarray]
"""Variables by name, over date or (date, age). A solver may put axes of its own in front."""

# A date's saving comes from cohorts up to 7 decades old, whose first wages reflected the schooling
# of 4 cohorts before them. Its youngest cohort looks 7 decades ahead.
LAGS, LEADS = 11, 7


@dataclass(frozen=True)
class Calendar:
    """Some dates of transition, then one that stands for the steady state that follows them.

    That last date is its own past and future, and has a cohort of its own. So the same equations
    give a path and, with no dates of transition, a steady state.
    """

    date: np.ndarray  # over (cohort, age)
    cohort: np.ndarray  # over (date, age)
    first_age: np.ndarray  # over cohort: the age at which it makes its plan
    ahead: np.ndarray  # over (cohort, age): from that age on
    later: np.ndarray  # over (cohort, age): after that age

    def by_cohort(self, by_date: np.ndarray) -> np.ndarray:
        """A variable over date, as each cohort meets it at each age."""
        return by_date.take(self.date, axis=-1)

    def by_date(self, by_cohort: np.ndarray) -> np.ndarray:
        """A variable over (cohort, age), rearranged over (date, age)."""
        return by_cohort[..., self.cohort, AGE]

    def entering(self, by_cohort: np.ndarray) -> np.ndarray:
        """A variable over cohort, for the cohort that enters at each date."""
        return by_cohort[..., -len(self.cohort) :]

    def inherited(self, by_age: np.ndarray) -> np.ndarray:
        """What each cohort brings from the date before the first. Later entrants bring nothing."""
        return np.where(self.first_age > 0, by_age[self.first_age - 1], 0)

    def previous(self, by_date: np.ndarray, before: np.ndarray | float) -> np.ndarray:
        """A variable one date earlier, where `before` precedes the first date."""
        shifted = lagged(by_date, before)
        shifted[..., -1] = by_date[..., -1]
        return shifted


def lagged(by_date: np.ndarray, before: np.ndarray | float) -> np.ndarray:
    """`by_date` shifted by one date, with `before` in front."""
    shifted = np.empty_like(by_date)
    shifted[..., 0], shifted[..., 1:] = before, by_date[..., :-1]
    return shifted


@functools.lru_cache(maxsize=16)
def calendar(transition_dates: int) -> Calendar:
    """The calendar with that many dates before the steady state."""
    last = transition_dates
    entry = np.arange(-AGE[-1] if last else 0, last + 1)[:, None]
    cohort = np.arange(last + 1)[:, None] - AGE - entry[0]
    cohort[-1] = len(entry) - 1
    first_age = (-entry).clip(0)
    date = (entry + AGE).clip(0, last)
    return Calendar(date, cohort, first_age[:, 0], first_age <= AGE, first_age < AGE)


def population(calendar: Calendar, paths: Values, before: np.ndarray) -> np.ndarray:
    """People by (date, age), per member of the entering cohort.

    N(0) = 1,   N(a) = N(a - 1, a decade earlier) s(a) (1 + migration(a)) / (1 + n)
    """
    change = (
        paths["survival_rate"] * (1 + paths["migration_rate"]) / paths["cohort_growth"][:, None]
    )
    change = np.where(calendar.ahead & ADULT, change[calendar.date, AGE], 1)
    start = np.where(calendar.first_age > 0, calendar.inherited(before), 1)
    return calendar.by_date(start[:, None] * change.cumprod(axis=-1))


def dependency_ratio(people: np.ndarray) -> np.ndarray:
    """Those aged 65-94 for each person aged 15-64."""
    return people[:, AGES >= 65].sum(axis=1) / people[:, AGES < 65].sum(axis=1)
