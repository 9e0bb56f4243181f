"""Benzell and others' Tables 1 to 13 against the shipped calibration.

The demography is fitted to Tables 1 and 2. Of the economy, only 2013 is fitted. Several choices that
the paper leaves open were settled with its later years in view (docs/world.md lists them), so the
agreement after 2013 is not a blind test.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from toolkit import data, validation, world
from toolkit.replication.cells import APPROACHED, FITTED, NOT_REPRODUCED, Erratum, cells
from toolkit.world import calibration
from toolkit.world.economy import REGIONS

CITATION = (
    'Benzell, Goryunov, Kazakova, Kotlikoff, LaGarda, Nesterova and Zubarev (2015), "Simulating '
    "Russia's and Other Large Economies' Challenging and Interconnected Transitions\", NBER 21269"
)
SCENARIOS = ("price_shock", "debt_finance", "corporate_tax", "pension", "fertility", "combined")
FILES = {
    1: "population",
    2: "population",
    3: "production",
    4: "parameters",
    5: "year2013",
    6: "baseline",
    7: "factor_prices",
    8: "tax_rates",
    9: "gdp_scenarios",
    10: "tax_scenarios",
    11: "wage_scenarios",
    12: "asset_shares",
    13: "welfare",
}
LEVELS, TAX_POINTS, RESPONSE_POINTS = 0.10, 3.5, 2.0
"""The tolerances set beforehand: for quantities and wages, tax rates, and Russia's GDP response."""
WELFARE_POINTS, INTEREST, WEALTH_SHARE = 3.0, 0.005, 0.05
"""Round numbers, chosen after the gaps were known."""
IN_VIEW = "not fitted, but the paper's unstated choices were settled with this table in view"

MISSES = {
    1: [("region == 'Russia' and year == 2050 and value == 12.68", "a misprint for 13.68")],
    4: [("parameter == 'time_preference'", "refitted, since the initial assets are not reported")],
    6: [
        (
            "region == 'Japan+' and year >= 2060 and variable == 'labor_high'",
            "Japan+ works more here late in the century; the cause is not established",
        ),
        (
            "variable == 'consumption_tax' and ((region == 'China' and year >= 2060)"
            " or (region == 'Russia' and year == 2100))",
            "off by 4 to 6 points of the pre-tax price; the total tax rate is within tolerance",
        ),
    ],
    7: [("value == 0.121", "a misprint for about 0.96")],
    10: [
        (
            "region == 'Russia' and scenario == 'fertility' and year >= 2080",
            "the gain rests on how spending is indexed, which the paper does not state",
        )
    ],
    12: [
        (
            "region == 'China' and year >= 2060",
            "China's later cohorts take the US time preference, which is less patient when refitted",
        )
    ],
    13: [
        (
            "variable == 'size' and scenario == 'combined'"
            " and (birth_year <= 1935 or (birth_year in (1965, 1970) and skill == 'low'))",
            "the authors count utility from 2008, which dilutes the losses of those alive in 2013",
        ),
        (
            "variable == 'size' and scenario == 'combined' and birth_year == 1955",
            "the paper's losses jump at this cohort, and ours do not; the cause is not established",
        ),
        (
            "variable == 'size' and scenario == 'fertility' and birth_year == 2100",
            "follows from the smaller tax cut in Table 10",
        ),
    ],
}
"""For each table, queries that pick the known misses, and the reason for each."""


def printed(table: int) -> pd.DataFrame:
    """One of the paper's tables as printed, a figure to a row. Data columns are left out."""
    table = validation.whole_number("table", table, 1, len(FILES))
    rows = data.published(f"world_table{table:02}_{FILES[table]}")
    return rows[rows.pop("source") == "model"] if "source" in rows else rows


def compare(economy: world.Economy | None = None) -> pd.DataFrame:
    """Every model figure in the paper's tables, from a baseline and six scenarios solved now."""
    e = world.Economy() if economy is None else economy
    base = world.baseline(e)
    runs = {"baseline": _summary(base, base)}
    for name in SCENARIOS:
        runs[name] = _summary(world.scenario(name, base), base)
    by_scenario = xr.concat(runs.values(), pd.Index(list(runs), name="scenario"))
    return pd.concat(
        [*_demography(), *_inputs(e, base), *_baseline(base), *_scenarios(by_scenario)],
        ignore_index=True,
    )


