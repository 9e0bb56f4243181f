"""What a solved path contains, and how to read it back."""

import dataclasses
from typing import Any

import numpy as np
import xarray as xr

from toolkit.errors import InputError
from toolkit.growth.economy import Economy
from toolkit.growth.labels import COORDINATES, DERIVED, LEVELS, OUTCOMES
from toolkit.growth.paths import PATHS, read_years, unswept
from toolkit.growth.timing import ADULT, AGES, Values, dependency_ratio
from toolkit.results import labeled

SOLVED = OUTCOMES | {name: (path.label, path.unit) for name, path in PATHS.items()}
LABELS = SOLVED | DERIVED | LEVELS | COORDINATES


def steady_dataset(economy: Economy, v: Values, attrs: dict[str, Any]) -> xr.Dataset:
    """The result for the one date in `v`."""
    variables = {name: (("age",)[: x.ndim - 1], x[0]) for name, x in _reported(v).items()}
    return labeled(
        variables,
        LABELS,
        coords={"age": AGES},
        attrs=vars(economy) | attrs,
        max_residual=v["residual"].max(),
    )


def path_dataset(
    economy: Economy,
    years: np.ndarray,
    v: Values,
    attrs: dict[str, Any],
    first_levels: tuple[float, float] = (1, 1),
) -> xr.Dataset:
    """The result for `years`. `first_levels` are productivity and cohort size in the first."""
    arrays = _reported(v)
    with np.errstate(over="ignore"):
        productivity, cohort_size = (
            level * np.append(1, v[growth][1:].cumprod())
            for level, growth in zip(
                first_levels, ("productivity_growth", "cohort_growth"), strict=True
            )
        )
        gdp_per_head = productivity * v["output_per_head"] / 10
    levels = {
        "gdp_per_head": gdp_per_head,
        "productivity": productivity,
        "cohort_size": cohort_size,
    }
    return labeled(
        {name: (("year", "age")[: x.ndim], x) for name, x in (levels | arrays).items()},
        LABELS,
        coords={"year": years, "age": AGES},
        attrs=attrs | vars(economy),
        max_residual=v["residual"].max(),
    )


def read_result(name: str, result: xr.Dataset) -> tuple[Economy, np.ndarray, Values]:
    """The parameters, years and arrays of a solved path, which may be one point of a sweep."""
    result = unswept(name, result)
    fields = [field.name for field in dataclasses.fields(Economy)]
    lacking = [n for n in (*SOLVED, *LEVELS) if n not in result]
    if lacking := lacking + [n for n in (*fields, "max_residual") if n not in result.attrs]:
        raise InputError(
            f"{name} lacks {lacking[0]}: it must be a result of growth.transition, forecast, "
            "backsolve or reform. Select a point of a sweep without drop=True."
        )
    years = read_years(name, result)
    if set(result.dims) != {"year", "age"} or not np.array_equal(result.age, AGES):
        raise InputError(f"{name} must run over year and all eight ages only: select one path.")
    if len(years) < 2 or (np.diff(years) != 10).any():
        raise InputError(f"{name} must cover two or more consecutive decades.")
    v = {n: result.variables[n].transpose("year", ...).values for n in (*SOLVED, *LEVELS)}
    if broken := [n for n in SOLVED if v[n].dtype.kind not in "fiu" or not np.isfinite(v[n]).all()]:
        raise InputError(f"{name} has missing values in {broken[0]}: it is not a solved path.")
    v["residual"] = np.full(len(years), result.attrs["max_residual"])
    return Economy(**{field: result.attrs[field] for field in fields}), years, v


def _reported(v: Values) -> Values:
    rates = v["survival_rate"]
    survival = np.ones_like(rates)
    for age in np.flatnonzero(ADULT):
        # Before the first year, survival was as in the first year.
        survival[:, age] = rates[:, age] * np.append(survival[0, age - 1], survival[:-1, age - 1])
    return {name: v[name] for name in SOLVED} | {
        "annual_interest_rate": (1 + v["interest_rate"]) ** 0.1 - 1,
        "dependency_ratio": dependency_ratio(v["population"]),
        "survival": survival,
    }
