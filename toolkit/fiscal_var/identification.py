"""From residuals to shocks: A nu = B epsilon, after Blanchard and Perotti (2002).

A and B are matrices, which have nothing to do with assets or debt.
"""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.errors import InputError, SolverError
from toolkit.fiscal_var.data import QUARTER
from toolkit.fiscal_var.debt import SPENDING, TAXES, VARIABLES
from toolkit.fiscal_var.estimation import Fit, read_fit
from toolkit.parameters import Parameters, parameter
from toolkit.results import labeled

SOURCE = "Favero and Giavazzi, footnote 5, whole sample"
IDENTIFICATIONS = ("spending_first", "taxes_first", "cholesky")
LABELS = {
    "A": ("Weights of the residuals in A ν = B ε", "number"),
    "B": ("Weights of the shocks in A ν = B ε", "units of the equation's variable"),
    "impact": ("Effect on impact of a shock of one standard deviation", "units of the variable"),
    "shocks": ("Structural shock, ε", "standard deviations"),
}


def _elasticity(default: float, label: str) -> Any:
    return parameter(default, label, "", "elasticity", (-5, 5), SOURCE)


@dataclass(frozen=True, kw_only=True)
class Elasticities(Parameters):
    """How real spending and taxes move within a quarter, with no decision taken."""

    spending_output: float = _elasticity(0, "Spending to output")
    spending_inflation: float = _elasticity(-0.5, "Spending to inflation")
    spending_interest: float = _elasticity(0, "Spending to interest")
    taxes_output: float = _elasticity(1.85, "Taxes to output")
    taxes_inflation: float = _elasticity(1.25, "Taxes to inflation")
    taxes_interest: float = _elasticity(0, "Taxes to interest")


PAPER_SAMPLES = {
    ("1960Q1", "1979Q4"): Elasticities(taxes_output=1.75, taxes_inflation=1.09),
    ("1980Q1", "2006Q2"): Elasticities(taxes_output=1.97, taxes_inflation=1.40),
}


@dataclass(frozen=True)
class Scheme:
    """An identification, with the elasticities that it uses."""

    name: str
    elasticities: Elasticities

    @property
    def order(self) -> list[int]:
        """The first of these does not react to the other's shock within the quarter."""
        return [TAXES, SPENDING] if self.name == "taxes_first" else [SPENDING, TAXES]

    @property
    def fiscal_rows(self) -> np.ndarray:
        """The top two rows of A. They *subtract* the automatic reactions: hence the minus."""
        automatic = np.reshape(list(asdict(self.elasticities).values()), (2, 3))
        return np.hstack([np.eye(2), -automatic])

    @property
    def attrs(self) -> dict[str, Any]:
        return {"identification": self.name, **asdict(self.elasticities)}


def choose_scheme(fit: Fit, identification: Any, elasticities: Any) -> Scheme:
    name = validation.one_of("identification", identification, IDENTIFICATIONS)
    if name == "cholesky":
        if elasticities is not None:
            raise InputError("identification='cholesky' sets every elasticity to 0: give none.")
        return Scheme(name, Elasticities(**dict.fromkeys(Elasticities.declarations(), 0)))
    if elasticities is None:
        elasticities = PAPER_SAMPLES.get((fit.attrs["start"], fit.attrs["end"]), Elasticities())
    return Scheme(name, validation.instance("elasticities", elasticities, Elasticities))


def unit_impacts(covariance: np.ndarray, scheme: Scheme) -> np.ndarray:
    """The effect on impact of one unit of each fiscal shock, over (variable, shock, ...).

    A shock is row'nu for a known row of A, and its effect is the regression of nu on it:
    Sigma row / (row' Sigma row). The second shock is first cleaned of the first. The lower rows of
    A are not needed.
    """
    first, second = scheme.fiscal_rows[scheme.order]
    with_first, with_second = (np.tensordot(row, covariance, 1) for row in (first, second))
    leading = with_first / np.tensordot(first, with_first, 1)
    cleaned = with_second - leading * np.tensordot(first, with_second, 1)
    following = cleaned / np.tensordot(second, cleaned, 1)
    return np.stack([leading, following], axis=1)[:, scheme.order]


def structural_matrices(covariance: np.ndarray, scheme: Scheme) -> tuple[np.ndarray, np.ndarray]:
    """A and B in closed form. Each lower row of A is uncorrelated with all the rows above it."""
    a = np.eye(5)
    a[:2] = scheme.fiscal_rows
    order = np.ix_(*[[*scheme.order, 2, 3, 4]] * 2)
    try:
        for j in range(2, 5):
            moments = a[:j] @ covariance
            a[j, :j] = -np.linalg.solve(moments[:, :j], moments[:, j])
        return a, np.linalg.cholesky((a @ covariance @ a.T)[order])[order]
    except np.linalg.LinAlgError:
        raise SolverError(
            "At these elasticities a fiscal shock leaves its own instrument unmoved, so the other "
            "shocks are not identified. Change an elasticity."
        ) from None


def identify(
    fit: xr.Dataset,
    identification: str = "spending_first",
    elasticities: Elasticities | None = None,
) -> xr.Dataset:
    """The matrices of A nu = B epsilon, the impact matrix inv(A) B, and each quarter's shocks.

    `identification` is "spending_first" or "taxes_first" (Blanchard and Perotti's two orderings)
    or "cholesky". `elasticities` default to the paper's for its two samples, and to
    `Elasticities()` for any other. Only the two fiscal shocks have an economic meaning.
    """
    model = read_fit(fit)
    scheme = choose_scheme(model, identification, elasticities)
    a, b = structural_matrices(model.covariance, scheme)
    impact = np.linalg.solve(a, b)
    names = list(VARIABLES)
    return labeled(
        {
            "A": (("equation", "variable"), a),
            "B": (("equation", "shock"), b),
            "impact": (("variable", "shock"), impact),
            "shocks": (("quarter", "shock"), np.linalg.solve(impact, model.residuals.T).T),
        },
        LABELS | QUARTER,
        coords={
            "equation": names,
            "variable": names,
            "shock": names,
            "quarter": model.series.labels(model.rows),
        },
        attrs=model.attrs | scheme.attrs,
        max_residual=covariance_gap(impact, model.covariance),
    )


def covariance_gap(impact: np.ndarray, covariance: np.ndarray) -> float:
    """How far the shocks are from rebuilding the residuals' covariance, in units of correlation."""
    size = np.sqrt(np.diag(covariance))
    return float(np.abs((impact @ impact.T - covariance) / np.outer(size, size)).max())