def errata() -> list[Erratum]:
    """The slips that change a number."""
    people, paths = _labeled(1).sel(region="Russia", year=2050), _labeled(6)
    first, prices = paths.sel(year=2013), _labeled(7).sel(region="Japan+", year=2020)
    accounts, taxes = _labeled(5).sel(region="US"), _labeled(10).sel(region="Russia", year=2100)
    totals = _labeled(2).sel(year=2100, variable="population_millions")
    totals_2013 = _labeled(1).sel(year=2013, variable="population_millions")

    def at(table: xr.DataArray, variable: str, **where: Any) -> float:
        return float(table.sel(variable=variable, **where))

    def relative_gdp(productivity: Mapping[str, float]) -> float:
        e = world.Economy(regions=["US", "China"], years=80).replace_region("China", **productivity)
        gdp = world.baseline(e).gdp.sel(year=2013)
        return float(gdp.sel(region="China") / gdp.sel(region="US"))

    high_wage = at(prices, "mpl_high") * at(prices, "wage_low") / at(prices, "mpl_low")
    implied_rate = 100 * at(accounts, "consumption_tax") / at(accounts, "private_consumption")
    return [
        Erratum(
            "Equation (22)",
            "The constant 4.47 must be dropped, or a 21-year-old would not have productivity ξ.",
            f"As printed, the profile starts at {np.exp(4.47 + 0.033 - 0.00067):.0f} times ξ.",
        ),
        Erratum(
            "Table 1",
            "Russia's share aged 40-49 in 2050 is printed as 12.68; Table 2 has 13.68.",
            f"The column's shares add up to {people.sel(variable=calibration.SHARES).sum():.2f}.",
        ),
        Erratum(
            "Table 4",
            "ξ is that of the cohort entering work in 2013, not that of everyone alive.",
            f"With Table 4's 0.207 for all its workers, China's GDP in 2013 is "
            f"{relative_gdp({'productivity': 0.207}):.1f} times that of the US, against "
            f"{relative_gdp({}):.1f} with Table 7's 0.093. Table 5 prints 0.96.",
        ),
        Erratum(
            "Table 5",
            "Its tax revenues do not belong to the same run as Table 6's tax rates.",
            f"They imply a US consumption tax of {implied_rate:.1f}%; Table 6 prints "
            f"{at(first, 'consumption_tax', region='US'):.1f}%.",
        ),
        Erratum(
            "Table 7",
            "The high-skilled wage of Japan+ in 2020 is printed as 0.121.",
            f"The rest of its row implies {high_wage:.3f}.",
        ),
        Erratum(
            "Section 5.2",
            "India's GDP in 2100 is said to be below China's, and to gain over 400 million people.",
            f"Table 6 has {at(paths, 'gdp', region='India', year=2100)} against "
            f"{at(paths, 'gdp', region='China', year=2100)}; Tables 1 and 2 give a gain of "
            f"{(totals - totals_2013).sel(region='India'):.0f} million.",
        ),
        Erratum(
            "Section 5.9",
            "Higher fertility is said to make Russia's tax rate in 2100 69% smaller.",
            f"Table 10 leaves it at "
            f"{taxes.sel(scenario='fertility') / taxes.sel(scenario='baseline'):.0%} of baseline.",
        ),
    ]


def _labeled(table: int) -> xr.DataArray:
    rows = printed(table)
    return rows.set_index([name for name in rows if name != "value"]).value.to_xarray()


def _by_variable(variables: Mapping[Any, Any]) -> xr.DataArray:
    return xr.Dataset(variables).to_dataarray("variable")


def _rows(
    table: int,
    rows: pd.DataFrame,
    ours: xr.DataArray,
    tolerance: Any,
    fitted: Any = False,
    note: str = IN_VIEW,
) -> pd.DataFrame:
    """Look up each printed row in `ours`, by the labels in its other columns."""
    keys = rows.drop(columns="value")
    found = ours.sel(
        {name: xr.DataArray(keys[name].tolist()) for name in keys if name in ours.dims}
    )
    verdict = pd.Series(np.where(fitted, FITTED, APPROACHED), rows.index, dtype=object)
    notes = verdict.map({FITTED: "an input, or a target of the calibration", APPROACHED: note})
    for query, reason in MISSES.get(table, []):
        missed = rows.eval(query, engine="python")
        verdict[missed], notes[missed] = NOT_REPRODUCED, reason
    labels = [", ".join(map(str, key)) for key in keys.itertuples(index=False)]
    return cells(f"Table {table}", labels, rows.value, found, tolerance, verdict, notes)


