"""The effect of tax changes that the historical record calls exogenous, in three models."""

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from toolkit import validation
from toolkit.fiscal_var import regression
from toolkit.fiscal_var.bootstrap import EXPLOSIVE
from toolkit.fiscal_var.estimation import MAX_LAGS, estimate
from toolkit.fiscal_var.responses import LABELS, impulse_responses
from toolkit.fiscal_var.sample import Series, read_series
from toolkit.results import labeled

MODELS = ("single_equation", "var", "var_with_debt")


def distributed_lag(
    growth: np.ndarray, shocks: np.ndarray, span: str
) -> tuple[np.ndarray, np.ndarray, float]:
    """g_t = constant + sum_j beta_j z_{t-j} + nu_t, for the `growth` g and the `shocks` z.

    `shocks` begins as many quarters earlier as there are lags. Returns the response of the level,
    beta_0 + ... + beta_j, its standard error, and a residual.
    """
    lagged = sliding_window_view(shocks, len(shocks) - len(growth) + 1)[:, ::-1]
    x = np.column_stack([np.ones(len(growth)), lagged])
    names = ["constant", *(f"narrative_shock(-{j})" for j in range(lagged.shape[1]))]
    regression.check_length(len(x), len(names), "output and narrative_shock", span)
    regression.check_independent(x, names, span)
    ols = regression.least_squares(x, growth[:, None])
    add_up = np.tri(lagged.shape[1])
    variance = ols.covariance[0, 0] * np.diag(add_up @ ols.precision[1:, 1:] @ add_up.T)
    gap = regression.orthogonality_gap(x, ols.residuals)
    return add_up @ ols.coefficients[0, 1:], np.sqrt(variance), gap


def narrative_responses(
    data: xr.Dataset,
    start: str | None = None,
    end: str | None = None,
    horizon: int = 12,
    draws: int = 1000,
    seed: int = 0,
    *,
    lags: int = 2,
    trend: bool = False,
    shock_lags: int = 12,
    origin: str | None = None,
    coverage: float = 0.95,
) -> xr.Dataset:
    """`response(model, horizon)` of output to an exogenous tax rise, per unit of receipts.

    "single_equation" regresses growth on the shock and `shock_lags` lags of it, as Romer and Romer
    do; its band is from the t distribution, and it is flat after the last lag. "var" and
    "var_with_debt" put the shock into the VAR, and have bootstrap bands. For their other variables,
    call `impulse_responses(estimate(data, narrative=True))`.

    Shocks before the data begin count as zero; `attrs["shocks_assumed_zero"]` says how many.
    """
    shock_lags = validation.whole_number("shock_lags", shock_lags, 0, 40)
    series = read_series(data)
    lags = validation.whole_number("lags", lags, 1, MAX_LAGS)
    rows = _sample(series, start, end, lags, shock_lags)
    start, end = series.label(rows[0]), series.label(rows[-1])
    systems = [
        impulse_responses(
            estimate(data, start, end, lags, feedback, trend=trend, narrative=True),
            horizon,
            draws,
            seed,
            origin=origin,
            coverage=coverage,
        ).sel(shock="narrative", variable="output")
        for feedback in (False, True)
    ]
    attrs, horizons = dict(systems[0].attrs), systems[0].horizon.values

    purpose = f"the single equation from {start}"
    assumed = max(shock_lags - rows.start, 0)
    known = range(rows.start - shock_lags + assumed, rows.stop)
    shocks = np.append(np.zeros(assumed), series.take(("narrative_shock",), known, purpose))
    growth = np.diff(series.values["output"][rows.start - 1 : rows.stop])
    level, error, gap = distributed_lag(growth, shocks, series.span(rows))
    margin = error * special.stdtrit(len(rows) - shock_lags - 2, (1 + attrs["coverage"]) / 2)
    single = {"response": level}
    if attrs["draws"]:
        single |= {"lower": level - margin, "upper": level + margin}

    held = np.minimum(horizons, shock_lags)
    variables = {
        name: (("model", "horizon"), [values[held], *(s[name].values for s in systems)])
        for name, values in single.items()
    }
    del attrs["debt_feedback"]
    return labeled(
        variables | {name: ("model", [0, *(int(s[name]) for s in systems)]) for name in EXPLOSIVE},
        LABELS,
        coords={"model": list(MODELS), "horizon": horizons},
        attrs=attrs | {"shock_lags": shock_lags, "shocks_assumed_zero": assumed},
        max_residual=max(gap, *(s.attrs["max_residual"] for s in systems)),
    )


def _sample(
    series: Series, start: str | None, end: str | None, lags: int, shock_lags: int
) -> range:
    """By default, begin where every lag of the shock is known."""
    rows = series.sample(start, end, lags, narrative=True)
    if start is not None or "narrative_shock" not in series.values:
        return rows
    earliest = int(np.isfinite(series.values["narrative_shock"]).argmax()) + shock_lags
    return range(min(max(rows.start, earliest), rows[-1]), rows.stop)
