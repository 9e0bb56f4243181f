"""The one dataset that holds a country's population and budget."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from toolkit import validation
from toolkit.accounts import arrays
from toolkit.accounts.population import LONGEST_PROJECTION, annual_population, checked_population
from toolkit.demography import SEXES
from toolkit.errors import InputError, unknown_name
from toolkit.sweeps import require_solved_point, result_name

KINDS = ("tax", "transfer", "consumption")
AGE_GROUPS = {"young": (0, 24), "middle": (25, 64), "old": (65, np.inf), "common": (0, np.inf)}
THOUSANDS_PER_BILLION = 1e6
INFLATION = (-0.05, 1)

DIMS = {
    "population": ("year", "sex", "age"),
    "profile": ("item", "sex", "age"),
    "future_total": ("item", "year"),
    "one_time_charge": ("item", "sex", "age"),
    "reform_factor": ("item", "year", "sex", "age"),
}
LABELS = {
    "population": ("Population; constant after the last year", "persons"),
    "profile": ("Amount per person in the base year", "thousands of {} a year"),
    "future_total": ("Given total; NaN where amounts grow with productivity", "billions of {}"),
    "one_time_charge": ("Charge per person, in the base year only", "thousands of {}"),
    "reform_factor": ("Amount after reforms, relative to before", "ratio"),
    "net_wealth": ("Government assets less debt", "billions of {}"),
    "net_interest": ("Interest received less paid, on wealth not in net_wealth", "billions of {}"),
    "inflation_rate": ("Inflation, used to capitalize net_interest", "per year"),
    "gdp": ("Gross domestic product in the base year", "billions of {}"),
}


def build_inputs(
    population: xr.DataArray | str,
    profiles: xr.DataArray | Mapping[str, xr.DataArray],
    totals: xr.DataArray | Mapping[str, Any],
    kinds: xr.DataArray | Mapping[str, str],
    *,
    base_year: int,
    consumption: float | Mapping[str, Any] | None = None,
    net_wealth: float | None = None,
    net_interest: float | None = None,
    inflation_rate: float | None = None,
    gdp: float | None = None,
    currency: str = "dollars",
    open_ended: bool = False,
) -> xr.Dataset:
    """Benchmark age profiles to budget totals, and return the inputs of every other function.

        profile(sex, age) = relative(sex, age) total / sum of relative(sex, age) N(sex, age)

    population: N, persons over (year, age) or (year, age, sex), or a country's name for the UN's
        projection. Years may be far apart, and ages may be groups labeled by their first age.
    profiles: for each item, relative amounts per person over age, or over age and sex. With
        `open_ended`, a profile's last age stands for all older ones.
    totals: for each item, billions in the base year, or a DataArray over `year` in base-year
        prices. Transfers and consumption are positive. After the last total that is given,
        amounts per person grow with productivity.
    kinds: for each item, "tax", "transfer" or "consumption" (which is in nobody's account).
    consumption: more government consumption, as one total or as totals for the groups "young"
        (0-24), "middle" (25-64), "old" (65 and over) and "common".
    net_wealth: government assets less debt, in billions. Or give `net_interest` received and
        `inflation_rate`, for a net wealth of net_interest / (r + inflation).
    """
    given = checked_population(population)
    people = annual_population(given, base_year)
    open_ended = validation.flag("open_ended", open_ended)
    shapes = {}
    for item, profile in by_item("profiles", profiles).items():
        # A profile on the population's own age groups shares its open last group.
        ages = profile.coords.get("age") if isinstance(profile, xr.DataArray) else None
        reaches = open_ended or (ages is not None and np.array_equal(ages, given.age))
        shapes[item] = arrays.per_person(f"The profile of {item!r}", profile, people, reaches)
    totals, kinds = by_item("totals", totals, shapes), by_item("kinds", kinds, shapes)
    kinds = {
        item: kind.item() if isinstance(kind, xr.DataArray) else kind
        for item, kind in kinds.items()
    }
    for item, (shape, total) in _age_groups(consumption, people).items():
        if item in shapes:
            raise InputError(f"{item!r} is both in profiles and in consumption.")
        shapes[item], totals[item], kinds[item] = shape, total, "consumption"

    paths = {
        item: _total_path(item, totals[item], kinds[item], int(people.year[0])) for item in shapes
    }
    last_year = max(int(people.year[-1]), *(int(path.year[-1]) for path in paths.values()))
    people = people.reindex(year=range(int(people.year[0]), last_year + 1), method="ffill")
    benchmarked = [_benchmark(item, shapes[item], paths[item], people) for item in shapes]
    profile, future_total = map(np.array, zip(*benchmarked, strict=True))
    variables = {
        "population": people,
        "profile": (DIMS["profile"], profile),
        "future_total": (DIMS["future_total"], future_total),
        "one_time_charge": (DIMS["one_time_charge"], np.zeros_like(profile)),
        **_balance_sheet(net_wealth, net_interest, inflation_rate),
        **({} if gdp is None else {"gdp": validation.number("gdp", gdp)}),
    }
    inputs = xr.Dataset(
        variables,
        {"item": list(shapes), "kind": ("item", [str(kinds[item]) for item in shapes])},
        {"currency": validation.instance("currency", currency, str)},
    )
    return checked(with_labels(inputs))


def checked(inputs: Any) -> xr.Dataset:
    """`inputs` with its axes in order. Every public function calls this, as users edit datasets."""
    needed = [
        *DIMS.keys() - {"reform_factor"},
        "net_wealth",
        "net_interest",
        "inflation_rate",
        "kind",
    ]
    if not isinstance(inputs, xr.Dataset):
        raise InputError(
            f"inputs is a {type(inputs).__name__}. Make it with build_inputs(...) or us_1989()."
        )
    if "status" in inputs or any(result_name(name, [name]) in inputs for name in LABELS):
        inputs = _out_of_sweep(inputs)
    if missing := sorted(set(needed) - set(inputs.variables)):
        raise InputError(f"inputs has no {', '.join(missing)}. Make it with build_inputs(...).")
    for name in [name for name in DIMS if name in inputs]:
        arrays.numbers(name, inputs[name], DIMS[name], gaps=name == "future_total")
    inputs = inputs.transpose("item", "year", "sex", "age", ...)
    for dim, start in (("age", 0), ("year", inputs.year.values[0])):
        labels = inputs[dim].values
        if (
            labels.dtype.kind not in "iu"
            or len(labels) < 2
            or (labels != start + np.arange(len(labels))).any()
        ):
            raise InputError(
                f"The {dim}s of inputs do not line up with the passing years: they are "
                f"{labels[:3].tolist()}..., and must count up by 1 from {start}. build_inputs fills them in."
            )
    if (sexes := inputs.sex.values.tolist()) not in (list(SEXES), [arrays.BOTH]):
        raise InputError(f"The sexes of inputs are {sexes}. Keep {list(SEXES)}, in that order.")
    people = inputs.population
    empty = (people.values < 0) | ((people.values == 0) & (inputs.age.values == 0))
    arrays.refuse("population", people, empty, "zero or more, and positive at age 0")
    for kind in inputs.kind.values.tolist():
        validation.one_of("kind", kind, KINDS)
    validation.number("net_wealth", inputs.net_wealth)
    validation.number("net_interest", inputs.net_interest)
    validation.number("inflation_rate", inputs.inflation_rate, *INFLATION)
    if "gdp" in inputs and validation.number("gdp", inputs.gdp, 0) == 0:
        raise InputError("gdp=0: it must be positive, or left out.")
    return inputs


def _out_of_sweep(point: xr.Dataset) -> xr.Dataset:
    """One point of a sweep, as the inputs that the swept function returned there."""
    require_solved_point("inputs", point)
    # A swept argument is a coordinate, and displaces any variable of its name that differs from it.
    inputs = point.reset_coords()
    variables = {
        name: inputs.get(result_name(name, [name]), inputs.get(name)) for name in (*LABELS, "kind")
    }
    # What only other points have is NaN here: whole variables, and years, items, ages or sexes.
    inputs = xr.Dataset(
        {
            name: variable
            for name, variable in variables.items()
            if variable is not None and (name == "future_total" or variable.notnull().any())
        },
        attrs=point.attrs,
    )
    if "currency" in point.coords:
        inputs.attrs["currency"] = point.currency.item()
    for name in ("population", "profile"):
        for dim in inputs[name].dims if name in inputs else ():
            inputs = inputs.dropna(dim, how="all", subset=[name])
    if inputs.sizes.get("sex") == len(SEXES):  # padding sorts the labels
        inputs = inputs.sortby("sex", ascending=False)
    return with_labels(inputs.set_coords(inputs.keys() & {"kind"}))


def by_item(name: str, values: Any, items: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """A mapping, Series or DataArray over `item` as a dict, with exactly `items` if given."""
    if isinstance(values, pd.Series):
        values = xr.DataArray(values.to_numpy(), {"item": values.index.tolist()})
    if isinstance(values, xr.DataArray) and "item" in values.indexes:
        names = values["item"].values.tolist()
        if len(set(names)) < len(names):
            raise InputError(f"{name} lists an item twice.")
        values = {item: values.isel(item=i, drop=True) for i, item in enumerate(names)}
    if not isinstance(values, Mapping) or not values or not all(isinstance(k, str) for k in values):
        raise InputError(f"{name} must be a dict by item name, or a DataArray over 'item'.")
    if items is not None:
        for item in [item for item in values if item not in items]:
            raise unknown_name(f"item in {name},", item, items)
        if missing := [item for item in items if item not in values]:
            raise InputError(f"{name} has nothing for {', '.join(map(repr, missing))}.")
    return {str(item): values[item] for item in values}


def with_labels(inputs: xr.Dataset) -> xr.Dataset:
    """`inputs`, with a long name and units on each variable."""
    for name, (long_name, units) in in_currency(LABELS, inputs).items():
        if name in inputs:
            inputs[name].attrs = {"long_name": long_name, "units": units}
    return inputs


def in_currency(
    labels: Mapping[str, tuple[str, str]], inputs: xr.Dataset
) -> dict[str, tuple[str, str]]:
    """`labels` with the currency of `inputs` in their units."""
    currency = inputs.attrs.get("currency", "currency units")
    return {name: (title, units.format(currency)) for name, (title, units) in labels.items()}


def through(inputs: xr.Dataset, year: int) -> xr.Dataset:
    """A copy of `inputs` that lists every year up to `year`. It describes the same future."""
    first, last = inputs.year.values[[0, -1]]
    longer = inputs.reindex(year=np.arange(first, max(last, year) + 1), method="ffill")
    longer["future_total"] = longer.future_total.where(longer.year <= last)
    return with_labels(longer.copy(deep=True))


def with_tax(inputs: xr.Dataset, item: str, profile: np.ndarray) -> xr.Dataset:
    """`inputs` with one more tax, of `profile` thousands per person."""
    if item in inputs.indexes["item"]:
        raise InputError(f"The inputs already have {item!r}, which can be added only once.")
    blank = {"profile": 0.0, "one_time_charge": 0.0, "reform_factor": 1.0, "future_total": np.nan}
    items, kinds = inputs["item"].values.tolist(), inputs.kind.values.tolist()
    longer = inputs.drop_vars("kind").reindex(item=[*items, item], fill_value=blank)
    longer.profile.values[-1] = profile
    return longer.assign_coords(kind=("item", [*kinds, "tax"]))


def _age_groups(consumption: Any, people: xr.DataArray) -> dict[str, tuple[np.ndarray, Any]]:
    """An item for each group, spent equally on all of its members."""
    if consumption is None:
        return {}
    groups = consumption if isinstance(consumption, Mapping) else {"common": consumption}
    items, ages = {}, people.age.values
    for group, total in groups.items():
        low, high = AGE_GROUPS[validation.one_of("consumption group", group, AGE_GROUPS)]
        shape = np.ones(people.shape[1:]) * ((ages >= low) & (ages <= high))
        items[f"{group}_consumption"] = shape, total
    return items


def _total_path(item: str, total: Any, kind: Any, base_year: int) -> xr.DataArray:
    """The totals that are given for `item`, from the base year on."""
    name = f"The total of {item!r}"
    if not isinstance(total, xr.DataArray) or total.ndim == 0:
        total = xr.DataArray([validation.number(name, total)], {"year": [base_year]})
    path = arrays.whole_labels(name, arrays.numbers(name, total, ["year"], gaps=True), "year")
    path = path.sel(year=slice(base_year, None)).dropna("year")
    if base_year not in path.year:
        raise InputError(f"{name} is missing in the base year, {base_year}.")
    validation.whole_number(
        f"{name}, last year", path.year[-1], base_year, base_year + LONGEST_PROJECTION
    )
    if validation.one_of(f"kind of {item!r},", kind, KINDS) != "tax":
        arrays.refuse(name, path, path.values < 0, f"positive: its kind, {kind}, gives the sign")
    return path


def _benchmark(
    item: str, shape: np.ndarray, totals: xr.DataArray, people: xr.DataArray
) -> tuple[np.ndarray, np.ndarray]:
    """The amounts per person that add up to the base year's total, and later totals."""
    given = totals.year.values - people.year.values[0]
    weight = (people.values * shape).sum(axis=(1, 2))
    if (
        empty := weight[given] <= 1e-12 * (people.values[given] * abs(shape)).sum(axis=(1, 2))
    ).any():
        cause = (
            "adds up to zero or less"
            if (people.values[given[empty][0]] * shape).any()
            else "is zero wherever people live"
        )
        raise InputError(
            f"The profile of {item!r} {cause} in {totals.year.values[empty][0]}, so no multiple "
            "of it gives its total. Check its ages and its sign, or leave the item out."
        )
    if totals[0] == 0 and totals.any():
        raise InputError(
            f"The total of {item!r} is zero in the base year and not later. Give it a small "
            "base-year total, so that its profile has a level."
        )
    level = totals.values / weight[given]
    future = np.interp(np.arange(len(weight)), given, level, right=np.nan) * weight
    future[0 if totals.any() else slice(None)] = np.nan
    return THOUSANDS_PER_BILLION * level[0] * shape, future


def _balance_sheet(net_wealth: Any, net_interest: Any, inflation_rate: Any) -> dict[str, float]:
    if (net_wealth is None) == (net_interest is None) or (net_interest is None) != (
        inflation_rate is None
    ):
        raise InputError(
            "Give either net_wealth (negative for a debt), or net_interest with inflation_rate."
        )
    given = {
        "net_wealth": net_wealth,
        "net_interest": net_interest,
        "inflation_rate": inflation_rate,
    }
    return {k: 0.0 if v is None else validation.number(k, v) for k, v in given.items()}
