"""Households and their sum over cohorts. Amounts are in the units of the `Payments` given."""

import numpy as np
from scipy.special import exprel

from toolkit.pensions.economy import Economy, Values
from toolkit.pensions.government import Payments


def human_wealth(e: Economy, interest_rate: Values, pay: Payments) -> Values:
    """A newborn's wages and pension less contributions, discounted at r + m.

    W(0) = starting wage / (r + m + zeta)
           + (b exp(-(r + m) R) - tau^p wbar (1 - exp(-(r + m) R))) / (r + m)
    """
    discount = interest_rate + e.death_rate
    deferred = np.exp(-discount * e.retirement_age)
    pension_wealth = (pay.pension * deferred - pay.contribution * (1 - deferred)) / discount
    return pay.starting_wage / (discount + e.productivity_decline) + pension_wealth


def consumption(e: Economy, interest_rate: Values, pay: Payments) -> Values:
    """C = eta c(0) / (rho + eta - r), as c starts at (rho + m) W(0) and grows at r - rho."""
    newborn = e.propensity_to_consume * human_wealth(e, interest_rate, pay)
    return e.birth_rate * newborn / (e.time_preference + e.birth_rate - interest_rate)


def assets(e: Economy, interest_rate: Values, pay: Payments) -> Values:
    """A = C / (rho + m) - W, where W is the human wealth of all who are alive."""
    discount = interest_rate + e.death_rate
    wages = (
        pay.starting_wage / (discount + e.productivity_decline) * e.labor / e.newborn_productivity
    )
    waiting = e.birth_rate * (pay.pension + pay.contribution) * _wait_for_pension(e, interest_rate)
    human = wages + (_net_pensions(e, pay) + waiting) / discount
    return consumption(e, interest_rate, pay) / e.propensity_to_consume - human


def consumption_change(
    e: Economy, interest_rate: Values, pay: Payments, spending: Values, wealth: Values, variant: str
) -> Values:
    """The aggregate Euler equation, T1.2, at consumption `spending` and financial `wealth`.

        dC/dt = (r - rho + zeta) C - (rho + m) (eta pension_term + (zeta + eta) A)

    In `pension_term` the fund's deficit has the factor zeta / eta. The paper has -1 there, because
    its sum of human wealth leaves out that deficit over r + m.
    """
    discount, decline = interest_rate + e.death_rate, e.productivity_decline
    deficit = _net_pensions(e, pay) * (-1 if variant == "published" else decline / e.birth_rate)
    waiting = (pay.pension + pay.contribution) * _wait_for_pension(e, interest_rate)
    pension_term = (deficit + (discount + decline) * waiting) / discount
    turnover = e.birth_rate * pension_term + (decline + e.birth_rate) * wealth
    return (
        interest_rate - e.time_preference + decline
    ) * spending - e.propensity_to_consume * turnover


def _net_pensions(e: Economy, pay: Payments) -> Values:
    return (pay.pension + pay.contribution) * e.retired_share - pay.contribution


def _wait_for_pension(e: Economy, interest_rate: Values) -> Values:
    """The integral over a < R of exp(-eta a - (r + m) (R - a)). exprel removes 0/0 at r = n."""
    excess = (interest_rate - e.population_growth) * e.retirement_age
    return e.retirement_age * e.retired_share * exprel(-excess)
