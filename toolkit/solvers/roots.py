"""Roots of a function of one variable."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy.optimize import elementwise

from toolkit import validation
from toolkit.errors import InputError, SolverError
from toolkit.results import labeled

Function = Callable[..., Any]

BISECTION_LABELS = {
    "low": ("Lower end of the bracket", "as the argument"),
    "high": ("Upper end of the bracket", "as the argument"),
    "middle": ("Midpoint of the bracket", "as the argument"),
    "residual": ("The function at the midpoint", "as the function"),
    "root": ("The root", "as the argument"),
}


def bisection(function: Function, low: float, high: float, tolerance: float = 1e-12) -> xr.Dataset:
    """Halve [low, high] until it is narrower than `tolerance`, keeping the sign change inside.

    Returns the `root` and the bracket at every `step`. A sign change is a root only if the
    function shrinks as the bracket does: at a pole or a jump this raises SolverError.
    """
    low, high = _interval(function, low, high)
    tolerance = validation.number("tolerance", tolerance, 1e-300)
    at_low, at_high = _value(function, low), _value(function, high)
    if not np.sign(at_low) * np.sign(at_high) <= 0:
        raise SolverError(
            f"The function is {at_low:.3g} at {low:g} and {at_high:.3g} at {high:g}. "
            "Bisection needs opposite signs at the two ends: move the bracket."
        )
    steps, rises = [], []
    while True:
        middle = (low + high) / 2
        value = _value(function, middle)
        if np.isnan(value):
            raise SolverError(f"The function is undefined at {middle:g}: move the bracket.")
        steps.append((low, high, middle, value))
        rises.append(abs(at_high - at_low))
        # However coarse the tolerance, it takes a fine bracket to tell a root from a pole.
        if (high - low < tolerance and len(steps) > 30) or middle in (low, high):
            break
        if at_low != 0 and np.sign(value) == np.sign(at_low):
            low, at_low = middle, value
        else:
            high, at_high = middle, value
    # Across a root the function's rise halves with the bracket; across a pole it doubles.
    noise = 1e-6 * next(filter(np.isfinite, rises), 0)
    if len(steps) > 10 and rises[-1] >= 0.9 * rises[-11] and rises[-1] > noise:
        raise SolverError(
            f"The function changes sign at {middle:.6g} without passing through zero: "
            "that is a pole or a jump, not a root. Choose a bracket on one side of it."
        )
    steps = steps[: 1 + sum(high - low >= tolerance for low, high, *_ in steps)]
    *_, middle, value = steps[-1]
    columns = zip(("low", "high", "middle", "residual"), np.transpose(steps), strict=True)
    return labeled(
        {name: ("step", column) for name, column in columns} | {"root": middle},
        BISECTION_LABELS,
        coords={"step": np.arange(len(steps))},
        attrs={"tolerance": tolerance},
        max_residual=abs(value),
    )


def all_roots(function: Function, low: float, high: float, points: int = 2000) -> np.ndarray:
    """Every root in [low, high] that a scan of `points` values reveals, in rising order.

    `function` must accept arrays. Poles and jumps are left out. A root at which it touches
    zero without crossing is found only if the scan lands on it.
    """
    nodes = np.linspace(
        *_interval(function, low, high), validation.whole_number("points", points, 3, 1e7)
    )
    advice = "function must turn an array into an array of as many numbers, as np.cos does."
    try:
        with np.errstate(all="ignore"):
            values = np.asarray(function(nodes[:3]))
    except (TypeError, ValueError) as error:
        raise InputError(f"{advice} It raised: {error}") from error
    if values.shape != (3,) or values.dtype.kind not in "fiu":
        raise InputError(advice)
    return roots_between(function, nodes)


def roots_between(function: Function, nodes: np.ndarray) -> np.ndarray:
    """`all_roots` on a scan of the caller's choosing."""
    with np.errstate(all="ignore"):
        size = np.abs(values := function(nodes))
        # Two close roots can hide between nodes, so look at the bottom of every dip as well.
        dips = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]))
        bottoms = elementwise.find_minimum(
            lambda x, sign: sign * function(x),
            (nodes[dips - 1], nodes[dips], nodes[dips + 1]),
            args=(np.sign(values[dips]),),
        )
        nodes = np.unique(np.append(nodes, bottoms.x[bottoms.success & (bottoms.f_x < 0)]))
        values = function(nodes)
        left = np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) < 0)
        found = elementwise.find_root(function, (nodes[left], nodes[left + 1]))
        vanishes = np.abs(found.f_x) <= 1e-6 * np.abs(values[left] - values[left + 1])
        vanishes &= np.isfinite(values[left] - values[left + 1])
    return np.sort(np.append(found.x[vanishes], nodes[values == 0]))


