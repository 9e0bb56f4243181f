"""The parameters of the growth economy. Whatever changes over time is in `paths` instead."""

from dataclasses import dataclass

from toolkit.parameters import Parameters, parameter

PAPER = "de la Croix, Docquier and Liégeois (2007), section 2"


@dataclass(frozen=True, kw_only=True)
class Economy(Parameters):
    """Technology and the age profile of transfers. A period is a decade.

    `trend_growth` and `growth_persistence` only project productivity after backsolving:
    `transition` takes its growth from `paths`.
    """

    labor_share: float = parameter(0.7, "Labor share", "1 − α", "share", (0.4, 0.9), PAPER)
    depreciation: float = parameter(0.4, "Depreciation", "δ", "per decade", (0, 1), PAPER)
    experience_weight: float = parameter(
        0.5, "Weight of experience", "μ", "share", (0, 0.95), PAPER
    )
    human_capital_share: float = parameter(
        0.6, "Human capital share", "ω", "share", (0.05, 0.95), PAPER
    )
    education_scale: float = parameter(2.1, "Education scale", "χ", "number", (0.1, 10), PAPER)
    education_elasticity: float = parameter(
        0.6, "Education elasticity", "ψ", "number", (0.05, 0.95), PAPER
    )
    transfer_weights: tuple[float, ...] = parameter(
        (0.1, 0.08, 0.08, 0.08, 0.1, 0.13, 0.18, 0.25),
        "Transfer weights by age",
        "",
        "number",
        (0, 1),
        "assumed",
    )
    trend_growth: float = parameter(
        1.2, "Long-run productivity growth", "1 + ḡ", "factor per decade", (0.9, 1.6), PAPER
    )
    growth_persistence: float = parameter(
        0.384, "Persistence of growth", "ϕ", "number", (-0.5, 0.9), PAPER
    )
