"""Production, and the value of fossil fuels. Amounts are detrended."""

import numpy as np

from toolkit.lifecycle.prices import remaining_value
from toolkit.world.economy import Economy


def marginal_product(
    e: Economy, interest_rate: np.ndarray, corporate_tax: np.ndarray
) -> np.ndarray:
    """The marginal product of capital at which r = (1 - tau_k) (MPK - depreciation)."""
    return interest_rate / (1 - corporate_tax) + e.depreciation


def capital_intensity(e: Economy, mpk: np.ndarray) -> np.ndarray:
    """Capital per unit of `combined_labor`, from MPK = alpha Phi (K/L)^(alpha - 1)."""
    return (e.capital_share * e.tfp / mpk) ** (1 / (1 - e.capital_share))


def combined_labor(e: Economy, labor: np.ndarray) -> np.ndarray:
    """L = L_low^(1 - eta) L_high^eta, so that Y = Phi K^alpha L^(1 - alpha)."""
    return labor[0] ** (1 - e.skill_weight) * labor[1] ** e.skill_weight


def output(e: Economy, capital: np.ndarray, labor: np.ndarray) -> np.ndarray:
    """Y, which leaves out fossil fuels."""
    return e.tfp * capital**e.capital_share * combined_labor(e, labor) ** (1 - e.capital_share)


def wages(e: Economy, mpk: np.ndarray, skill_ratio: np.ndarray) -> np.ndarray:
    """The marginal products of low- and high-skilled labor, when L_high / L_low = `skill_ratio`."""
    eta = e.skill_weight
    combined = (1 - e.capital_share) * e.tfp * capital_intensity(e, mpk) ** e.capital_share
    return combined * np.array([(1 - eta) * skill_ratio**eta, eta * skill_ratio ** (eta - 1)])


def energy_value(e: Economy, flow: np.ndarray, interest_rate: np.ndarray) -> np.ndarray:
    """The price of a claim to `flow`, at the start of each year: (1 + r) V = X + (1 + lambda) V'."""
    prices = np.cumprod((1 + e.growth) / (1 + interest_rate))
    return remaining_value(flow, prices) / (1 + interest_rate)
