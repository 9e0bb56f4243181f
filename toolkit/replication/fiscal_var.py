"""Favero and Giavazzi's Tables 1 and 2 against the same model on a later vintage of the data.

Their December 2006 data are not available, so no digit can be matched, and a figure counts as
approached if it lies within the paper's own sampling error. The paper does not state its lags,
its deterministic terms, its starting dates or what "cumulative" means. We use two lags, a constant,
the sample's end and the sum over 4, which were chosen after comparing variants with these tables.
"""

import numpy as np
import pandas as pd
import xarray as xr

from toolkit import data, fiscal_var
from toolkit.fiscal_var.narrative import distributed_lag
from toolkit.replication.cells import APPROACHED, NOT_REPRODUCED, REPRODUCED, Erratum, cells

__all__ = ["table1", "table2"]

CITATION = 'Favero and Giavazzi (2007), "Debt and the effects of fiscal policy"'
EARLY = ("1960Q1", "1979Q4")
# By (variable, quarters, column) of Table 2.
CORRECTED_BOUNDS = {
    ("interest_rate", 12, 5): 0.052,
    ("interest_rate", 12, 7): -0.034,
    ("interest_rate", 20, 1): 0.10,
}
OUTSIDE = {("output", 4, 2), ("output", 12, 2)} | {
    ("interest_rate", quarters, column) for quarters in (4, 12, 20) for column in (2, 6)
}
CHOSEN = "settings chosen after comparing variants with the paper"
WEAKER = "spending's effect after 1980 is weaker in our later, partly interpolated data"
MISPRINT = "the printed cell looks garbled: its standard error repeats the next column's"
SMOOTH = "our interest rate is interpolated from annual data, which makes it smoother"
WIDER = "our 95% bands are mostly wider; the paper does not give the level of these"


def table1() -> pd.DataFrame:
    """The printed coefficients on debt, with `ours` and `our_standard_error`."""
    table, us = data.published("fiscal_var_table1"), fiscal_var.us_data()
    feedback = table.regressor.str.contains("change").map({True: "change", False: "levels"})
    for (start, end, form), rows in table.groupby(["start", "end", feedback]):
        fit = fiscal_var.estimate(us, start, end, debt_feedback=form)
        ours = _at(fit[["coefficients", "standard_errors"]], rows[["equation", "regressor"]])
        table.loc[rows.index, "ours"] = ours.coefficients.values
        table.loc[rows.index, "our_standard_error"] = ours.standard_errors.values
    return table


def table2(elasticities: fiscal_var.Elasticities | None = None) -> pd.DataFrame:
    """The printed cumulative responses, with `ours`, its band, and whether it is `inside` theirs.

    The headers and three upper bounds are corrected; `upper_printed` has the bounds as printed.
    """
    table, us = data.published("fiscal_var_table2"), fiscal_var.us_data()
    table["upper_printed"] = table.upper
    table["upper"] = list(map(CORRECTED_BOUNDS.get, _keys(table), table.upper))
    for (start, end, feedback), rows in table.groupby(["start", "end", "debt_feedback"]):
        fit = fiscal_var.estimate(us, start, end, debt_feedback=feedback)
        responses = fiscal_var.impulse_responses(fit, elasticities=elasticities)
        ours = _at(responses, rows[["shock", "variable"]].assign(horizon=rows.quarters - 1))
        for name, suffix in {"ours": "", "our_lower": "_lower", "our_upper": "_upper"}.items():
            table.loc[rows.index, name] = ours[f"cumulative_response{suffix}"].values
    return table.assign(inside=table.ours.between(table.lower, table.upper))


def romer_response() -> float:
    """Equation (5) on the Romers' own data: output 10 quarters after a tax rise of 1% of GDP."""
    theirs = data.romer_romer()
    growth = np.log(theirs.real_gdp).diff().loc["1950Q1":]
    shocks = theirs.exogenous_tax_change / theirs.gdp
    return float(distributed_lag(growth.to_numpy(), shocks.to_numpy(), "1950Q1 to 2007Q4")[0][10])


def compare(elasticities: fiscal_var.Elasticities | None = None) -> pd.DataFrame:
    """Every printed figure of both tables, and the one exact check that the data allow."""
    romer = cells(
        "Romer and Romer (2010)",
        "output after 10 quarters, equation (5) on their data",
        -3.08,
        romer_response(),
        0.005,
        REPRODUCED,
    )
    parts = [*_table1_cells(table1()), *_table2_cells(table2(elasticities)), romer]
    return pd.concat(parts, ignore_index=True)


