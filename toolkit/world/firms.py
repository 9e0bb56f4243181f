"""Production, and the value of fossil fuels. Amounts are detrended."""

import numpy as np

from toolkit.lifecycle.prices import remaining_value
from toolkit.world.economy import Economy


def marginal_product(
    e: Economy, interest_rate: np.ndarray, corporate_tax: np.ndarray
) -> np.ndarray:
    """The marginal product of capital at which r = (1 - tau^K) (MPK - delta)."""
    return interest_rate / (1 - corporate_tax) + e.depreciation


def capital_intensity(e: Economy, mpk: np.ndarray) -> np.ndarray:
    """k, capital per unit of `combined_labor`, from MPK = alpha Z k^(alpha - 1)."""
    return (e.capital_share * e.tfp / mpk) ** (1 / (1 - e.capital_share))


def combined_labor(e: Economy, labor: np.ndarray) -> np.ndarray:
    """L = L_low^(1 - skill_weight) L_high^skill_weight, so that Y = Z K^alpha L^(1 - alpha)."""
    return labor[0] ** (1 - e.skill_weight) * labor[1] ** e.skill_weight


def output(e: Economy, capital: np.ndarray, labor: np.ndarray) -> np.ndarray:
    """Y, which leaves out fossil fuels."""
    return e.tfp * capital**e.capital_share * combined_labor(e, labor) ** (1 - e.capital_share)


def wages(e: Economy, mpk: np.ndarray, skill_ratio: np.ndarray) -> np.ndarray:
    """The marginal products of low- and high-skilled labor, when L_high / L_low = `skill_ratio`."""
    high = e.skill_weight
    combined = (1 - e.capital_share) * e.tfp * capital_intensity(e, mpk) ** e.capital_share
    return combined * np.array([(1 - high) * skill_ratio**high, high * skill_ratio ** (high - 1)])


def energy_value(e: Economy, flow: np.ndarray, interest_rate: np.ndarray) -> np.ndarray:
    """The price of a claim to `flow`, at the start of each year: (1 + r) V = flow + (1 + g) V'."""
    prices = np.cumprod((1 + e.growth) / (1 + interest_rate))
    return remaining_value(flow, prices) / (1 + interest_rate)
