"""Solve a model at every combination of some parameter values."""

import functools
import inspect
import itertools
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import xarray as xr

from toolkit.errors import InputError, SolverError, unknown_name
from toolkit.parameters import Parameters

Model = Callable[..., xr.Dataset]
SOLVED = "ok"
STATUS_LABEL = {"long_name": "'ok', or why there is no solution", "units": "text"}

GRID_SOLVERS: dict[Model, Model] = {}
"""Models that can solve a whole grid in one pass of NumPy, and the function that does it.

That function takes parameters holding broadcastable arrays, the names of the dimensions and the
model's other arguments. It returns the results with their `status`.
"""


def sweep(model: Model, base: Any, /, **values: Any) -> xr.Dataset:
    """Call `model(base, ...)` at every combination of `values`, with one dimension for each list.

    A keyword names a parameter of `base` or another argument of `model`. A single value is held
    fixed. Where there is no solution the results are NaN, and `status` says why.

    >>> sweep(pensions.steady_state, economy, income_tax=[0.44, 0.46], variant="published")
    """
    if not callable(model):
        raise InputError("The first argument of sweep is the function to call, without brackets.")
    if isinstance(model, functools.partial) and not model.args:
        return sweep(model.func, base, **model.keywords | values)
    _check_names(model, base, values)
    axes = {name: _axis(base, name, v) for name, v in values.items() if _is_axis(base, name, v)}
    if not axes:
        raise InputError("Nothing to sweep over: give a list of values, as in name=[0.1, 0.2].")
    base, options = _apply(base, {name: v for name, v in values.items() if name not in axes})

    numeric = all(name in _fields(base) and None not in axis for name, axis in axes.items())
    if numeric and model in GRID_SOLVERS:
        mesh = np.meshgrid(*axes.values(), indexing="ij", sparse=True)
        grid = base._broadcast(**dict(zip(axes, mesh, strict=True)))
        result = GRID_SOLVERS[model](grid, tuple(axes), **options)
    else:
        points = [dict(zip(axes, p, strict=True)) for p in itertools.product(*axes.values())]
        result = _stack([_solve_point(model, base, options, point) for point in points], axes)
    return _label_axes(result, base, axes)


def result_name(name: str, axes: Collection[str]) -> str:
    """A result named like an axis becomes `solved_<name>`, and is kept only where they differ."""
    return f"solved_{name}" if name in axes else name


def _fields(base: Any) -> dict[str, Any]:
    return vars(base) if isinstance(base, Parameters) else {}


def _declarations(base: Any) -> dict[str, Any]:
    return base.declarations() if isinstance(base, Parameters) else {}


def _check_names(model: Model, base: Any, values: dict[str, Any]) -> None:
    arguments = list(inspect.signature(model).parameters.values())[1:]
    if any(argument.kind is argument.VAR_KEYWORD for argument in arguments):
        return
    known = [*_fields(base), *(argument.name for argument in arguments)]
    for name in values:
        if name not in known:
            raise unknown_name("parameter", name, known)


def _is_axis(base: Any, name: str, value: Any) -> bool:
    if isinstance(value, np.ndarray | xr.DataArray) and value.ndim == 0:
        return False
    if not np.iterable(value) or isinstance(value, str | dict | xr.Dataset):
        return False
    return not isinstance(_fields(base).get(name), tuple)


def _axis(base: Any, name: str, values: Any) -> list[Any]:
    axis = values.values.tolist() if isinstance(values, xr.DataArray) else list(values)
    if name in _declarations(base):
        declaration = _declarations(base)[name]
        axis = [declaration.check(name, value) for value in axis]
    if not axis or not all(value is None or np.isscalar(value) for value in axis):
        raise InputError(f"{name} must be a non-empty list of numbers or names.")
    if len(set(axis)) < len(axis):
        raise InputError(f"{name} lists a value twice.")
    return axis


def _apply(base: Any, values: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """`base` with its share of `values`, and the rest, which are the model's other arguments."""
    changes = {name: value for name, value in values.items() if name in _fields(base)}
    rest = {name: value for name, value in values.items() if name not in changes}
    return base.replace(**changes) if changes else base, rest


def _solve_point(
    model: Model, base: Any, options: dict[str, Any], point: dict[str, Any]
) -> xr.Dataset | Exception:
    try:
        changed, arguments = _apply(base, point)
        result = model(changed, **options, **arguments)
    except (InputError, SolverError) as reason:
        return reason
    if isinstance(result, xr.DataArray):
        return result.to_dataset(name=result.name or "value")
    if not isinstance(result, xr.Dataset):
        raise InputError(f"sweep needs a function that returns a Dataset, not {type(result)}.")
    return result


def _stack(outcomes: list[xr.Dataset | Exception], axes: dict[str, list[Any]]) -> xr.Dataset:
    """One dataset over `axes` from each point's result or refusal, listed in row-major order."""
    solved = {i: point for i, point in enumerate(outcomes) if isinstance(point, xr.Dataset)}
    if all(isinstance(outcome, InputError) for outcome in outcomes):
        raise InputError(str(outcomes[0]))
    shape = tuple(map(len, axes.values()))
    result = xr.Dataset()
    if solved:
        points = xr.concat(
            list(solved.values()),
            xr.DataArray(list(solved), dims="_point", name="_point"),
            data_vars="all",
            coords="different",
            compat="equals",
            join="outer",
            combine_attrs="drop_conflicts",
        ).reindex(_point=range(len(outcomes)))
        if clash := set(axes) & set(points.dims):
            raise InputError(f"Cannot sweep over {clash.pop()!r}: the result has that dimension.")
        per_point = [n for n in points.coords if n != "_point" and "_point" in points[n].dims]
        points = points.reset_coords(per_point)
        result = points.drop_dims("_point").drop_vars(axes, errors="ignore")
        for name, variable in points.data_vars.items():
            unstacked = variable.values.reshape(shape + variable.shape[1:])
            result[result_name(str(name), axes)] = (
                (*axes, *variable.dims[1:]),
                unstacked,
                variable.attrs,
            )
        residuals = [p.attrs["max_residual"] for p in solved.values() if "max_residual" in p.attrs]
        if residuals:
            result.attrs["max_residual"] = max(residuals)
    status = [SOLVED if i in solved else str(outcome) for i, outcome in enumerate(outcomes)]
    result["status"] = tuple(axes), np.array(status, dtype=object).reshape(shape), STATUS_LABEL
    return result


def _label_axes(result: xr.Dataset, base: Any, axes: dict[str, list[Any]]) -> xr.Dataset:
    """Attach the swept values as coordinates, and drop results that only repeat them."""
    declarations = _declarations(base)
    for name, axis in axes.items():
        d = declarations.get(name)
        attrs = {"long_name": d.label, "units": d.unit} if d else {}
        result.coords[name] = name, np.array(axis), attrs
        result.attrs.pop(name, None)
        echo = result.get(result_name(name, axes))
        if echo is not None and ((echo == result[name]) | echo.isnull()).all():
            del result[echo.name]
    return result