def _demography() -> list[pd.DataFrame]:
    people = world.population(years=88)
    statistics = xr.DataArray(
        list(
            map(
                calibration.population_statistics,
                people.population.values,
                people.total_fertility.values,
            )
        ),
        {
            "region": list(REGIONS),
            "year": calibration.TABLE_YEARS,
            "variable": calibration.STATISTICS,
        },
    )
    found = []
    for table in (1, 2):
        rows = printed(table)
        tolerance = np.select(
            [rows.variable == "population_millions", rows.variable == "fertility_rate"],
            [0.01 * rows.value, 0.15],
            1.0,
        )
        found.append(_rows(table, rows, statistics, tolerance, fitted=True))
    return found


def _inputs(e: world.Economy, base: xr.Dataset) -> list[pd.DataFrame]:
    """Tables 3 and 4, the parameters, and Table 5, the accounts of 2013."""
    labor_share = 1 - e.capital_share
    own = xr.Dataset.from_dataframe(e.region_table().T.rename_axis("region"))
    parameters = {
        "alpha": e.capital_share,
        "beta_low": labor_share * (1 - e.skill_weight),
        "beta_high": labor_share * e.skill_weight,
        "tfp": e.tfp,
        "depreciation": e.depreciation,
        "gamma": e.intertemporal_elasticity,
        "rho": e.leisure_elasticity,
        "epsilon": e.leisure_weight,
        "lambda": e.growth,
        "xi": base.productivity.sel(cohort=1992, drop=True),
        "corporate_tax_pct": 100 * own.corporate_tax,
        **{name: own[name] for name in ("time_preference", "progressivity", "retirement_age")},
    }
    values = _by_variable(parameters).rename(variable="parameter")
    table_4 = printed(4)
    b = base.sel(year=2013, drop=True)
    corporate, income = b.corporate_tax - b.corporate_rebate, b.wage_tax + b.interest_tax
    amounts = {
        "government_consumption": b.purchases,
        "fossil_rents": b.energy,
        "total_tax": b.consumption_tax + corporate + income,
        "corporate_tax": corporate,
        "income_tax": income,
        "social_insurance_revenue": b.payroll_tax,
        "resource_revenue": b.energy_revenue,
        "other_transfers": b.disability,
        "net_interest": b.interest_rate * b.debt,
    }
    same = "private_consumption consumption_tax health education other_purchases pensions"
    shares = {name: amount / b.gdp for name, amount in (amounts | dict(b[same.split()])).items()}
    accounts = 100 * _by_variable(
        shares | {"gdp_rel_us": b.gdp / b.gdp.sel(region="US", drop=True)}
    )
    rows = printed(5)
    size, revenue = rows.variable == "gdp_rel_us", rows.variable.str.endswith("_tax")
    tolerance = np.select(
        [size, revenue, rows.variable == "private_consumption"],
        [LEVELS * rows.value, TAX_POINTS, 1.5],  # we fit consumption to the table's data column
        0.15,
    )
    return [
        _rows(3, printed(3), values.isel(region=0), 1e-9, fitted=True),
        _rows(4, table_4, values, np.where(table_4.parameter == "xi", 0.025, 1e-9), fitted=True),
        _rows(5, rows, accounts, tolerance, fitted=~size & ~revenue),
    ]


def _wage_at_30(result: xr.Dataset) -> xr.DataArray:
    """The wage of a 30-year-old, over that of the low-skilled in the US in 2013."""
    xi = result.productivity.sel(cohort=result.year - 30).drop_vars("cohort")
    return result.wage * xi / result.wage.sel(region="US", skill="low", year=2013, drop=True)


