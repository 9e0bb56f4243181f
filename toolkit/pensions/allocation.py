"""Everything that follows from the interest rate: quantities, the budget and welfare."""

import numpy as np

from toolkit.pensions import firms, government, households, welfare
from toolkit.pensions.economy import Economy, Values

FLOW, STOCK = "goods per head and year", "goods per head"
LABELS = {
    "interest_rate": ("Interest rate", "per year"),
    "capital": ("Capital", STOCK),
    "output": ("Output", FLOW),
    "consumption": ("Private consumption", FLOW),
    "public_goods": ("Public consumption", FLOW),
    "wage": ("Wage before tax", "goods per efficiency unit and year"),
    "income_tax": ("Income tax", "share of wages"),
    "contribution_rate": ("Contribution rate", "share of the reference wage"),
    "contribution": ("Contribution", "goods per contributor and year"),
    "pension": ("Pension", "goods per pensioner and year"),
    "pension_deficit": ("Pensions less contributions", FLOW),
    "primary_surplus": ("Income tax less public consumption and the pension deficit", FLOW),
    "debt": ("Public debt", STOCK),
    "assets": ("Households' assets, summed over cohorts", STOCK),
    "human_wealth": ("Human wealth of a newborn", "goods"),
    "welfare": ("Social welfare", "utils"),
    "welfare_young": ("Social welfare from below the retirement age", "utils"),
    "welfare_old": ("Social welfare from above the retirement age", "utils"),
}


def allocation(
    e: Economy, interest_rate: Values, variant: str, debt_ratio: Values = None
) -> tuple[dict[str, Values], Values]:
    """The variables in LABELS, and the largest residual as a share of output."""
    output, shares = firms.output(e, interest_rate), government.payments(e)
    capital, supply = (
        firms.capital_ratio(e, interest_rate),
        firms.consumption_ratio(e, interest_rate),
    )
    surplus, excess = government.primary_surplus(e), interest_rate - e.population_growth
    assets = households.assets(e, interest_rate, shares)
    if debt_ratio is None:
        # At r = n any debt costs nothing, and households alone determine how much there is.
        golden = np.abs(excess) < 1e-9
        debt_ratio = np.where(golden, assets - capital, surplus / np.where(golden, 1, excess))
    wealth = capital + debt_ratio

    # The consistent solver clears one of the markets for goods and assets, never both.
    if variant == "consistent":
        demand = households.consumption(e, interest_rate, shares)
        residual = np.maximum(np.abs(demand - supply), np.abs(assets - wealth))
    else:
        euler = households.consumption_change(e, interest_rate, shares, supply, wealth, variant)
        income = (1 - e.income_tax) * (1 - e.capital_share) + government.pension_deficit(e)
        residual = np.maximum(np.abs(euler), np.abs(excess * wealth + income - supply))

    pay = shares.in_goods(output)
    public_goods = e.public_consumption * output
    young, old = welfare.social_welfare(e, interest_rate, pay, public_goods, variant)
    return {
        "interest_rate": interest_rate,
        "capital": capital * output,
        "output": output,
        "consumption": supply * output,
        "public_goods": public_goods,
        "wage": (1 - e.capital_share) / e.labor * output,
        "income_tax": e.income_tax,
        "contribution_rate": government.contribution_rate(e),
        "contribution": pay.contribution,
        "pension": pay.pension,
        "pension_deficit": government.pension_deficit(e) * output,
        "primary_surplus": surplus * output,
        "debt": debt_ratio * output,
        "assets": assets * output,
        "human_wealth": households.human_wealth(e, interest_rate, pay),
        "welfare": young + old,
        "welfare_young": young,
        "welfare_old": old,
    }, residual
