"""From quarterly levels, as statistical offices publish them, to the model's variables."""

import numbers
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from toolkit.data import FOLDER
from toolkit.errors import InputError, unknown_name
from toolkit.fiscal_var import quarters
from toolkit.fiscal_var.debt import VARIABLES, identity_gap, implied_debt
from toolkit.results import labeled
from toolkit.sweeps import require_solved_point

FLOW, REAL = "currency a year", "log of real amount per head"
REQUIRED = {
    "gdp": ("GDP at current prices", FLOW),
    "real_gdp": ("Real GDP", "constant prices, or an index"),
    "population": ("Population", "persons, in any multiple"),
    "expenditures": ("Government expenditures, interest included", FLOW),
    "receipts": ("Government receipts", FLOW),
    "net_interest": ("Net interest paid", FLOW),
    "debt": ("Debt at the end of the quarter", "currency"),
}
OPTIONAL = {
    "budget_wedge": ("Deficit in these accounts less the deficit that is borrowed", FLOW),
    "exogenous_tax_change": ("Tax change classed as exogenous; NaN if unknown", FLOW),
    "debt_fiscal_year_end": ("Debt where it was measured, not interpolated", "currency"),
}
DERIVED = {
    "spending": ("Primary spending, ln G", REAL),
    "taxes": ("Receipts, ln T", REAL),
    "output": ("GDP, ln Y", REAL),
    "inflation": ("Inflation of the GDP deflator, π", "per quarter"),
    "interest_rate": ("Average cost of the debt, i", "per year"),
    "population_growth": ("Population growth, n", "per quarter"),
    "debt_ratio": ("Debt implied by the budget identity, d", "share of annual GDP"),
    "observed_debt_ratio": ("Debt in the data", "share of annual GDP"),
    "narrative_shock": ("Exogenous tax change, z", "share of receipts"),
}
QUARTER = {"quarter": ("Quarter", "calendar quarter")}
# Outside these bounds, the ratio of two series is taken for a mix of millions and billions.
PLAUSIBLE = [
    ("expenditures", "gdp", 0.005, 2),
    ("receipts", "gdp", 0.005, 2),
    ("debt", "gdp", 0.003, 10),
    ("net_interest", "debt", 0.0002, 1),
    ("budget_wedge", "gdp", -0.5, 0.5),
    ("exogenous_tax_change", "receipts", -1, 1),
]
LARGEST_JUMP = 5  # from one quarter to the next; more is a change of units within a series
US_SOURCE = (
    "US federal government, from FRED (October 2022), in billions of dollars; tax changes from "
    "Romer and Romer (2010). Net interest and debt are interpolated from fiscal years. Spending is "
    "net of a budget wedge, which aligns the national accounts' deficit with the budget's. "
    "Population before 1952 is scaled from the civilian population aged 16 and over."
)


def us_data(anchor: str = "1970Q1") -> xr.Dataset:
    """The US federal government, 1948Q1 to 2021Q3. `attrs["source"]` says what is interpolated.

    The identity's debt equals observed debt at `anchor`. The default is the paper's, and tracks
    well until 2006. To project from a later quarter, anchor there.
    """
    levels = pd.read_csv(FOLDER / "us_fiscal.csv", index_col="quarter")
    return from_levels(levels, anchor).assign_attrs(source=US_SOURCE)


def from_levels(levels: pd.DataFrame | xr.Dataset, anchor: str | None = None) -> xr.Dataset:
    """Check a table of quarterly levels, and add the model's variables to it.

    `levels` is a DataFrame indexed by quarter, or a Dataset over `quarter`. It holds `gdp`,
    `real_gdp`, `population`, `expenditures` (interest included), `receipts`, `net_interest` and
    `debt`, and may hold `budget_wedge` and `exogenous_tax_change`. Money is in one unit throughout,
    with flows at annual rates and debt at the end of the quarter. Columns named like the model's
    own variables, such as `interest_rate`, are computed afresh.

    `debt_ratio` follows the budget identity from observed debt at `anchor`, by default the last
    quarter. `attrs["max_debt_gap"]` is how far it strays from the data.
    """
    first, table = _read(levels)
    _check_levels(first, table)
    length = len(table["gdp"])
    row = length - 1 if anchor is None else quarters.position("anchor", anchor, first, length)

    derived = _transform(table)
    series, n = np.column_stack([derived[v] for v in VARIABLES]), derived["population_growth"]
    observed = derived["observed_debt_ratio"]
    derived["debt_ratio"] = debt = implied_debt(series, n, row, observed[row])
    return labeled(
        {name: ("quarter", values) for name, values in (table | derived).items()},
        REQUIRED | OPTIONAL | DERIVED | QUARTER,
        coords={"quarter": quarters.labels(first, length)},
        attrs={
            "anchor": quarters.label(first + row),
            "max_debt_gap": float(np.abs(debt - observed).max()),
        },
        max_residual=identity_gap(np.column_stack([series, debt]), n),
    )


