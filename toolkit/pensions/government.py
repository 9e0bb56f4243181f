"""Taxes, pensions and the public debt. Every amount here is a share of output per head."""

from typing import NamedTuple

import numpy as np

from toolkit.pensions.economy import Economy, Values


class Payments(NamedTuple):
    """What one household receives and pays. None of it depends on the interest rate."""

    starting_wage: Values  # after income tax, at age 0
    contribution: Values  # until the retirement age
    pension: Values  # from the retirement age

    def in_goods(self, output: Values) -> "Payments":
        """These shares of output as amounts."""
        return Payments(*(output * share for share in self))


def reference_wage(e: Economy) -> Values:
    """wbar = w L (1 + exp(-zeta R)) / 2, which the paper calls the "median wage"."""
    return (1 - e.capital_share) * (1 + np.exp(-e.productivity_decline * e.retirement_age)) / 2


def contribution_rate(e: Economy) -> Values:
    """tau^p as given, or else what balances the fund: b / wbar times pensioners per contributor."""
    if e.contribution_rate is not None:
        return e.contribution_rate
    return e.replacement_rate * e.retired_share / (1 - e.retired_share)


def payments(e: Economy) -> Payments:
    """The net wage, the contribution and the pension under the economy's policy."""
    wage, base = (1 - e.capital_share) / e.labor, reference_wage(e)
    return Payments(
        starting_wage=(1 - e.income_tax) * e.newborn_productivity * wage,
        contribution=contribution_rate(e) * base,
        pension=e.replacement_rate * base,
    )


def pension_deficit(e: Economy) -> Values:
    """b exp(-eta R) - tau^p wbar (1 - exp(-eta R)): pensions paid less contributions received."""
    if e.contribution_rate is None:
        return 0.0
    retired = e.retired_share
    return reference_wage(e) * (e.replacement_rate * retired - e.contribution_rate * (1 - retired))


def primary_surplus(e: Economy) -> Values:
    """tau^w w L - G - the fund's deficit. In a steady state it equals (r - n) B."""
    return e.income_tax * (1 - e.capital_share) - e.public_consumption - pension_deficit(e)


def holding_debt(e: Economy, interest_rate: Values, debt_ratio: Values) -> Economy:
    """The economy with the income tax that keeps debt at `debt_ratio` times output."""
    surplus = (interest_rate - e.population_growth) * debt_ratio
    tax = (surplus + e.public_consumption + pension_deficit(e)) / (1 - e.capital_share)
    return e._broadcast(income_tax=tax)