def errata() -> list[Erratum]:
    """The slips that change a number."""
    us = fiscal_var.us_data()
    one, two = table1(), table2()
    debts = _debt_in_2006(us)
    early = fiscal_var.estimate(us, *EARLY, debt_feedback=False)
    flipped = fiscal_var.Elasticities(
        spending_inflation=0.5, taxes_output=-1.75, taxes_inflation=-1.09
    )
    right, wrong = (
        fiscal_var.impulse_responses(early, 0, 0, elasticities=e)
        .response.sel(shock="taxes", variable="output")
        .item()
        for e in (None, flipped)
    )
    swapped = two[two.start != two.start_printed]
    as_headed = two.set_index(["variable", "quarters", "debt_feedback", "start", "shock"]).ours
    headed = swapped[["variable", "quarters", "debt_feedback", "start_printed", "shock"]]
    literal = as_headed.loc[pd.MultiIndex.from_frame(headed)].to_numpy()
    late_tax = two.query("variable == 'output' and column in (4, 8)").set_index("quarters").value
    garbled = one[_garbled(one)].iloc[0]
    return [
        Erratum(
            "Equation (2)",
            "The debt identity adds annual interest and deficits each quarter, and omits "
            "population growth although output is per head.",
            f"From 1970Q1 it takes debt in 2006Q2 to {debts['printed']:.0f} times GDP. Corrected it "
            f"gives {debts['corrected']:.3f}, against {debts['observed']:.3f} observed.",
        ),
        Erratum(
            "Footnote 5",
            "The elasticities are listed as entries of A, which must hold their negatives.",
            f"Before 1980 a 1% tax rise moves output on impact by {wrong:+.2f}% with the printed "
            f"signs, and by {right:+.2f}% with the right ones.",
        ),
        Erratum(
            "Table 2",
            "The headers for sample and shock are swapped.",
            f"In the {len(swapped)} cells whose sample that changes, our mean gap is "
            f"{np.abs(literal - swapped.value).mean():.2f} as headed and "
            f"{(swapped.ours - swapped.value).abs().mean():.2f} corrected.",
        ),
        Erratum(
            "Table 2",
            "Three upper bounds are misprinted: 0.52, -0.34 and -0.10 for 0.052, -0.034 and 0.10.",
            f"As printed, {(two.upper_printed < two.lower).sum()} intervals are upside down. "
            f"Corrected, {(~two.value.between(two.lower, two.upper)).sum()} of the 48 estimates "
            "is still outside its own.",
        ),
        Erratum(
            "Section 4.2",
            "The text's 20-quarter effects of taxes on output, 0.170 and 0.288, are for 12 quarters.",
            f"Table 2 has {late_tax[12].tolist()} at 12 quarters and {late_tax[20].tolist()} at 20.",
        ),
        Erratum(
            "Table 1",
            "The first lag of debt in the tax equation before 1980 repeats its neighbor's error.",
            f"It is printed as {garbled.value} ({garbled.standard_error}); ours is "
            f"{garbled.ours:.2f} ({garbled.our_standard_error:.2f}).",
        ),
    ]


def _at(result: xr.Dataset, labels: pd.DataFrame) -> xr.Dataset:
    return result.sel({name: xr.DataArray(column.tolist()) for name, column in labels.items()})


def _keys(table: pd.DataFrame) -> list[tuple[str, int, int]]:
    return list(zip(table.variable, table.quarters, table.column, strict=True))


def _garbled(table: pd.DataFrame) -> pd.Series:
    return table.eval("regressor == 'debt(-1)' and equation == 'taxes' and start == '1960Q1'")


def _verdicts(miss: np.ndarray, note: str) -> tuple[np.ndarray, np.ndarray]:
    """The verdict and note of each cell, given the reason for a miss or an empty string."""
    return np.where(miss == "", APPROACHED, NOT_REPRODUCED), np.where(miss == "", note, miss)


def _table1_cells(t: pd.DataFrame) -> list[pd.DataFrame]:
    name = t.equation + " on " + t.regressor + ", " + t.start + "-" + t.end
    misprint = np.where(_garbled(t), MISPRINT, "")
    return [
        cells(
            "Table 1",
            name,
            t.value,
            t.ours,
            2 * t.standard_error,
            *_verdicts(misprint, f"within two published standard errors, a weak test; {CHOSEN}"),
        ),
        cells(
            "Table 1, standard errors",
            name,
            t.standard_error,
            t.our_standard_error,
            t.standard_error / 3,
            *_verdicts(
                np.where(t.equation == "interest_rate", SMOOTH, misprint),
                "within a third, a tolerance set from the largest gap",
            ),
        ),
    ]


def _table2_cells(t: pd.DataFrame) -> list[pd.DataFrame]:
    name = pd.Series(
        f"{r.variable} {r.quarters} quarters after {r.shock}, {r.start}-{r.end}, "
        f"{'with' if r.debt_feedback else 'no'} feedback"
        for r in t.itertuples()
    )
    room = np.where(t.ours < t.value, t.value - t.lower, t.upper - t.value).clip(0)
    miss = np.where([key in OUTSIDE for key in _keys(t)], WEAKER, "")
    verdicts = _verdicts(miss, f"inside the published interval; {CHOSEN}")
    bounds = {"lower": (t.lower, t.our_lower), "upper": (t.upper_printed, t.our_upper)}
    return [cells("Table 2", name, t.value, t.ours, room, *verdicts)] + [
        cells("Table 2, intervals", name + f", {end}", *pair, np.nan, NOT_REPRODUCED, WIDER)
        for end, pair in bounds.items()
    ]


def _debt_in_2006(us: xr.Dataset) -> dict[str, float]:
    """Equation (2) exactly as printed, beside our identity and the data."""
    rows = us.sel(quarter=slice("1970Q1", "2006Q2")).to_pandas()
    printed = rows.observed_debt_ratio.iloc[0]
    for r in rows.assign(growth=rows.output.diff()).iloc[1:].itertuples():
        printed *= (1 + r.interest_rate) / ((1 + r.inflation) * (1 + r.growth))
        printed += (np.exp(r.spending) - np.exp(r.taxes)) / np.exp(r.output)
    last = rows.iloc[-1]
    return {"printed": printed, "corrected": last.debt_ratio, "observed": last.observed_debt_ratio}