def one_point(name: str, result: xr.Dataset) -> xr.Dataset:
    """`result`, with the attributes back that a sweep turned into coordinates."""
    if "status" in result.data_vars and "quarter" not in result.status.dims:
        require_solved_point(name, result)
        result = result.drop_vars("status")
    swept = {n: c.item() for n, c in result.coords.items() if c.ndim == 0 and n != "quarter"}
    return result.assign_attrs({n: value for n, value in swept.items() if not pd.isna(value)})


def as_numbers(name: str, values: np.ndarray, first: int) -> np.ndarray:
    """One series as floats, with NaN where it is missing."""
    if values.dtype.kind in "fiu":
        return values.astype(float)
    for row, value in enumerate(values):
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if not (is_number or value is None or value is pd.NA):
            raise InputError(
                f"{name} is {str(value)!r} in {quarters.label(first + row)}: expected a number, "
                f"not {type(value).__name__.rstrip('_')}."
            )
    return np.where(pd.isna(values), np.nan, values).astype(float)


def require(name: str, values: np.ndarray, fine: np.ndarray, first: int, rule: str) -> None:
    """Refuse the first quarter in which `fine` is false."""
    if not fine.all():
        row = int(fine.argmin())
        value = "missing" if np.isnan(values[row]) else f"{values[row]:.6g}"
        raise InputError(f"{name} is {value} in {quarters.label(first + row)}: {rule}.")


def _transform(table: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The first quarter has no growth rates and no interest rate, for want of one before it."""
    prices = table["gdp"] / table["real_gdp"]
    real_per_head = 1 / (prices * table["population"])
    derived = {
        "spending": np.log(_primary_spending(table) * real_per_head),
        "taxes": np.log(table["receipts"] * real_per_head),
        "output": np.log(table["gdp"] * real_per_head),
        "inflation": np.diff(np.log(prices), prepend=np.nan),
        "interest_rate": table["net_interest"] / np.append(np.nan, table["debt"][:-1]),
        "population_growth": np.diff(np.log(table["population"]), prepend=np.nan),
        "observed_debt_ratio": table["debt"] / table["gdp"],
    }
    if "exogenous_tax_change" in table:
        derived["narrative_shock"] = table["exogenous_tax_change"] / table["receipts"]
    return derived


def _primary_spending(table: dict[str, np.ndarray]) -> np.ndarray:
    return table["expenditures"] - table["net_interest"] - table.get("budget_wedge", 0)


def _read(levels: Any) -> tuple[int, dict[str, np.ndarray]]:
    """The first quarter, and each level in order of time. Derived variables are left behind."""
    if isinstance(levels, xr.Dataset):
        levels = one_point("levels", levels)
        if "quarter" not in levels.coords or levels.quarter.dims != ("quarter",):
            raise InputError("levels needs the coordinate 'quarter', with labels like '1980Q1'.")
        for name, variable in levels.data_vars.items():
            if variable.dims != ("quarter",):
                raise InputError(f"{name} must run over 'quarter' alone, not {variable.dims}.")
        levels = levels.reset_coords(drop=True).to_pandas()
    if not isinstance(levels, pd.DataFrame):
        raise InputError(
            f"levels must be a pandas DataFrame or an xarray Dataset, not {type(levels).__name__}."
        )
    if levels.columns.has_duplicates:
        raise InputError(f"{levels.columns[levels.columns.duplicated()][0]} appears twice.")
    if "quarter" in levels.columns:
        levels = levels.set_index("quarter")
    known = REQUIRED | OPTIONAL
    for name in levels.columns:
        if name not in known and name not in DERIVED:
            raise unknown_name("series", name, known)
    if missing := [f"{n} ({REQUIRED[n][0]})" for n in REQUIRED if n not in levels.columns]:
        raise InputError(f"levels lacks {', '.join(missing)}.")
    first, order = quarters.in_order(levels.index)
    given = [name for name in known if name in levels.columns]
    return first, {name: as_numbers(name, levels[name].to_numpy()[order], first) for name in given}


def _check_levels(first: int, table: dict[str, np.ndarray]) -> None:
    for name, values in table.items():
        if name in REQUIRED or name == "budget_wedge":
            require(name, values, ~np.isnan(values), first, "fill the gap, or shorten the table")
        require(name, values, ~np.isinf(values), first, "it must be finite")
        if name in REQUIRED:
            require(name, values, values > 0, first, "it must be positive")
            sized = np.abs(np.log10(values)) < 50
            require(name, values, sized, first, "use a unit that puts it between 1e-50 and 1e50")
    for name in ("gdp", "real_gdp", "population"):
        values = table[name]
        steady = np.abs(np.diff(np.log(values))) < np.log(LARGEST_JUMP)
        rule = f"that is a jump of over {LARGEST_JUMP} times. It must be a level, in one unit"
        require(name, values[1:], steady, first + 1, rule)
    for name, base, low, high in PLAUSIBLE:
        if name in table:
            ratio = table[name] / table[base]
            rule = f"expected {low:g} to {high:g}. Both must be amounts in the same unit of money"
            require(f"{name} / {base}", ratio, ~((ratio < low) | (ratio > high)), first, rule)
    primary = _primary_spending(table)
    name = "expenditures - net_interest" + " - budget_wedge" * ("budget_wedge" in table)
    require(name, primary, primary > 0, first, "primary spending must be positive")
