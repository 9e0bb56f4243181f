"""The exogenous paths: demography, productivity and policy, decade by decade."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from toolkit import validation
from toolkit.errors import InputError, unknown_name
from toolkit.growth.economy import Economy
from toolkit.growth.government import CLOSURES
from toolkit.growth.labels import COORDINATES, DERIVED, FACTOR, LEVELS, OUTCOMES, PER_PERSON
from toolkit.growth.timing import ADULT, AGES, Values
from toolkit.sweeps import require_solved_point, result_name


class Path(NamedTuple):
    """What an exogenous variable means, the values it may take, and that of `constant_paths`."""

    label: str
    unit: str
    low: float
    high: float
    default: Any


PATHS = {
    "productivity_growth": Path("Growth of labor productivity", FACTOR, 0.05, 20, 1.2),
    "cohort_growth": Path("Growth of the entering cohort", FACTOR, 0.05, 20, 1.0),
    "participation": Path("Participation", "share of time, or an index", 0.05, 3, 1.0),
    "retired_share": Path("Time retired at ages 55-64", "share of the decade", 0, 1, 0.25),
    "education_subsidy": Path("Education subsidy", "share of the net wage forgone", -50, 2, 0.2),
    "pension": Path("Pension of a full-time retiree", PER_PERSON, 0, np.inf, 0.1),
    "transfer_scale": Path("Scale of transfers; below 0, a tax", PER_PERSON, -np.inf, np.inf, 0.4),
    "consumption_tax": Path("Consumption tax", "share of the price before tax", -0.9, 4, 0.15),
    "capital_tax": Path("Tax on interest", "share", 0, 1, 0.25),
    "public_consumption": Path("Public consumption", "share of output", 0, 0.9, 0.15),
    "debt_ratio": Path("Closing public debt", "share of a decade's output", -0.5, 0.5, 0.05),
    "survival_rate": Path(
        "Chance of surviving from the age before",
        "probability",
        1e-6,
        1,
        (1, 0.99, 0.985, 0.97, 0.935, 0.865, 0.68, 0.33),
    ),
    "migration_rate": Path("Net migrants", "per survivor", -0.999, 100, 0.0),
    "wage_tax": Path("Wage tax", "share", -1, 0.999, None),
}
BY_AGE = {"survival_rate": 1, "migration_rate": 0}  # and the value that each has at 15
WORLD_RATE = (-0.05, 0.2)
HINTS = {
    "productivity_growth": " It is a factor: 1.2 means growth of 20% a decade.",
    "cohort_growth": " It is a factor: 1.05 means growth of 5% a decade.",
    "debt_ratio": " Output is a decade's: debt of 60% of annual GDP is 0.06.",
}


def check_paths(paths: xr.Dataset) -> xr.Dataset:
    """A clean copy of `paths`, or an InputError that names the first fault.

    `paths` runs over `year`, by decade, and its first row is the initial steady state. It holds
    the variables of `constant_paths()`, and `wage_tax` too if something else closes the budget.
    A variable that lacks `year` is constant. Given a solved path, this returns what produced it.
    """
    return _dataset(*_read_paths(paths))


def constant_paths(first_year: int = 1890, last_year: int = 2250, **values: Any) -> xr.Dataset:
    """Paths on which nothing changes, to be edited or reformed. Each keyword sets one variable.

    The defaults are round figures for a rich country around 2000, and are not data.
    `survival_rate` and `migration_rate` take eight numbers, or one for every age after the first.
    """
    first_year = validation.whole_number("first_year", first_year)
    last_year = validation.whole_number("last_year", last_year, first_year + 10, first_year + 1e5)
    if (last_year - first_year) % 10:
        raise InputError(f"last_year={last_year}: it must be whole decades after {first_year}.")
    years = np.arange(first_year, last_year + 1, 10)
    defaults = {name: path.default for name, path in PATHS.items() if path.default is not None}
    arrays = {name: spread(name, value, years) for name, value in (defaults | values).items()}
    return _dataset(years, arrays)


def read_problem(
    economy: Economy, paths: xr.Dataset, closure: str, world_interest_rate: Any
) -> tuple[np.ndarray, Values]:
    """The years and the arrays of the arguments that every solver takes, checked."""
    validation.instance("economy", economy, Economy)
    years, values = _read_paths(paths)
    validation.one_of("closure", closure, CLOSURES)
    if closure != "wage_tax" and "wage_tax" not in values:
        raise InputError(
            f"With closure={closure!r} the wage tax is given: add it, as in "
            "paths.assign(wage_tax=0.3)."
        )
    if world_interest_rate is not None:
        values["world_rate"] = world_rate(economy, world_interest_rate, years)
    return years, values


def world_rate(economy: Economy, annual: Any, years: np.ndarray) -> np.ndarray:
    """The world's interest rate per decade, from an annual one: a number, or one for each year."""
    name = "world_interest_rate"
    listed = [annual]
    if isinstance(annual, xr.DataArray) and annual.dims == ("year",):
        listed = _aligned(name, annual, years).values.tolist()
    rate = np.array([1 + validation.number(name, r, *WORLD_RATE) for r in listed]) ** 10 - 1
    if rate.min() <= -economy.depreciation:
        raise InputError(
            f"{name}={min(listed):g}: firms would want unlimited capital. It must be above "
            f"{(1 - economy.depreciation) ** 0.1 - 1:.4f}, at which it offsets depreciation."
        )
    return rate * np.ones(len(years))


