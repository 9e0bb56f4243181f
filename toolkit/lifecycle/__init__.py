"""One household's life: prices of future goods, the consumption plan and the education choice."""

from toolkit.lifecycle.checks import remaining_value
from toolkit.lifecycle.consumption import consumption_plan
from toolkit.lifecycle.education import Career, education_choice
from toolkit.lifecycle.prices import contingent_prices, present_value

__all__ = [
    "Career",
    "consumption_plan",
    "contingent_prices",
    "education_choice",
    "present_value",
    "remaining_value",
]
