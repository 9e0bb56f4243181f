"""The public budget."""

import numpy as np

from toolkit.growth.timing import Values

CLOSURES = ("wage_tax", "consumption_tax", "pension", "transfer_scale")
"""The instruments that can adjust to keep debt on its path."""


def subsidy(v: Values) -> np.ndarray:
    """Paid to each member of the entering cohort: a share of the net raw wage that study forgoes."""
    forgone = v["participation"] * v["education"] * (1 - v["wage_tax"]) * v["raw_wage"]
    return v["education_subsidy"] * forgone


def budget_gap(v: Values, labor_share: float) -> np.ndarray:
    """Taxes and new debt, less spending and the repayment of old debt, as a share of output.

    The capital tax falls on all of residents' interest, that on public debt included.
    """
    wealth = v["capital"] + v["debt"] + v["net_foreign_assets"]
    taxes = (
        v["wage_tax"] * labor_share * v["output"]
        + v["consumption_tax"] * v["total_consumption"]
        + v["capital_tax"] * v["interest_rate"] * wealth
    )
    shares = v["pension_share"] + v["transfer_share"] + v["public_consumption"]
    repayment = (1 + v["interest_rate"]) * v["debt"]
    return (taxes - subsidy(v) - repayment) / v["output"] + v["debt_ratio"] - shares
