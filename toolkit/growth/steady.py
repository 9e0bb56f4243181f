"""Steady states: where the economy settles if one decade's demography and policy last forever."""

from typing import Any

import numpy as np
import xarray as xr

from toolkit.errors import SolverError
from toolkit.growth import report
from toolkit.growth.economy import Economy
from toolkit.growth.equilibrium import System, budget_rules, objection, rows
from toolkit.growth.paths import position, read_problem
from toolkit.growth.timing import Values
from toolkit.solvers.newton import NotConverged, newton

ADVICE = "Lower spending or debt, raise the other taxes, or close the budget another way."
# The scan stops at a return of 40% a year above growth, beyond which rounding invents roots.
HIGHEST_RETURN = 30


def steady_state(
    economy: Economy,
    paths: xr.Dataset,
    year: int | None = None,
    *,
    closure: str = "wage_tax",
    world_interest_rate: Any = None,
) -> xr.Dataset:
    """The steady state of one `year` of `paths`, by default the first. Options as in `transition`."""
    years, values = read_problem(economy, paths, closure, world_interest_rate)
    row = 0 if year is None else position("year", year, years)
    state = settle(economy, rows(values, [row]), closure, years[row])
    attrs = {"year": int(years[row]), "closure": closure, "open_economy": "world_rate" in values}
    return report.steady_dataset(economy, state, attrs)


def settle(economy: Economy, paths: Values, closure: str, year: int) -> Values:
    """The outcome of the steady state of `paths`, which has one row."""
    system = System(economy, paths, budget_rules(np.array([closure])))
    guess = np.array([[np.log(0.25), np.log(0.5), 0.2]])
    try:
        state = system.outcome(newton(system.residuals, guess, max_jacobians=8))
        if objection(state) is None:
            return state
    except NotConverged:
        pass
    with np.errstate(all="ignore"):
        found = [system.outcome(x) for x in candidates(system)]
    for state in found:
        if objection(state) is None:
            return state
    reason = (
        f"balancing the budget would take {objection(found[0])}"
        if found
        else f"no {closure.replace('_', ' ')} balances the budget and leaves households saving "
        "enough to hold the capital and the public debt"
    )
    raise SolverError(
        f"No steady state with the demography and policy of {year}: {reason}. {ADVICE}"
    )


def candidates(system: System) -> list[np.ndarray]:
    """Every root that a scan of K / Y finds, sensible or not, from the most capital down.

    In a steady state study time does not depend on the instrument, and the other two conditions
    are linear in it. So each K / Y leaves one number, whose sign changes at a root.
    """
    e, paths = system.economy, system.paths

    def gaps(x: np.ndarray) -> np.ndarray:
        return system.gaps(system.allocation(x)[0])

    highest = (
        HIGHEST_RETURN * paths["productivity_growth"][0] / max(1 - paths["capital_tax"][0], 0.01)
    )
    ratios = np.geomspace(100, (1 - e.labor_share) / highest, 500)
    if "world_rate" in paths:
        ratios = (
            (1 - e.labor_share) / (paths["world_rate"] + e.depreciation) * np.array([1.01, 0.99])
        )
    x = np.zeros((len(ratios), 1, 3))
    x[:, 0, 0] = np.log(ratios)
    for step in 200 * 0.5 ** np.arange(40):  # bisection on log u, down from the corner
        x[..., 1] -= step
        x[..., 1] += step * (gaps(x)[..., 1] < 0)

    # A consumption tax enters linearly as a share of spending, tau^c / (1 + tau^c).
    on_spending = "consumption_tax" in system.rules
    at_zero, at_half = gaps(x), gaps(x + np.array([0, 0, 1 if on_spending else 0.5]))
    share = 0.5 * at_zero[..., 2] / (at_zero - at_half)[..., 2]
    x[..., 2] = share / (1 - share) if on_spending else share
    determinant = (at_zero[..., 0] * at_half[..., 2] - at_half[..., 0] * at_zero[..., 2])[:, 0]
    if "world_rate" in paths:
        determinant = at_zero[:, 0, 0]

    roots = []
    for i in np.flatnonzero(determinant[:-1] * determinant[1:] < 0):
        if "wage_tax" in system.rules and x[i : i + 2, 0, 2].min() >= 1:
            # The education rule has no meaning there, and a rough value will do for the refusal.
            roots.append(
                x[i] + (x[i + 1] - x[i]) * determinant[i] / (determinant[i] - determinant[i + 1])
            )
            continue
        for start in (x[i], x[i + 1]):
            try:
                roots.append(newton(gaps, start))
                break
            except NotConverged:
                continue
    return roots
