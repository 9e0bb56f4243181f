"""The search for paths of prices and taxes that call for themselves, and why it can fail."""

import contextlib
from typing import Any, NamedTuple

import numpy as np

from toolkit.errors import SolverError
from toolkit.solvers import fixed_point
from toolkit.world import government, households, markets
from toolkit.world.economy import Economy
from toolkit.world.guesses import COLD_STEP, HIGHEST_INTEREST_RATE, Guess, World
from toolkit.world.setting import Setting
from toolkit.world.timeline import FIRST_YEAR, SPAN, birth_years

METHODS = ("anderson", "gauss_seidel")
TOLERANCE = 1e-8
BOLD: dict[str, Any] = {"memory": 30, "max_step": 1.0, "patience": 10}
WARY: dict[str, Any] = {"memory": 40, "damping": 0.3, "max_step": 0.5, "patience": 15}
PATIENT: dict[str, Any] = {"memory": 100, "damping": 0.6, "patience": 100, "max_passes": 1000}
GENTLE: dict[str, Any] = {"memory": 50, "damping": 0.3, "max_step": 0.3, "patience": 30}
GENTLE_PASSES = 30
NEARLY = 1e-5
CREEP_PASSES = 20
BOLD_DAMPING = (0.6, 1.0)
CREEP_DAMPING = (0.15, 0.5)
GAUSS_SEIDEL_DAMPING = (0.04, 0.3)
"""Each pair is for the interest rate and for everything else."""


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
    """The equilibrium with debt tied to each year's GDP, or failing that to a three-year average."""
    if method == "anderson" and not settings[0].smooth_debt:
        with contextlib.suppress(SolverError):
            return search(World(e, settings), start, method, progress, rounds=2)
        settings = [s._replace(smooth_debt=True) for s in settings]
    world = World(e, settings, absorbing=1 if method == "gauss_seidel" else None)
    try:
        return search(world, start, method, progress, rounds=6)
    except SolverError:
        if method == "anderson" and (found := _start_gently(World(e, settings), start, progress)):
            return found
        raise


def _start_gently(
    world: World, start: Guess | None, progress: fixed_point.Progress | None
) -> Solution | None:
    """A second opinion before refusing: large early steps can jump past a Laffer curve's top."""
    x = world.first_guess() if start is None else world.pack(*start)
    with np.errstate(all="ignore"), contextlib.suppress(fixed_point.NotConverged):
        for _ in range(GENTLE_PASSES):
            x = x + (0.1 * np.nan_to_num(world(x) - x)).clip(-0.1, 0.1)
        x, residuals = _iterate(world, x, GENTLE, progress)
        if obstacle(world, x) is None:
            return Solution(world, world.unpack(x), residuals)
    return None


def search(
    world: World,
    start: Guess | None,
    method: str,
    progress: fixed_point.Progress | None,
    rounds: int,
) -> Solution:
    """Iterate to a fixed point with taxes held within limits, and refuse it if a limit binds.

    Anderson's method almost always succeeds at once. Where it stalls, small plain steps take over
    for a while. They either bring it within reach or climb over the top of a Laffer curve to a
    limit, and a limit that still binds a round later is the reason for refusing.
    """
    x = world.first_guess() if start is None else world.pack(*start)
    history: list[float] = []
    if method == "anderson":
        attempts = [BOLD | {"damping": _damping(world, x, BOLD_DAMPING)}] + [WARY] * (rounds - 1)
    else:
        # The first region absorbs every error in the world's savings, so r must move slowly.
        slowly = _damping(world, x, GAUSS_SEIDEL_DAMPING)
        attempts = [{"memory": 0, "damping": slowly, "max_step": 1.0, "max_passes": 1000}]
    reasons: list[str | None] = []
    with np.errstate(all="ignore"):
        for options in attempts:
            try:
                x, residuals = _iterate(world, x, options, progress)
            except fixed_point.NotConverged as stalled:
                history += stalled.best.residuals.tolist()
                x = x if reasons else stalled.best.x
            else:
                if reason := obstacle(world, x):
                    raise SolverError(reason)
                return Solution(world, world.unpack(x), np.append(history, residuals))
            x = _creep(world, x, history, progress)
            reasons.append(obstacle(world, x))
            if len(reasons) > 1 and all(reasons[-2:]):
                raise SolverError(reasons[-2])
    raise SolverError(
        f"No equilibrium was found in {len(history)} passes: the gap stayed above "
        f"{min(history):.0e}. {reasons[-1] or _heaviest_burden(world)}"
    )


def _iterate(
    world: World, x: np.ndarray, options: dict[str, Any], progress: fixed_point.Progress | None
) -> fixed_point.FixedPoint:
    """One attempt. If it gives up close to a solution it was slow rather than lost: carry on."""
    try:
        return fixed_point.anderson(world, x, tolerance=TOLERANCE, progress=progress, **options)
    except fixed_point.NotConverged as stalled:
        near, earlier = stalled.best
        if not earlier.min(initial=np.inf) < NEARLY:
            raise
    x, later = fixed_point.anderson(world, near, tolerance=TOLERANCE, progress=progress, **PATIENT)
    return fixed_point.FixedPoint(x, np.append(earlier, later))


