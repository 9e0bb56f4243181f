"""The books of one country on a solved path, in a form that does not depend on the model."""

from dataclasses import dataclass

import numpy as np

from toolkit.accounts import cohort_values

TOLERANCE = 1e-4
"""Solvers leave gaps of 1e-6 at most. Books that are off by more than this have been edited."""


@dataclass(frozen=True, kw_only=True)
class Ledger:
    """Amounts are in goods, with their trend. People move up one age each period."""

    years: np.ndarray
    ages: np.ndarray
    adult: int  # the position of the first age with a budget of its own
    groups: dict[str, list[str]]  # the axes in front of (year, age), with their labels
    annuities: bool

    # By year
    interest_rate: np.ndarray  # before personal tax: what the government pays
    net_return: np.ndarray  # 1 + the interest that savers reckon with
    goods_price: np.ndarray  # 1 + the consumption tax
    gdp: np.ndarray
    purchases: np.ndarray
    other_revenue: np.ndarray  # on nobody's account
    debt: np.ndarray  # opening
    next_debt: np.ndarray

    # By group, year and age; amounts are per person
    population: np.ndarray
    survival: np.ndarray  # from the age before
    taxes: dict[str, np.ndarray]  # transfers are negative; averaged with the year's migrants
    own_net_tax: np.ndarray  # of someone who was here the period before
    consumption: np.ndarray  # without its tax, and with that of one's children
    wages: np.ndarray  # with an axis in front, for the kinds of labor
    labor: np.ndarray  # likewise
    invested: np.ndarray  # the wealth on which this period's interest is earned
    net_inheritance: np.ndarray  # received, less what those who died left for each survivor
    rebate: np.ndarray
    leisure: np.ndarray
    children: np.ndarray
    leisure_worth: np.ndarray  # the consumption that is as good as one more unit of leisure
    child_worth: np.ndarray  # and as one more child, to be fed from the same total

    @property
    def net_tax(self) -> np.ndarray:
        """Taxes less transfers, per person."""
        return np.sum(list(self.taxes.values()), axis=0)

    @property
    def discount(self) -> np.ndarray:
        """The value in the first year of a good in each year, at the government's interest rates."""
        return (1 + self.interest_rate[0]) / np.cumprod(1 + self.interest_rate)

    @property
    def primary_deficit(self) -> np.ndarray:
        """Purchases less all net revenue, added up from what each person pays."""
        return self.purchases - self.other_revenue - self.total(self.net_tax)

    @property
    def deficit(self) -> np.ndarray:
        """The primary deficit plus interest."""
        return self.primary_deficit + self.interest_rate * self.debt

    def total(self, per_person: np.ndarray) -> np.ndarray:
        """An amount added up over everyone, by year."""
        by_group = np.vecdot(self.population, per_person)
        return by_group.reshape(-1, len(self.years)).sum(axis=0)

    def accounts(self, flows: np.ndarray, discount: np.ndarray) -> np.ndarray:
        """The value of each cohort's remaining `flows`, for each of its present members."""
        return cohort_values(flows, self.population, discount)
