"""The parameters of the pension economy."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from toolkit.parameters import Parameters, parameter

Values = Any
"""A number, or an array of them: every equation solves a whole grid as readily as one point."""

VARIANTS = ("consistent", "published")
TEXT, TABLES = "Mamedli, section 3", "Mamedli, inferred from the tables"
POLICY = "Mamedli, Table 4"


@dataclass(frozen=True, kw_only=True)
class Economy(Parameters):
    """Demography, tastes, technology and policy. `contribution_rate=None` balances the fund."""

    birth_rate: float = parameter(0.02, "Birth rate", "η", "per year", (0.001, 0.06), POLICY)
    death_rate: float = parameter(0.0125, "Death rate", "m", "per year", (0, 0.06), TEXT)
    productivity_decline: float = parameter(
        0.0125, "Productivity decline", "ζ", "per year", (0, 0.06), TEXT
    )
    retirement_age: float = parameter(60, "Retirement age", "R", "years", (20, 100), TEXT)
    time_preference: float = parameter(
        0.015, "Time preference", "ρ", "per year", (0.001, 0.1), TEXT
    )
    depreciation: float = parameter(0.03, "Depreciation", "δ", "per year", (0, 0.2), TEXT)
    capital_share: float = parameter(1 / 3, "Capital share", "α", "share", (0.1, 0.6), TABLES)
    income_tax: float = parameter(0.44, "Income tax", "τ^w", "share", (0, 0.95), POLICY)
    contribution_rate: float | None = parameter(
        0.01, "Contribution rate", "τ^p", "share", (0, 1), POLICY, optional=True
    )
    replacement_rate: float = parameter(0.3, "Replacement rate", "b/w̄", "share", (0, 1), TEXT)
    public_consumption: float = parameter(
        0.25, "Public consumption", "G/Y", "share", (0.01, 0.6), TEXT
    )
    public_good_weight: float = parameter(
        0.5, "Weight of public goods", "κ", "share", (0, 0.9), TEXT
    )
    newborn_productivity: float = parameter(
        1, "Productivity at birth", "Z", "efficiency units", (0.1, 10), TABLES
    )

    @property
    def population_growth(self) -> Values:
        """n = eta - m."""
        return self.birth_rate - self.death_rate

    @property
    def retired_share(self) -> Values:
        """exp(-eta R), since age a has the population weight eta exp(-eta a)."""
        return np.exp(-self.birth_rate * self.retirement_age)

    @property
    def propensity_to_consume(self) -> Values:
        """rho + m, the share of total wealth that everyone consumes in a year."""
        return self.time_preference + self.death_rate

    @property
    def labor(self) -> Values:
        """L = Z eta / (zeta + eta), efficiency units per head. Pensioners work too."""
        return (
            self.newborn_productivity
            * self.birth_rate
            / (self.productivity_decline + self.birth_rate)
        )
