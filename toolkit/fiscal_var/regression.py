"""Least squares, and the two things that make it meaningless: too few rows and collinearity."""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from toolkit.errors import InputError

SPARE_QUARTERS = 10  # beyond one for each coefficient; five residuals need five for a covariance
NO_VARIATION = 1e-9  # every variable is a log or a ratio, so one absolute size serves


class Regression(NamedTuple):
    """`coefficients` is over (equation, regressor), and `precision` is inv(X'X)."""

    coefficients: np.ndarray
    residuals: np.ndarray
    covariance: np.ndarray
    precision: np.ndarray


def least_squares(x: np.ndarray, y: np.ndarray) -> Regression:
    """Regress each column of `y` on `x`. QR keeps the digits that forming X'X would lose."""
    q, r = np.linalg.qr(x)
    inverse = linalg.solve_triangular(r, np.eye(len(r)))
    coefficients = linalg.solve_triangular(r, q.T @ y)
    residuals = y - x @ coefficients
    covariance = residuals.T @ residuals / (len(x) - len(r))
    return Regression(coefficients.T, residuals, covariance, inverse @ inverse.T)


def orthogonality_gap(x: np.ndarray, residuals: np.ndarray) -> float:
    """The normal equations, which QR never forms: the largest mean of regressor times residual."""
    return float(np.abs(x.T @ residuals).max() / len(x))


def check_length(quarters: int, regressors: int, explained: str, span: str) -> None:
    if quarters < regressors + SPARE_QUARTERS:
        raise InputError(
            f"The sample {span} is too short: it has {quarters} quarters of {explained}, and "
            f"{regressors} coefficients an equation need at least {regressors + SPARE_QUARTERS}. "
            "Lengthen it, or use fewer lags."
        )


def check_independent(columns: np.ndarray, names: list[str], span: str) -> None:
    """Refuse a column that those before it explain exactly. The first is the constant."""
    r = np.linalg.qr(columns).R
    redundant = np.abs(np.diag(r)) < NO_VARIATION * np.sqrt(len(columns))
    if not redundant.any():
        return
    j = int(redundant.argmax())
    weights = linalg.solve_triangular(r[:j, :j], r[:j, j])
    involved = np.flatnonzero(np.abs(weights) * columns[:, :j].std(axis=0) > 100 * NO_VARIATION)
    if len(involved) == 0:
        raise InputError(
            f"{names[j]} does not vary from {span}: it is collinear with the constant."
        )
    raise InputError(
        f"{names[j]} is collinear with {', '.join(names[i] for i in involved)} from {span}. "
        "Each series must move on its own."
    )