def position(name: str, year: Any, years: np.ndarray) -> int:
    """Where `year` is among `years`."""
    if validation.number(name, year) not in years:
        raise InputError(f"{name}={year}: it must be one of the decades {years[0]} to {years[-1]}.")
    return int(np.searchsorted(years, float(year)))


def unswept(name: str, result: xr.Dataset) -> xr.Dataset:
    """One point of a sweep, laid out as if it had been solved alone. Other data are unchanged.

    A sweep turns what it varies into coordinates. A variable of the same name becomes
    `solved_<name>`, or is dropped if it only repeats the coordinate.
    """
    validation.instance(name, result, xr.Dataset)
    require_solved_point(name, result)
    known = [*PATHS, *OUTCOMES, *DERIVED, *LEVELS]
    moved = {n: result_name(n, known) for n in known if result_name(n, known) in result}
    swept = {
        str(n): result.variables[n].values.item()
        for n in result.coords
        if not result.variables[n].ndim and n not in COORDINATES
    }
    if not (swept or moved or "status" in result):
        return result

    point = result.drop_vars([*swept, "status"], errors="ignore")
    for variable in known:
        # A variable that is there under its own name was assigned after the sweep.
        if variable in moved and variable not in point:
            point[variable] = point[moved[variable]]
        elif variable in swept:
            dims = ("year", "age") if variable in BY_AGE else ("year",)
            sizes = {dim: point.sizes[dim] for dim in dims if dim in point.dims}
            point[variable] = result.variables[variable].set_dims(sizes)
    attrs = {n: swept[n] for n in Economy.declarations() if n in swept}
    # A sweep also drops the attributes that differ between its points. These two follow from it.
    if news := swept.get("announced") or swept.get("start"):
        attrs["announced"] = news
    if "world_interest_rate" in swept:
        attrs["open_economy"] = swept["world_interest_rate"] is not None
    return point.drop_vars(list(moved.values())).assign_attrs(attrs | result.attrs)


def _read_paths(paths: xr.Dataset) -> tuple[np.ndarray, Values]:
    """The years and the checked arrays of `paths`."""
    paths = unswept("paths", paths)
    years = read_years("paths", paths)
    if len(years) < 2 or (np.diff(years) != 10).any():
        raise InputError(
            "The years of paths must rise by decades, from the initial steady state through at "
            f"least one more; they are {np.array2string(years, threshold=12)}."
        )
    outcomes = OUTCOMES | DERIVED | LEVELS if "max_residual" in paths.attrs else {}
    for extra in paths.data_vars:
        if extra not in PATHS and extra not in outcomes:
            raise unknown_name("path", extra, PATHS)
    missing = [name for name in PATHS if name not in paths and name != "wage_tax"]
    if missing:
        raise InputError(f"paths lacks {', '.join(missing)}. See growth.constant_paths().")
    if "age" not in paths.coords or not np.array_equal(paths.variables["age"].values, AGES):
        raise InputError("paths needs the coordinate age = 15, 25, ..., 85.")
    return years, {n: _checked(n, paths.variables[n], years) for n in PATHS if n in paths}


