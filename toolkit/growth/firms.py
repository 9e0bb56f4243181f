"""The firm, which hires capital, raw labor, experience and education."""

import numpy as np

from toolkit.growth.economy import Economy
from toolkit.growth.timing import Values


def human_capital(e: Economy, experience: np.ndarray, skill: np.ndarray) -> np.ndarray:
    """Q = mu E + (1 - mu) H: experience and education are perfect substitutes."""
    return e.experience_weight * experience + (1 - e.experience_weight) * skill


def production(
    e: Economy, ratio: np.ndarray, labor: np.ndarray, experience: np.ndarray, skill: np.ndarray
) -> Values:
    """Output and marginal products when capital is `ratio` times a decade's output.

        Y = K^alpha (L^(1 - omega) Q^omega)^(1 - alpha)

    Labor's share is 1 - alpha, and productivity is divided out of Y and K.
    """
    alpha, omega = 1 - e.labor_share, e.human_capital_share
    stock = human_capital(e, experience, skill)
    output = ratio ** (alpha / e.labor_share) * labor ** (1 - omega) * stock**omega
    stock_wage = e.labor_share * omega * output / stock
    return {
        "output": output,
        "capital": ratio * output,
        "interest_rate": alpha / ratio - e.depreciation,
        "raw_wage": e.labor_share * (1 - omega) * output / labor,
        "experience_wage": e.experience_weight * stock_wage,
        "education_wage": (1 - e.experience_weight) * stock_wage,
    }
