"""Find x = update(x) for a long vector x, by damping or by Anderson acceleration."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from toolkit import validation
from toolkit.errors import InputError
from toolkit.solvers.errors import NotConverged

Update = Callable[[np.ndarray], np.ndarray]
Progress = Callable[[float, str], Any]
"""Called with the share of the work done, from 0 to 1, and a few words on where it stands."""


class FixedPoint(NamedTuple):
    """A solution, and the largest |update(x) - x| at each pass on the way to it."""

    x: np.ndarray
    residuals: np.ndarray


def anderson(
    update: Update,
    start: Any,
    *,
    memory: int = 20,
    damping: Any = 0.5,
    tolerance: float = 1e-8,
    max_passes: int = 200,
    patience: int | None = None,
    max_step: float | None = None,
    progress: Progress | None = None,
) -> FixedPoint:
    """Take each damped step from the blend of recent points that has the smallest residual.

        f = update(x) - x,   beta = argmin |f - df beta|
        x <- x - dx beta + damping (f - df beta)

    dx and df hold the last `memory` changes in x and in f, so `memory=0` is plain damping.
    `damping` is one number, or one for each element of x. A step that would move any element
    by more than `max_step` is shortened. With `patience`, it gives up once the residual has not
    halved in that many passes. The last call of `update` is at the solution.
    """
    x = _finite("start", start)
    weight = _finite("damping", damping)
    if weight.shape not in ((), x.shape) or (weight <= 0).any() or (weight > 1).any():
        raise InputError("damping must be above 0 and at most 1: one number, or one per element.")
    tolerance = validation.number("tolerance", tolerance, 1e-15)
    max_passes = validation.whole_number("max_passes", max_passes, 1)
    wait = max_passes if patience is None else validation.whole_number("patience", patience, 1)
    longest = np.inf if max_step is None else validation.number("max_step", max_step, 1e-15)
    history = _History(validation.whole_number("memory", memory, 0, 1000), x.size)
    check_progress(progress)

    residuals: list[float] = []
    best = x
    for _ in range(max_passes):
        proposed = np.asarray(update(x.copy()), dtype=float)
        if proposed.shape != x.shape:
            raise InputError(f"update turned shape {x.shape} into shape {proposed.shape}.")
        gap = proposed - x
        size = float(np.abs(gap).max())
        if not size < 1e100:
            raise NotConverged(
                f"The iteration diverged at pass {len(residuals) + 1}. Try a smaller damping.",
                best,
                residuals,
            )
        if size <= min(residuals, default=np.inf):
            best = x
        residuals.append(size)
        if progress is not None:
            progress(_share_done(residuals, tolerance), f"Pass {len(residuals)}: gap {size:.0e}")
        if size <= tolerance:
            return FixedPoint(x, np.array(residuals))
        if len(residuals) > wait and min(residuals[-wait:]) > min(residuals[:-wait]) / 2:
            break
        step = history.blend((x + weight * gap).ravel(), gap.ravel()).reshape(x.shape) - x
        x = x + step / max(1.0, np.abs(step).max() / longest)
    raise NotConverged(
        f"No fixed point after {len(residuals)} passes: the gap never fell below "
        f"{min(residuals):.1e}. Try a smaller damping or more passes.",
        best,
        residuals,
    )


def check_progress(progress: Any) -> None:
    """Refuse a `progress` that cannot be called."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress={progress!r}: expected a function of (share done, text).")


class _History:
    """The latest changes in the residual and in the damped proposal, oldest overwritten first."""

    def __init__(self, memory: int, size: int) -> None:
        self.gaps, self.proposals = np.empty((2, memory, size))
        self.products = np.empty((memory, memory))
        self.count = 0
        self.last: tuple[np.ndarray, np.ndarray] | None = None

    def blend(self, proposal: np.ndarray, gap: np.ndarray) -> np.ndarray:
        memory, last, self.last = len(self.gaps), self.last, (proposal, gap)
        if memory == 0 or last is None or not (length := np.linalg.norm(gap - last[1])):
            return proposal
        # Unit lengths keep the normal equations well scaled while the residual falls.
        row = self.count % memory
        self.gaps[row], self.proposals[row] = (
            (gap - last[1]) / length,
            (proposal - last[0]) / length,
        )
        self.count += 1
        n = min(self.count, memory)
        self.products[row, :n] = self.products[:n, row] = self.gaps[:n] @ self.gaps[row]
        weights = np.linalg.lstsq(self.products[:n, :n], self.gaps[:n] @ gap, rcond=1e-12)[0]
        return proposal - weights @ self.proposals[:n]


def _share_done(residuals: list[float], tolerance: float) -> float:
    """The digits gained so far, as a share of the digits wanted."""
    if min(residuals) <= tolerance:
        return 1.0
    return float(np.log(residuals[0] / min(residuals)) / np.log(residuals[0] / tolerance))


def _finite(name: str, values: Any) -> np.ndarray:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty(0)
    if array.dtype.kind not in "fiu" or array.size == 0 or not np.isfinite(array).all():
        raise InputError(f"{name} must be one or more finite numbers.")
    return array.astype(float)
