"""Each cohort's career and consumption plan. Arrays run over (cohort, age)."""

from typing import NamedTuple

import numpy as np

from toolkit.growth.economy import Economy
from toolkit.growth.timing import ADULT, AGE, Calendar, Values
from toolkit.lifecycle.education import education_rule
from toolkit.lifecycle.prices import remaining_value


class Lives(NamedTuple):
    """What each cohort takes as given, whatever prices are."""

    calendar: Calendar
    available: np.ndarray  # time for work or study
    retired: np.ndarray  # time on a pension
    survival_rate: np.ndarray
    alive: np.ndarray  # the chance of reaching each age, from the age at which the plan is made
    experience: np.ndarray  # what it would be if nobody studied from now on
    skill: np.ndarray  # inherited
    assets: np.ndarray  # inherited, over cohort, per survivor


def retirement(retired_share: np.ndarray) -> np.ndarray:
    """Time spent retired, over (date, age): none before 55, and all of it from 65."""
    return np.where(AGE == 4, retired_share[:, None], AGE > 4)


def lives(e: Economy, calendar: Calendar, paths: Values, before: Values) -> Lives:
    """Lay `paths` out along each cohort's life, after the date whose outcome is `before`."""
    retired = retirement(paths["retired_share"])[calendar.date, AGE]
    available = calendar.by_cohort(paths["participation"]) * (1 - retired) * calendar.ahead
    rate = paths["survival_rate"][calendar.date, AGE]
    worked = calendar.inherited(before["experience"] + before["labor"])
    learned = np.where(ADULT, before["skill"], skill(e, before["education"]))
    return Lives(
        calendar,
        available,
        retired,
        rate,
        alive=np.where(calendar.later, rate, 1).cumprod(axis=-1) * calendar.ahead,
        experience=worked[:, None] + available.cumsum(axis=-1) - available,
        skill=calendar.inherited(learned)[:, None],
        assets=calendar.inherited(before["assets"] / np.roll(paths["survival_rate"][0], -1)),
    )


def skill(e: Economy, education: np.ndarray) -> np.ndarray:
    """h = chi u^psi."""
    return e.education_scale * education**e.education_elasticity


def careers(e: Economy, life: Lives, education: np.ndarray) -> tuple[np.ndarray, ...]:
    """Labor, experience and skill, when those entering at each date study for `education`."""
    study = (education[..., life.calendar.date[:, 0]] * life.calendar.ahead[:, 0])[..., None]
    forgone = life.available[:, :1] * study
    return (
        life.available - forgone * ~ADULT,
        life.experience - forgone * ADULT,
        life.skill + skill(e, study) * ADULT,
    )


def contingent_prices(life: Lives, discount: np.ndarray) -> np.ndarray:
    """p(a) = p(a - 1) s(a) (1 + g) / (1 + r), at the interest rate after tax.

    `discount` is (1 + g) / (1 + r) by date. Growth is there because amounts are detrended.
    """
    steps = life.survival_rate * life.calendar.by_cohort(discount)
    return np.where(life.calendar.later, steps, 1).cumprod(axis=-1)


def best_education(e: Economy, life: Lives, prices: np.ndarray, v: Values) -> np.ndarray:
    """The study time that maximizes the lifetime income of the cohort entering at each date."""
    calendar, net = life.calendar, 1 - v["wage_tax"]
    later_work = prices * (life.available * ADULT)

    def value(wage: np.ndarray) -> np.ndarray:
        return calendar.entering(np.vecdot(later_work, calendar.by_cohort(net * wage)))

    return education_rule(
        education_value=value(v["education_wage"]),
        experience_value=value(v["experience_wage"]),
        net_wage=net * v["raw_wage"],
        participation=v["participation"],
        subsidy=v["education_subsidy"],
        scale=e.education_scale,
        elasticity=e.education_elasticity,
    )


def plan(
    life: Lives, prices: np.ndarray, income: np.ndarray, opening_wealth: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Spending, tax included, and closing assets.

    With log utility and annuities, wealth is spread evenly over the decades one expects to live:
    p(a) spending(a) = S(a) wealth / sum of S.
    """
    wealth = opening_wealth + np.vecdot(prices, income * life.calendar.ahead)
    spending = (wealth / life.alive.sum(axis=-1))[..., None] * life.alive / prices
    shortfall = spending - income
    return spending, remaining_value(shortfall, prices) - shortfall
