"""One household's life: prices of future goods, the consumption plan and the education choice."""

from toolkit.lifecycle import checks, education, prices
from toolkit.lifecycle.consumption import consumption_plan
from toolkit.lifecycle.education import Career, education_choice
from toolkit.lifecycle.prices import contingent_prices, present_value

education_rule = checks.checked(education.education_rule)
remaining_value = checks.checked(prices.remaining_value)

__all__ = [
    "Career",
    "consumption_plan",
    "contingent_prices",
    "education_choice",
    "education_rule",
    "present_value",
    "remaining_value",
]
