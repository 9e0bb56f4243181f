"""Who gains and who loses between two solved paths."""

import numpy as np
import xarray as xr

from toolkit.errors import InputError
from toolkit.growth import report
from toolkit.growth.paths import position, unswept
from toolkit.growth.timing import AGE, AGES
from toolkit.results import labeled

LABELS = {
    "cohort": ("Year in which the cohort is aged 15-24", "year"),
    "consumption_equivalent": ("Gain, as a rise in all remaining consumption", "share"),
    "wealth_equivalent": (
        "Gain, as a gift at first_age with the prices and taxes of the base",
        "goods per person, divided by the base's productivity in that year",
    ),
    "utility_change": ("Change in expected remaining utility", "utils"),
    "first_age": ("Age from which the cohort's life is counted", "years"),
    "remaining_decades": ("Decades it can then expect to live, that one included", "decades"),
}


def welfare_change(reform: xr.Dataset, base: xr.Dataset, year: int | None = None) -> xr.Dataset:
    """Each cohort's gain from living on the path `reform` and not on `base`.

        change in U = sum of S(a) ln(c'(a) / c(a)),   lambda = exp(change in U / sum of S) - 1

    lambda is the `consumption_equivalent`. Lives are counted from `year`, by default the first in
    which consumption differs. Cohorts that outlive the paths are left out. Public consumption is
    not in anyone's utility.
    """
    reform, base = unswept("reform", reform), unswept("base", base)
    _, years, old = report.read_result("base", base)
    _, other_years, new = report.read_result("reform", reform)
    if not np.array_equal(years, other_years):
        raise InputError("reform and base must cover the same years.")
    units = {result.productivity.attrs.get("units") for result in (reform, base)}
    if len(units - {None}) > 1:
        raise InputError(
            "reform and base are in different units: a forecast is in dollars, and a transition "
            "starts at a productivity of 1. Change a forecast with growth.reform."
        )
    gain = np.log(new["consumption"] / old["consumption"])
    gain += np.log(new["productivity"] / old["productivity"])[:, None]
    differs = (np.abs(gain) > 1e-14).any(axis=1)
    first = int(differs.argmax()) if year is None else position("year", year, years)
    if not np.allclose(new["survival_rate"][first:], old["survival_rate"][first:], rtol=1e-12):
        raise InputError(
            "reform and base differ in survival_rate. Log utility puts no meaningful value on "
            "life itself, so welfare can be compared only at equal survival."
        )

    entry = np.arange(first - AGE[-1], len(years) - AGE[-1])
    date = entry[:, None] + AGE
    first_age = (first - entry).clip(0)
    rates = np.where(date > first, old["survival_rate"][date.clip(0), AGE], 1)
    alive = rates.cumprod(axis=1) * (date >= first)
    utility, decades = np.vecdot(alive, gain[date.clip(0), AGE]), alive.sum(axis=1)
    equivalent = np.expm1(utility / decades)
    # A plan spends 1 / decades of its wealth in its first decade.
    spending = (old["consumption"] + old["consumption_tax_paid"])[entry + first_age, first_age]
    by_cohort = {
        "consumption_equivalent": equivalent,
        "wealth_equivalent": equivalent * spending * decades,
        "utility_change": utility,
        "first_age": AGES[first_age],
        "remaining_decades": decades,
    }
    return labeled(
        {name: ("cohort", values) for name, values in by_cohort.items()},
        LABELS,
        coords={"cohort": years[0] + 10 * entry},
        attrs={"year": int(years[first])},
        max_residual=max(reform.attrs["max_residual"], base.attrs["max_residual"]),
    )
