"""The perfect-foresight path from one steady state to another, by stacked Newton."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from toolkit.errors import SolverError
from toolkit.growth import report
from toolkit.growth.economy import Economy
from toolkit.growth.equilibrium import System, budget_rules, objection, rows
from toolkit.growth.paths import read_problem
from toolkit.growth.steady import ADVICE, settle
from toolkit.growth.timing import Values
from toolkit.solvers.newton import NotConverged, continuation, newton

RUNAWAY_TAX = 0.9  # a search that fails above this wage tax has met the limit of the budget


def transition(
    economy: Economy,
    paths: xr.Dataset,
    *,
    closure: str = "wage_tax",
    world_interest_rate: Any = None,
) -> xr.Dataset:
    """The equilibrium in every year of `paths` (see `check_paths`).

    The first year is a steady state. In the second, everyone learns the whole future and plans
    again. After the last, prices and policy are those of the last year's steady state. If
    `attrs["terminal_gap"]` is not small the path has not got there: add years, or see `stability`.

    `closure` is what adjusts to keep debt on its path: "wage_tax", "consumption_tax", "pension"
    or "transfer_scale". A `world_interest_rate` (annual, before tax; a number, or a DataArray over
    year) makes the economy small and open: capital flows in or out until it earns that rate.
    """
    years, values = read_problem(economy, paths, closure, world_interest_rate)
    first = settle(economy, rows(values, [0]), closure, years[0])
    last = settle(economy, rows(values, [-1]), closure, years[-1])
    rules = budget_rules(np.full(len(years), closure))
    system = System(economy, from_row(values, 1), rules, rows(first, 0))
    solved = solve(system, years[1:], [last, first], last)
    attrs = history(years, closure, "world_rate" in values)
    return joined(economy, years, first, solved, attrs)


def from_row(values: Values, row: int) -> Values:
    """The rows from `row` on, with the last one repeated for the final steady state."""
    return {name: np.concatenate([array[row:], array[-1:]]) for name, array in values.items()}


def solve(
    system: System, years: np.ndarray, guesses: Sequence[Values], last: Values | None = None
) -> Values:
    """The outcome in `years` and in the final steady state, which is `last` if that is known."""
    shape = len(years) + 1, 2 + len(system.rules)
    starts = [np.broadcast_to(system.unknowns(guess), shape).copy() for guess in guesses]
    if last is not None:
        for start in starts:
            start[-1] = system.unknowns(last)[0]
    labels = date_names(years)
    reasons, stalls = [], []
    for method in (newton, continuation):
        for start in starts:
            try:
                outcome = system.outcome(method(system.residuals, start, *system.band))
            except NotConverged as stall:
                stalls.append(stall.point)
                continue
            if (reason := objection(outcome, labels)) is None:
                return outcome
            reasons.append(f"balancing the budget would take {reason}")
    reason = reasons[0] if reasons else _strain(system, stalls, labels)
    raise SolverError(f"No equilibrium path was found: {reason}. {ADVICE}")


def date_names(years: np.ndarray) -> np.ndarray:
    """What a message calls each of `years`, and the steady state after them."""
    return np.append(years.astype(str), "the long run")


def history(years: np.ndarray, closure: str, open_economy: bool) -> dict[str, Any]:
    """The attributes of a path that is foreseen from its second year."""
    closures = {str(years[0]): closure}
    return {"closures": closures, "announced": int(years[1]), "open_economy": open_economy}


def joined(
    economy: Economy,
    years: np.ndarray,
    past: Values,
    solved: Values,
    attrs: dict[str, Any],
    first_levels: tuple[float, float] = (1, 1),
) -> xr.Dataset:
    """One result from the `past` and from what `solve` found after it."""
    names = [*report.SOLVED, "residual"]
    v = {name: np.concatenate([past[name], solved[name][:-1]]) for name in names}
    ends = [solved[name][-2:] for name in ("output", "capital", "national_wealth")]
    gap = np.abs(np.diff(ends)).max() / solved["output"][-1]
    v["residual"] = np.append(v["residual"], solved["residual"][-1])
    return report.path_dataset(
        economy, years, v, attrs | {"terminal_gap": float(gap)}, first_levels
    )


def _strain(system: System, stalls: list[Any], labels: np.ndarray) -> str:
    """What was giving way at the best point that the search reached."""
    with np.errstate(all="ignore"):
        outcomes = [system.outcome(x) for x in stalls]
    v = min(outcomes, key=lambda outcome: np.nan_to_num(outcome["residual"].max(), nan=np.inf))
    if not np.isfinite(v["residual"]).all():
        return "from neither steady state could the search take a step at which output is positive"
    taxed, poorest = v["wage_tax"].argmax(), v["capital_output_ratio"].argmin()
    if v["wage_tax"][taxed] > RUNAWAY_TAX:
        return f"the budget of {labels[taxed]} drives the wage tax toward 100%"
    worst = v["residual"].argmax()
    return (
        f"saving, schooling and the budget cannot be reconciled around {labels[worst]}. At the "
        f"closest point reached, the wage tax peaks at {v['wage_tax'][taxed]:.0%} and capital "
        f"falls to {10 * v['capital_output_ratio'][poorest]:.2g} years of output"
    )
