"""The search for paths of prices and taxes that call for themselves."""

from typing import Any, NamedTuple

import numpy as np

from toolkit.errors import SolverError
from toolkit.solvers.errors import NotConverged
from toolkit.solvers.fixed_point import FixedPoint, Progress, anderson
from toolkit.world.economy import Economy
from toolkit.world.guesses import COLD_STEP, Guess, World
from toolkit.world.obstacles import heaviest_burden, obstacle
from toolkit.world.setting import Setting

Attempt = dict[str, Any]
"""Options of `anderson`. `damping` is a pair: for the interest rate, and for everything else."""

BOLD: Attempt = {"memory": 30, "damping": (0.6, 1.0), "max_step": 1.0, "patience": 10}
WARY: Attempt = {"memory": 40, "damping": (0.3, 0.3), "max_step": 0.5, "patience": 15}
GENTLE: Attempt = {"memory": 50, "damping": (0.3, 0.3), "max_step": 0.3, "patience": 30}
PATIENT: Attempt = {"memory": 100, "damping": (0.6, 0.6), "patience": 100, "max_passes": 1000}
# In the paper's scheme one region absorbs every error in the world's savings, so r moves slowly.
GAUSS_SEIDEL: Attempt = {"memory": 0, "damping": (0.04, 0.3), "max_step": 1.0, "max_passes": 1000}
TOLERANCE, NEARLY = 1e-8, 1e-5
CREEP_PASSES, CREEP_DAMPING = 20, (0.15, 0.5)


class Strategy(NamedTuple):
    """One search, from the first guess."""

    attempts: tuple[Attempt, ...]
    smooth_debt: bool = False  # see government.debt_path
    absorbing: int | None = None  # see World
    warm_up: int = 0  # small plain steps before the first attempt
    explains: bool = False  # whether its reason is the one given if every strategy fails


STRATEGIES = {
    "anderson": (
        Strategy((BOLD, WARY)),
        Strategy((BOLD, *[WARY] * 5), smooth_debt=True, explains=True),
        # A second opinion: large early steps can jump past the top of a Laffer curve.
        Strategy((GENTLE,), smooth_debt=True, warm_up=30),
    ),
    "gauss_seidel": (Strategy((GAUSS_SEIDEL,), absorbing=1, explains=True),),
}
"""What each method tries, in order. The first almost always succeeds at its first attempt."""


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
    progress: Progress | None = None,
) -> Solution:
    """The equilibrium, from the first of the method's STRATEGIES that finds one."""
    reason = ""
    for strategy in STRATEGIES[method]:
        if settings[0].smooth_debt and not strategy.smooth_debt:
            continue  # a scenario keeps the debt rule that its baseline needed
        ruled = [s._replace(smooth_debt=strategy.smooth_debt) for s in settings]
        try:
            with np.errstate(all="ignore"):
                return search(World(e, ruled, strategy.absorbing), start, strategy, progress)
        except SolverError as refusal:
            if strategy.explains:
                reason = str(refusal)
    raise SolverError(reason)


def search(
    world: World, start: Guess | None, strategy: Strategy, progress: Progress | None
) -> Solution:
    """Iterate to a fixed point with taxes held within limits, and refuse it if a limit binds.

    Where an attempt stalls, small plain steps take over for a while. They either bring the next
    within reach or climb over the top of a Laffer curve to a limit, and a limit that still binds
    an attempt later is the reason for refusing.
    """
    x = world.first_guess() if start is None else world.pack(*start)
    for _ in range(strategy.warm_up):
        x = x + (0.1 * np.nan_to_num(world(x) - x)).clip(-0.1, 0.1)
    history: list[float] = []
    reasons: list[str | None] = []
    for attempt in strategy.attempts:
        try:
            x, residuals = _iterate(world, x, attempt, progress)
        except NotConverged as stalled:
            history += stalled.residuals
            # Later rounds of small steps go on from the last, whatever was attempted between.
            x = _creep(world, x if reasons else stalled.point, history, progress)
            reasons.append(obstacle(world, x))
            if len(reasons) > 1 and all(reasons[-2:]):
                raise SolverError(reasons[-2]) from None
        else:
            if reason := obstacle(world, x):
                raise SolverError(reason)
            return Solution(world, world.unpack(x), np.append(history, residuals))
    raise SolverError(
        f"No equilibrium was found in {len(history)} passes: the gap stayed above "
        f"{min(history):.0e}. {reasons[-1] or heaviest_burden(world)}"
    )


def _iterate(
    world: World, x: np.ndarray, attempt: Attempt, progress: Progress | None
) -> FixedPoint:
    """One attempt. If it gives up close to a solution it was slow rather than lost: carry on."""

    def run(x: np.ndarray, options: Attempt) -> FixedPoint:
        options = options | {"damping": _damping(world, x, options["damping"])}
        return anderson(world, x, tolerance=TOLERANCE, progress=progress, **options)

    try:
        return run(x, attempt)
    except NotConverged as stalled:
        if not min(stalled.residuals, default=np.inf) < NEARLY:
            raise
        x, later = run(stalled.point, PATIENT)
        return FixedPoint(x, np.append(stalled.residuals, later))


def _creep(
    world: World, x: np.ndarray, history: list[float], progress: Progress | None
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
