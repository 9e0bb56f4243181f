"""Solve a model at every combination of some parameter values."""

import functools
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import xarray as xr

from toolkit import validation
from toolkit.errors import InputError
from toolkit.sweeps import axes as sweep_axes
from toolkit.sweeps import blocks, points
from toolkit.sweeps.axes import SOLVED, STATUS_LABEL, require_solved_point, result_name
from toolkit.sweeps.running import Runner

__all__ = ["GRID_SOLVERS", "SOLVED", "STATUS_LABEL", "require_solved_point", "result_name", "sweep"]

GRID_SOLVERS: dict[Callable[..., Any], Callable[..., xr.Dataset]] = {}
"""Models that can solve a whole grid in one pass of NumPy, and the function that does it.

That function takes parameters holding broadcastable arrays, the names of the dimensions and the
model's other arguments. It returns the results with their `status`.
"""


def sweep(
    model: Callable[..., Any],
    base: Any,
    /,
    *,
    executor: Executor | None = None,
    progress: bool = True,
    **values: Any,
) -> xr.Dataset:
    """Call `model(base, ...)` at every combination of `values`, with one dimension for each list.

    A keyword names a parameter of `base` or another argument of `model`. A single value is held
    fixed. Where there is no solution the results are NaN, and `status` says why.

    >>> sweep(pensions.steady_state, economy, income_tax=[0.44, 0.46], variant="published")

    Points run on `executor`, any `concurrent.futures` one, if given. A run of more than a few
    seconds shows its `progress`. Interrupt it, and you get the points that had finished. A grid
    too large for memory is refused.
    """
    if not callable(model):
        raise InputError("The first argument of sweep is the function to call, without brackets.")
    if isinstance(model, functools.partial) and not model.args:
        values = model.keywords | values
        return sweep(model.func, base, executor=executor, progress=progress, **values)
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            "executor must be a concurrent.futures executor. For Dask, pass client.get_executor()."
        )
    runner = Runner(executor, validation.flag("progress", progress))
    base, options, axes = sweep_axes.split(model, base, values)

    declared = sweep_axes.declarations(base)
    # Found by identity, since a callable object need not be hashable.
    grid_solver = next((solver for known, solver in GRID_SOLVERS.items() if known is model), None)
    if grid_solver and all(n in declared and None not in a for n, a in axes.items()):
        result = blocks.solve(grid_solver, base, options, axes, runner)
    else:
        result = points.solve(model, base, options, axes, runner)
    return sweep_axes.attach(result, base, axes)