def read_years(name: str, data: xr.Dataset | xr.DataArray) -> np.ndarray:
    """The `year` coordinate of `data`, as whole numbers."""
    if "year" not in data.dims or "year" not in data.coords:
        raise InputError(f"{name} needs a dimension with the coordinate 'year'.")
    years = data.indexes["year"].values
    if years.dtype.kind not in "iuf" or not np.isfinite(years).all() or (years % 1).any():
        raise InputError(f"The years of {name} must be whole numbers, such as 1900.")
    return years.astype(int)


def spread(name: str, value: Any, years: np.ndarray) -> np.ndarray:
    """One path over `years`, checked, from a number, an age profile or a DataArray."""
    validation.one_of("path", name, PATHS)
    if isinstance(value, xr.DataArray):
        return _checked(name, _aligned(name, value, years).variable, years)
    if name not in BY_AGE:
        return _checked(name, xr.Variable((), validation.number(name, value)), years)
    if isinstance(value, str) or not np.iterable(value):
        value = np.where(ADULT, validation.number(name, value), BY_AGE[name])
    profile = [validation.number(name, item) for item in value]
    if len(profile) != len(AGES):
        raise InputError(f"{name} has {len(profile)} numbers, but there are eight ages.")
    return _checked(name, xr.Variable("age", profile), years)


def _aligned(name: str, value: xr.DataArray, years: np.ndarray) -> xr.DataArray:
    """`value` at `years`, all of which it must have if it varies by year."""
    if "age" in value.dims and not np.array_equal(value.age, AGES):
        raise InputError(f"{name} needs the coordinate age = 15, 25, ..., 85.")
    if "year" not in value.dims:
        return value
    known = read_years(name, value)
    if len(set(known)) < len(known):
        raise InputError(f"{name} lists a year twice.")
    if len(lacking := np.setdiff1d(years, known)):
        raise InputError(f"{name} has no value for {lacking[0]}.")
    return value.sel(year=years)


def _checked(name: str, variable: xr.Variable, years: np.ndarray) -> np.ndarray:
    sizes = {"year": len(years)} | ({"age": len(AGES)} if name in BY_AGE else {})
    if not set(variable.dims) <= set(sizes) or (name in BY_AGE and "age" not in variable.dims):
        raise InputError(f"{name} runs over {variable.dims}, but should run over {tuple(sizes)}.")
    if variable.dtype.kind not in "fiu":
        raise InputError(f"{name} must hold numbers, not {variable.dtype}.")
    if variable.dims != tuple(sizes):
        variable = variable.set_dims(sizes)
    values, path = variable.values.astype(float), PATHS[name]
    wrong = ~(np.isfinite(values) & (values >= path.low) & (values <= path.high))
    allowed = f"a finite number between {path.low:g} and {path.high:g}.{HINTS.get(name, '')}"
    if path.unit == FACTOR and values.max() < 0.5:
        wrong[:], allowed = True, f"0.5 or more in some year.{HINTS[name]}"
    if name in BY_AGE and not wrong.any():
        wrong = ~ADULT & (values != BY_AGE[name])
        allowed = f"{BY_AGE[name]} at that age, whose changes are all in cohort_growth."
    if wrong.any():
        at = tuple(np.argwhere(wrong)[0])
        age = f" at age {AGES[at[1]]}" if name in BY_AGE else ""
        raise InputError(f"{name} is {values[at]:g} in {years[at[0]]}{age}: it must be {allowed}")
    return values


def _dataset(years: np.ndarray, arrays: Values) -> xr.Dataset:
    labels = {name: (path.label, path.unit) for name, path in PATHS.items()} | COORDINATES
    variables = {name: (("year", "age")[: array.ndim], array) for name, array in arrays.items()}
    paths = xr.Dataset(variables, {"year": years, "age": AGES})
    for name, variable in paths.variables.items():
        variable.attrs["long_name"], variable.attrs["units"] = labels[str(name)]
    return paths
