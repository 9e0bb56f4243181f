"""Is a steady state a saddle point, with exactly one path that leads to it?"""

from typing import Any

import numpy as np
import xarray as xr

from toolkit.growth.economy import Economy
from toolkit.growth.equilibrium import System, budget_rules, rows
from toolkit.growth.paths import position, read_problem
from toolkit.growth.steady import settle
from toolkit.growth.timing import LAGS, LEADS
from toolkit.results import labeled
from toolkit.solvers import newton

HORIZON = 60
LABELS = {
    "decade": ("Decades from the start", "decades"),
    "diagnosis": ("'saddle', 'indeterminate' (many paths) or 'explosive' (none)", "text"),
    "excess_stable_roots": ("Stable roots beyond those that a saddle needs", "count"),
    "convergence": ("Largest stable root: the share of a gap left after a decade", "modulus"),
    "divergence": ("Smallest unstable root", "modulus"),
    "start_response": ("First Newton step after a nudge to the first date", "multiples of it"),
    "end_response": ("First Newton step after a nudge to the last date", "multiples of it"),
}


def stability(
    economy: Economy,
    paths: xr.Dataset,
    year: int | None = None,
    *,
    closure: str = "wage_tax",
    world_interest_rate: Any = None,
) -> xr.Dataset:
    """Diagnose the steady state of one `year` of `paths`, by default the last, in two ways.

    The paper's way (Boucekkine and Le Van) nudges a path that sits at the steady state and takes
    one Newton step. At a saddle the step dies out away from the nudge. With many stable paths a
    nudge at the end explodes backward, and with none a nudge at the start explodes forward.
    The other way counts the roots of the linearized equations, and gives the `diagnosis`.
    """
    years, values = read_problem(economy, paths, closure, world_interest_rate)
    row = -1 if year is None else position("year", year, years)
    state = settle(economy, rows(values, [row]), closure, years[row])
    rules = budget_rules(np.full(HORIZON + 1, closure))
    system = System(economy, rows(values, [row] * (HORIZON + 1)), rules, rows(state, 0))
    x = np.repeat(system.unknowns(state), HORIZON + 1, axis=0)
    blocks = newton.jacobian(system.residuals, x, LAGS, LEADS)

    roots = newton.characteristic_roots(blocks[HORIZON // 2])
    excess = int((roots < 1).sum()) - LAGS * x.shape[1]
    solve = newton.factorize(blocks, LAGS)
    responses = {}
    for name, date in {"start_response": 0, "end_response": HORIZON}.items():
        nudge = np.zeros_like(x)
        nudge[date] = 1
        responses[name] = "decade", np.abs(solve(nudge)).max(axis=1)
    return labeled(
        {
            "diagnosis": ("saddle", "indeterminate", "explosive")[np.sign(excess)],
            "excess_stable_roots": excess,
            "convergence": roots[roots < 1].max(),
            "divergence": roots[roots >= 1].min(),
        }
        | responses,
        LABELS,
        coords={"decade": np.arange(HORIZON + 1)},
        attrs=vars(economy) | {"year": int(years[row]), "closure": closure},
        max_residual=max(state["residual"].max(), np.abs(system.residuals(x)).max()),
    )
