"""Where the debt goes if policy keeps to its estimated habits: one path, or a fan of them."""

import warnings

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.errors import InputError
from toolkit.fiscal_var import bootstrap
from toolkit.fiscal_var.data import DERIVED, QUARTER
from toolkit.fiscal_var.debt import DEBT
from toolkit.fiscal_var.estimation import read_fit
from toolkit.fiscal_var.model import DEBT_LIMIT, exploded
from toolkit.fiscal_var.projection import Projection, check_horizon, project
from toolkit.fiscal_var.sample import STATE
from toolkit.results import labeled

PERCENTILES = (5, 10, 25, 50, 75, 90, 95)
DRIFT = 0.025  # of GDP, between the identity's debt and the observed debt, before a warning
MAX_VALUES = 10_000_000  # draws times quarters
RATIO = "share of annual GDP"
LABELS = (
    QUARTER
    | bootstrap.EXPLOSIVE
    | {
        "debt_ratio": ("Percentile of the debt ratio", RATIO),
        "baseline": ("Debt ratio with no shocks; infinite once explosive", RATIO),
        "paths": ("Debt ratio in one draw; infinite once explosive", RATIO),
        "probability_above": ("Chance that debt is above the threshold", "probability"),
        "probability_passed": (
            "Chance that debt has been above it since the origin",
            "probability",
        ),
        "percentile": ("Percentile", "percent"),
    }
)


def debt_path(fit: xr.Dataset, horizon: int = 80, *, origin: str | None = None) -> xr.Dataset:
    """`debt_ratio` and the five variables over `quarter`, with no further shocks.

    The first quarter is `origin`, by default the sample's last, and `horizon` more follow. The
    population grows at its mean rate in the sample.
    """
    future = _start(fit, origin, horizon)
    path = future.run(future.fit.coefficients, np.zeros((future.length, 5)))
    future.refuse_explosion(path)
    return labeled(
        {name: ("quarter", values) for name, values in zip(STATE, path.T, strict=True)},
        DERIVED | QUARTER,
        coords={"quarter": future.quarters},
        attrs=future.attrs,
        max_residual=future.identity_gap(path),
    )


def debt_fan(
    fit: xr.Dataset,
    horizon: int = 40,
    draws: int = 2000,
    seed: int = 0,
    *,
    threshold: float = 1.0,
    origin: str | None = None,
    parameter_uncertainty: bool = True,
) -> xr.Dataset:
    """`debt_ratio(percentile, quarter)` over many futures, with shocks drawn from the residuals.

    With `parameter_uncertainty`, each future also has its own bootstrap estimate of the model.
    `probability_above` is the chance that debt exceeds `threshold` (a share of GDP) in a quarter,
    and `probability_passed` that it has done so at any time after `origin`.

    A path that explodes stays in `paths`, at plus or minus infinity, and is counted in
    `explosive_draws`. `explosive_histories` counts the resampled histories that were drawn again.
    """
    future = _start(fit, origin, horizon)
    draws, seed = bootstrap.check_draws(draws, seed, 1, MAX_VALUES // future.length)
    threshold = validation.number("threshold", threshold)
    if abs(threshold) >= DEBT_LIMIT:
        raise InputError(
            f"threshold={threshold:g}: did you mean {threshold / 100:g}? It is a share of GDP, "
            f"and must be below {DEBT_LIMIT} in size."
        )
    uncertain = validation.flag("parameter_uncertainty", parameter_uncertainty)

    # Two streams, so that the future shocks are the same with and without parameter uncertainty.
    model, (past, ahead) = future.fit, np.random.default_rng(seed).spawn(2)
    debt = np.empty((future.length + 1, draws))
    coefficients, redrawn = model.coefficients[..., None], 0
    for batch, count in bootstrap.batches(model, draws):
        if uncertain:
            coefficients, _, explosions = bootstrap.estimates(model, past, count)
            redrawn += explosions
        shocks = bootstrap.resample(model, ahead, future.length, count)
        debt[:, batch] = absorbed_debt(future.run(coefficients, shocks))
    bootstrap.warn_if_many(redrawn, draws)

    baseline = future.run(model.coefficients, np.zeros((future.length, 5)))
    above = debt > threshold
    passed = np.logical_or.accumulate(above[1:])
    # Interpolating between two draws would give NaN next to an infinite one.
    fan = np.percentile(debt, PERCENTILES, axis=1, method="inverted_cdf")
    return labeled(
        {
            "debt_ratio": (("percentile", "quarter"), fan),
            "baseline": ("quarter", absorbed_debt(baseline)),
            "probability_above": ("quarter", above.mean(axis=1)),
            "probability_passed": ("quarter", np.append(0, passed.mean(axis=1))),
            "explosive_histories": redrawn,
            "explosive_draws": np.isinf(debt[-1]).sum(),
            "paths": (("draw", "quarter"), debt.T),
        },
        LABELS,
        coords={"percentile": list(PERCENTILES), "quarter": future.quarters},
        attrs=future.attrs
        | {
            "threshold": threshold,
            "draws": draws,
            "seed": seed,
            "parameter_uncertainty": uncertain,
        },
        max_residual=future.identity_gap(baseline),
    )


def absorbed_debt(path: np.ndarray) -> np.ndarray:
    """Debt, which from an explosion on stays at infinity, on the side by which it left."""
    debt, gone = path[:, DEBT], exploded(path)
    on_leaving = np.take_along_axis(debt, gone.argmax(axis=0, keepdims=True), axis=0)
    return np.where(gone, np.where(on_leaving < 0, -np.inf, np.inf), debt)


def _start(fit: xr.Dataset, origin: str | None, horizon: int) -> Projection:
    future = project(read_fit(fit), origin, check_horizon(horizon, 1))
    implied = future.history[-1, DEBT]
    observed = future.fit.series.values["observed_debt_ratio"][future.origin]
    if abs(implied - observed) > DRIFT:
        quarter = future.attrs["origin"]
        warnings.warn(
            f"This projection starts from the identity's debt in {quarter}, {implied:.1%} of GDP, "
            f"but observed debt was {observed:.1%}. Build the data with anchor='{quarter}'.",
            stacklevel=3,
        )
    return future