def _creep(
    world: World, x: np.ndarray, history: list[float], progress: fixed_point.Progress | None
) -> np.ndarray:
    """A few small steps, each element on its own. The last pass is at the point returned."""
    world.outcomes, world.last_step = [], COLD_STEP
    damping, step = _damping(world, x, CREEP_DAMPING), np.zeros_like(x)
    for _ in range(CREEP_PASSES):
        x = x + step
        gap = np.nan_to_num(world(x) - x)
        step = (damping * gap).clip(-0.2, 0.2)
        history.append(float(np.abs(gap).max()))
        if progress is not None:
            progress(0.0, f"Taking smaller steps: gap {history[-1]:.0e}")
    return x


def _damping(world: World, x: np.ndarray, rates: tuple[float, float]) -> np.ndarray:
    return np.where(np.arange(x.size) < world.e.years, *rates)


def obstacle(world: World, x: np.ndarray) -> str | None:
    """The earliest thing that keeps the last pass from being an equilibrium, if there is one."""
    r, rebate, _ = world.unpack(x)
    found = []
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
    found = found or _unclaimed(world, rebate)
    if not found:
        return None
    # High interest rates can break one budget before that of the region which caused them.
    later = [
        f"{s.region.name} in {FIRST_YEAR + year}"
        for s, outcome in zip(world.settings, world.outcomes, strict=True)
        for year, message in _unfinanced(s, outcome)
        if message != min(found)[1]
    ]
    return min(found)[1] + (f" Also out of balance: {', '.join(later)}." if later else "")


def _unfinanced(s: Setting, outcome: markets.Outcome) -> list[tuple[int, str]]:
    """The first year in which a region's budget calls for tax rates beyond the limits."""
    wanted = outcome.called_for.rates
    beyond = np.array(wanted) - np.array(government.within_limits(wanted))
    if not (np.abs(beyond) > 1e-9).any():
        return []
    year = int((np.abs(beyond) > 1e-9).any(axis=0).argmax())
    where = f"{s.region.name} in {FIRST_YEAR + year}"
    if beyond[:, year].max() <= 1e-9:
        message = (
            f"The budget of {where} cannot be balanced: it has more revenue than a subsidy on "
            "goods or wages can hand back. Lower the tax rate that you set."
        )
        return [(year, message)]
    base = "spending on goods" if beyond[0, year] > 1e-9 else "the first good earned"
    message = (
        f"The budget of {where} cannot be financed: taxes would have to take over 95% of {base}. "
        "Lower pensions, spending or borrowing, raise the retirement age, or shift revenue to "
        "the other tax."
    )
    return [(year, message)]


def _unheld(world: World, year: int) -> tuple[int, str]:
    debts = [outcome.totals["debt"][year] for outcome in world.outcomes]
    return year, (
        f"The debt of {world.settings[int(np.argmax(debts))].region.name} cannot be financed in "
        f"{FIRST_YEAR + year}: even at an interest rate of {HIGHEST_INTEREST_RATE:.0%}, the "
        "world's savings cannot hold public debt and capital. Borrow less, or raise wealth."
    )


def _unclaimed(world: World, rebate: np.ndarray) -> list[tuple[int, str]]:
    """The first year with too little private wealth to pay the corporate rebate on."""
    wealth, capital, due, gdp = (
        markets.world_total(world.outcomes, name)
        for name in ("wealth", "capital", "corporate_rebate", "gdp")
    )
    # There the search's bounds on the rebate bind, and what is paid is not what is due.
    unpaid = (np.abs(rebate * wealth - due) > 1e-6 * gdp) & (
        wealth < np.maximum(due, 0.011 * capital)
    )
    if not unpaid.any():
        return []
    year = int(unpaid.argmax())
    debts = [outcome.totals["debt"][year] for outcome in world.outcomes]
    message = (
        f"By {FIRST_YEAR + year} the surpluses of {world.settings[int(np.argmin(debts))].region.name} "
        "have bought up the world's capital. Households own next to nothing, so the corporate "
        "rebate, which is paid on their wealth, has nobody to go to. Lower the tax rates that you "
        "set, shorten debt_years, or set corporate_rebate=0."
    )
    return [(year, message)]


def _heaviest_burden(world: World) -> str:
    rates = [o.called_for.rates for o in world.outcomes]
    kept = np.array([(1 - t.wage_tax - t.payroll_tax) / (1 + t.consumption_tax) for t in rates])
    region, year = np.unravel_index(np.nan_to_num(kept).argmin(), kept.shape)
    return (
        f"Taxes are heaviest in {world.settings[region].region.name} in {FIRST_YEAR + year}, at "
        f"{1 - kept[region, year]:.0%} of the first good earned. Try a milder change."
    )