def _baseline(b: xr.Dataset) -> list[pd.DataFrame]:
    """Tables 6, 7, 8 and 12."""

    def relative(amount: xr.DataArray) -> xr.DataArray:
        return amount / amount.sel(region="US", year=2013, drop=True)

    def by_skill(name: str, amount: xr.DataArray) -> dict[str, xr.DataArray]:
        return {f"{name}_{skill}": amount.sel(skill=skill, drop=True) for skill in ("low", "high")}

    unit = b.wage.sel(region="US", skill="low", year=2013, drop=True)
    ours = _by_variable(
        {
            "gdp": relative(b.gdp),
            "capital": relative(b.capital),
            **by_skill("labor", relative(b.labor)),
            "corporate_tax": 100 * b.corporate_tax_rate,
            "income_tax": 100 * b.average_wage_tax_rate,
            "pension_tax": 100 * b.payroll_tax_rate,
            "consumption_tax": 100 * b.consumption_tax_rate,
            "mpk": b.marginal_product,
            "interest_rate": b.interest_rate,
            **by_skill("mpl", b.wage / unit),
            **by_skill("wage", _wage_at_30(b)),
            "average": 100 * b.total_tax_rate,
            **by_skill("marginal", 100 * b.marginal_tax_rate),
        }
    )
    six, seven, twelve = printed(6), printed(7), printed(12)
    taxes, returns = (
        six.variable.str.endswith("_tax"),
        seven.variable.isin(["mpk", "interest_rate"]),
    )
    given = (six.variable == "corporate_tax") | ((six.region == "US") & (six.year == 2013) & ~taxes)
    # Productivity and its catch-up were read from Table 7's wages over its marginal products.
    read = seven.variable.str.startswith("wage") | (returns & (seven.year == 2013))
    return [
        _rows(6, six, ours, np.where(taxes, TAX_POINTS, LEVELS * six.value), given),
        _rows(7, seven, ours, np.where(returns, INTEREST, LEVELS * seven.value), read),
        _rows(8, printed(8), ours, TAX_POINTS),
        _rows(12, twelve, b.wealth / b.wealth.sum("region"), WEALTH_SHARE, twelve.year == 2013),
    ]


def _summary(result: xr.Dataset, base: xr.Dataset) -> xr.Dataset:
    """What Tables 9, 10, 11 and 13 need of one run."""
    russia = {"region": ["Russia"]}
    skilled = world.Economy.from_attrs(base.attrs).region_table().loc["high_skilled"].values
    wages = _wage_at_30(result)
    mean_wage = wages.sel(skill="low", drop=True) * (1 - skilled[:, None])
    mean_wage += wages.sel(skill="high", drop=True) * skilled[:, None]
    gain = world.welfare_change(result.sel(russia), base.sel(russia)).squeeze("region", drop=True)
    return xr.Dataset(
        {
            "gdp": result.gdp / base.gdp.sel(region="US", year=2013, drop=True),
            "tax": 100 * result.total_tax_rate,
            # Table 11 does not say so, but only the mean over skills agrees with Table 7.
            "wage": mean_wage / mean_wage.sel(region="US", year=2013, drop=True),
            "welfare": 100 * gain.rename(cohort="birth_year"),
        }
    )


def _scenarios(ours: xr.Dataset) -> list[pd.DataFrame]:
    def response(gdp: xr.DataArray) -> xr.DataArray:
        return 100 * (gdp / gdp.sel(scenario="baseline", drop=True) - 1)

    nine, eleven, thirteen = printed(9), printed(11), printed(13)
    responses = response(_labeled(9)).to_series().reset_index(name="value")
    responses = responses.query("region == 'Russia' and scenario != 'baseline'")
    clear = thirteen.query("birth_year >= 1990 and abs(value) > 1.5")
    signs = clear.assign(value=np.sign(clear.value), variable="sign")
    return [
        _rows(9, nine, ours.gdp, LEVELS * nine.value),
        _rows(9, responses.assign(variable="% of baseline"), response(ours.gdp), RESPONSE_POINTS),
        _rows(10, printed(10), ours.tax, TAX_POINTS),
        _rows(11, eleven, ours.wage, LEVELS * eleven.value),
        _rows(13, thirteen.assign(variable="size"), ours.welfare, WELFARE_POINTS),
        _rows(13, signs, xr.apply_ufunc(np.sign, ours.welfare), 0),
    ]
