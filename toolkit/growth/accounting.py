"""Growth accounting on a solved path."""

import numpy as np
import xarray as xr
from scipy import special

from toolkit.growth import firms, report
from toolkit.results import labeled

RATE = "log change per year, over the decade ending in this year"
LABELS = {
    "growth": ("Growth of GDP per person aged 15-94", RATE),
    "contribution": ("Contribution to that growth", RATE),
}


def decompose(result: xr.Dataset) -> xr.Dataset:
    """Split the growth of GDP per head into five sources, which add up exactly.

        Y / N = Z (K / Y)^(alpha / (1 - alpha)) (L / N) (Q / L)^omega

    N is adults and Z productivity. Capital counts only when it outgrows output. Human capital per
    worker, Q / L, is split between experience and education in proportion to what each added to it.
    """
    e, years, v = report.read_result("result", result)
    experience, skill = (
        v["total_experience"] / v["total_labor"],
        v["total_skill"] / v["total_labor"],
    )
    stock = firms.human_capital(e, experience, skill)
    # Dividing a change by the logarithmic mean of its two ends gives the change in the log.
    weight = e.human_capital_share / (stock[:-1] * special.exprel(np.diff(np.log(stock))))
    sources = {
        "productivity": np.log(v["productivity_growth"][1:]),
        "capital": (1 / e.labor_share - 1) * np.diff(np.log(v["capital_output_ratio"])),
        "employment": np.diff(np.log(v["total_labor"] / v["adults"])),
        "experience": weight * e.experience_weight * np.diff(experience),
        "education": weight * (1 - e.experience_weight) * np.diff(skill),
    }
    parts, growth = np.column_stack(list(sources.values())) / 10, np.log(v["gdp_growth"][1:]) / 10
    return labeled(
        {"growth": ("year", growth), "contribution": (("year", "source"), parts)},
        LABELS,
        coords={"year": years[1:], "source": list(sources)},
        attrs=vars(e),
        max_residual=np.abs(parts.sum(axis=1) - growth).max(),
    )
