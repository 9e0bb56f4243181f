"""Which specification? Information criteria for the lags, and tests of the debt terms."""

import dataclasses

import numpy as np
import xarray as xr
from scipy import special

from toolkit import validation
from toolkit.errors import InputError
from toolkit.fiscal_var import estimation, regression
from toolkit.fiscal_var.debt import VARIABLES
from toolkit.results import labeled

TEST_LABELS = {
    "f_statistic": ("F statistic in one equation", "number"),
    "p_value": ("p-value in one equation", "probability"),
    "wald_statistic": ("Wald statistic in all five equations together", "number"),
    "joint_p_value": ("p-value in all five equations together", "probability"),
}


def lag_criteria(
    data: xr.Dataset,
    start: str | None = None,
    end: str | None = None,
    max_lags: int = 6,
    debt_feedback: bool | str = True,
    *,
    trend: bool = False,
    narrative: bool = False,
) -> xr.Dataset:
    """`aic`, `bic` and `hqic` over `lags`, all on the same quarters. `.idxmin()` gives the choice."""
    max_lags = validation.whole_number("max_lags", max_lags, 1, estimation.MAX_LAGS)
    longest = estimation.specify(max_lags, debt_feedback, trend, narrative)
    common = estimation.select(data, start, end, longest).attrs
    rows, gap = [], 0.0
    for lags in range(1, max_lags + 1):
        spec = dataclasses.replace(longest, lags=lags)
        sample = estimation.select(data, common["start"], common["end"], spec)
        ols = regression.least_squares(sample.x, sample.y)
        rows.append(estimation.information_criteria(ols))
        gap = max(gap, regression.orthogonality_gap(sample.x, ols.residuals))
    return labeled(
        {name: ("lags", [row[name] for row in rows]) for name in estimation.CRITERIA},
        estimation.CRITERIA | {"lags": ("Lags", "quarters")},
        coords={"lags": np.arange(1, max_lags + 1)},
        attrs={name: value for name, value in common.items() if name != "lags"},
        max_residual=gap,
    )


def feedback_tests(fit: xr.Dataset) -> xr.Dataset:
    """Test that debt does not matter ("no_feedback"), and that only its change does ("change_only").

    The second says that the coefficients on debt add up to zero. It needs a fit with two or more
    lags of the level. The p-values take debt to be stationary, and are too small if it is not.
    """
    model = estimation.read_fit(fit)
    spec = model.specification
    if spec.debt_feedback == "none":
        raise InputError("There is no debt term to test: estimate with debt_feedback=True.")
    is_debt = [name.startswith("debt") for name in spec.regressors]
    restrictions = {"no_feedback": np.eye(len(is_debt))[is_debt]}
    if spec.debt_feedback == "levels" and spec.lags > 1:
        restrictions["change_only"] = np.array([is_debt], dtype=float)

    precision = regression.least_squares(model.x, model.y).precision
    spare = len(model.rows) - len(is_debt)
    rows = []
    for r in restrictions.values():
        distance = r @ model.coefficients.T
        extra_misfit = distance.T @ np.linalg.solve(r @ precision @ r.T, distance)
        f = np.diag(extra_misfit) / np.diag(model.covariance) / len(r)
        wald = np.trace(np.linalg.solve(model.covariance, extra_misfit))
        rows.append((f, special.fdtrc(len(r), spare, f), wald, special.chdtrc(5 * len(r), wald)))
    columns = map(np.array, zip(*rows, strict=True))
    return labeled(
        {
            name: (("hypothesis", "equation")[: values.ndim], values)
            for name, values in zip(TEST_LABELS, columns, strict=True)
        },
        TEST_LABELS,
        coords={"hypothesis": list(restrictions), "equation": list(VARIABLES)},
        attrs=model.attrs,
        max_residual=regression.orthogonality_gap(model.x, model.residuals),
    )
