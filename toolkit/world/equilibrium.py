"""The search for paths of prices and taxes that call for themselves, and why it can fail."""

from typing import Any, NamedTuple

import numpy as np

from toolkit.errors import SolverError
from toolkit.solvers import fixed_point
from toolkit.world import government, households, markets
from toolkit.world.economy import Economy
from toolkit.world.guesses import HIGHEST_INTEREST_RATE, Guess, World
from toolkit.world.setting import Setting
from toolkit.world.timeline import FIRST_YEAR, SPAN, birth_years

METHODS = ("anderson", "gauss_seidel")
TOLERANCE = 1e-8
ATTEMPTS: tuple[dict[str, Any], ...] = (
    {"memory": 30, "damping": 0.8, "max_step": 1.0, "max_passes": 70},
    {"memory": 0, "damping": 0.1, "max_step": 0.2, "max_passes": 40},
    {"memory": 40, "damping": 0.3, "max_step": 0.5, "max_passes": 150},
)
"""Each starts from the best point of the one before. The first almost always suffices."""
GAUSS_SEIDEL_DAMPING = (0.04, 0.3)
"""For the interest rate with six regions, and for everything else."""


class Solution(NamedTuple):
    """An equilibrium: `world.outcomes` are the responses to `guess`."""

    world: World
    guess: Guess
    residuals: np.ndarray


def solve(
    e: Economy,
    settings: list[Setting],
    start: Guess | None = None,
    method: str = "anderson",
    progress: fixed_point.Progress | None = None,
) -> Solution:
    """Iterate to a fixed point with taxes held within limits, and refuse it if a limit binds."""
    world = World(e, settings, absorbing=1 if method == "gauss_seidel" else None)
    x = world.first_guess() if start is None else world.pack(*start)
    history: list[float] = []
    for options in ATTEMPTS if method == "anderson" else [_papers_scheme(world, x)]:
        try:
            with np.errstate(all="ignore"):
                x, residuals = fixed_point.anderson(
                    world, x, tolerance=TOLERANCE, progress=progress, **options
                )
        except fixed_point.NotConverged as stalled:
            x, world.outcomes = stalled.best.x, []
            history += stalled.best.residuals.tolist()
            continue
        if reason := obstacle(world, x):
            raise SolverError(reason)
        return Solution(world, world.unpack(x), np.append(history, residuals))
    with np.errstate(all="ignore"):
        gap = np.abs(world(x) - x).max()
        reason = obstacle(world, x)
    raise SolverError(
        f"No equilibrium was found in {world.passes} passes (the gap stayed at {gap:.0e}). "
        + (f"At the nearest point: {reason}" if reason else "Try a milder change of parameters.")
    )


def obstacle(world: World, x: np.ndarray) -> str | None:
    """The earliest thing that keeps the last pass from being an equilibrium, if there is one."""
    r, found = world.unpack(x)[0], []
    for s, outcome in zip(world.settings, world.outcomes, strict=True):
        found += _unfinanced(s, outcome)
    shortage = markets.capital_shortage(world.e, world.outcomes, r)
    if (short := (r > 0.99 * HIGHEST_INTEREST_RATE) & (shortage > 0)).any():
        found.append(_unheld(world, int(short.argmax())))
    for s, outcome in zip(world.settings, world.outcomes, strict=True):
        if not found and (broke := (outcome.plan.level < households.DESTITUTE + 1).any(0)).any():
            cohort = int(broke.argmax())
            year = max(cohort - SPAN, 0)
            message = (
                f"In {s.region.name}, people born in {birth_years(world.e.years)[cohort]} cannot "
                f"pay their way from {FIRST_YEAR + year}: taxes and inherited debts exceed all "
                "that they can earn. Lower spending, pensions or time_preference."
            )
            found.append((year, message))
    return min(found)[1] if found else None


def _unfinanced(s: Setting, outcome: markets.Outcome) -> list[tuple[int, str]]:
    """The first year in which a region's budget calls for tax rates beyond the limits."""
    wanted = outcome.called_for.rates
    beyond = np.array(wanted) - np.array(government.within_limits(wanted))
    if not (np.abs(beyond) > 1e-9).any():
        return []
    year = int((np.abs(beyond) > 1e-9).any(axis=0).argmax())
    where = f"{s.region.name} in {FIRST_YEAR + year}"
    if beyond[:, year].max() <= 1e-9:
        return [(year, f"The budget of {where} has more revenue than subsidies can hand back.")]
    base = "spending on goods" if beyond[0, year] > 1e-9 else "the first good earned"
    debt = outcome.totals["debt"][year] / outcome.totals["gdp"][year]
    message = (
        f"The budget of {where} cannot be financed: taxes would have to take over 95% of {base}, "
        f"with debt at {debt:.0%} of GDP. Lower pensions, spending or borrowing, raise the "
        "retirement age, or shift revenue to the other tax."
    )
    return [(year, message)]


def _unheld(world: World, year: int) -> tuple[int, str]:
    debts = [outcome.totals["debt"][year] for outcome in world.outcomes]
    return year, (
        f"The debt of {world.settings[int(np.argmax(debts))].region.name} cannot be financed in "
        f"{FIRST_YEAR + year}: even at an interest rate of {HIGHEST_INTEREST_RATE:.0%}, the "
        "world's savings cannot hold public debt and capital. Borrow less, or raise wealth."
    )


def _papers_scheme(world: World, x: np.ndarray) -> dict[str, Any]:
    """Plain damping. The first region absorbs every error in savings, so r must move slowly."""
    damping = np.full(x.size, GAUSS_SEIDEL_DAMPING[1])
    if len(world.settings) > 1:
        damping[: world.e.years] = GAUSS_SEIDEL_DAMPING[0]
    return {"memory": 0, "damping": damping, "max_step": 1.0, "max_passes": 1000}