def last_root(function: Function, nodes: np.ndarray, args: Sequence[Any] = ()) -> np.ndarray:
    """For many continuous functions at once, the highest root at which each is rising.

    `function(x, *args)` is scanned along the first axis of `nodes`; the other axes broadcast
    with `args`. A function that only falls through zero gives that root, and one with none NaN.
    """
    shape, count = np.broadcast_shapes(nodes.shape[1:], *map(np.shape, args)), len(nodes)
    values = np.broadcast_to(function(nodes, *args), (count, *shape)).reshape(count, -1)
    negative = values < 0
    position = np.arange(1, count, dtype=np.int16)[:, None]
    right = ((negative[:-1] > negative[1:]) * position).max(axis=0)
    right = np.where(right, right, ((negative[:-1] < negative[1:]) * position).max(axis=0))

    def node(index: np.ndarray, problems: np.ndarray) -> np.ndarray:
        where = np.unravel_index(problems, shape) if shape else ()
        return np.broadcast_to(nodes, (count, *shape))[index, *where]

    def arguments(problems: np.ndarray) -> tuple[np.ndarray, ...]:
        return tuple(np.broadcast_to(arg, shape).ravel()[problems] for arg in args)

    crossing = np.flatnonzero(right)
    low, high = node(right[crossing] - 1, crossing), node(right[crossing], crossing)

    # A function that is positive at every node may still dip below zero between two of them.
    rest = np.flatnonzero(right == 0)
    lowest = values[:, rest].argmin(axis=0).clip(1, count - 2)
    before, at, after = (values[lowest + shift, rest] for shift in (-1, 0, 1))
    shallow = (at > 0) & (at <= np.minimum(before, after)) & (at < before + after - 2 * at)
    if shallow.any():
        rest, lowest = rest[shallow], lowest[shallow]
        around = tuple(node(lowest + shift, rest) for shift in (-1, 0, 1))
        bottom = elementwise.find_minimum(function, around, args=arguments(rest))
        dips = bottom.f_x < 0
        crossing = np.append(crossing, rest[dips])
        low, high = np.append(low, bottom.x[dips]), np.append(high, around[2][dips])

    roots = np.full(values.shape[1], np.nan)
    found = elementwise.find_root(
        function, (low, high), args=arguments(crossing), tolerances={"xatol": 1e-16, "fatol": 1e-17}
    )
    roots[crossing] = np.where(found.success, found.x, np.nan)
    return roots.reshape(shape)


def _interval(function: Function, low: float, high: float) -> tuple[float, float]:
    if not callable(function):
        raise InputError(f"function={function!r}: pass the function itself, without calling it.")
    low, high = validation.number("low", low), validation.number("high", high)
    if low >= high:
        raise InputError(f"low={low:g} must be below high={high:g}.")
    return low, high


def _value(function: Function, x: float) -> float:
    value = function(x)
    if np.ndim(value) == 0 and np.asarray(value).dtype.kind in "fiu":
        return float(value)
    raise InputError(f"function({x:g}) returned {value!r}: expected one real number.")
