"""The firm, which hires capital, raw labor, experience and education."""

import numpy as np

from toolkit.growth.economy import Economy
from toolkit.growth.timing import Values


def human_capital(e: Economy, experience: np.ndarray, skill: np.ndarray) -> np.ndarray:
    """Z = mu E + (1 - mu) H: experience and education are perfect substitutes."""
    return e.experience_weight * experience + (1 - e.experience_weight) * skill


def production(
    e: Economy, ratio: np.ndarray, labor: np.ndarray, experience: np.ndarray, skill: np.ndarray
) -> Values:
    """Output and marginal products when capital is `ratio` times a decade's output.

    Y = K^(1 - phi) (L^(1 - delta) Z^delta)^phi, with productivity divided out of Y and K.
    """
    phi, delta = e.labor_share, e.human_capital_share
    stock = human_capital(e, experience, skill)
    output = ratio ** ((1 - phi) / phi) * labor ** (1 - delta) * stock**delta
    stock_wage = phi * delta * output / stock
    return {
        "output": output,
        "capital": ratio * output,
        "interest_rate": (1 - phi) / ratio - e.depreciation,
        "raw_wage": phi * (1 - delta) * output / labor,
        "experience_wage": e.experience_weight * stock_wage,
        "education_wage": (1 - e.experience_weight) * stock_wage,
    }
