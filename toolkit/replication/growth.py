"""De la Croix, Docquier and Liégeois's four tables and their claims, against `growth.forecast`.

The paper does not print its inputs, so its figures can be approached but not reproduced. Ours
are rebuilt from later data. Two were chosen with its tables in view: see PROFILE and PHASE_IN.
The claims of the text count as 1 where they hold and 0 where they do not.
"""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from toolkit import data, growth
from toolkit.lifecycle.education import education_rule
from toolkit.replication.cells import APPROACHED, FITTED, NOT_REPRODUCED, REPRODUCED, Erratum, cells

CITATION = 'de la Croix, Docquier and Liégeois (2007), "Income growth in the 21st century"'
COUNTRIES = CANADA, FRANCE, US = ("Canada", "France", "United States")
YEARS = list(range(2000, 2051, 10))
POLICIES = {3: "retire_at_63", 4: "pension_cut"}

# Table 1 is held to 10%, and Table 2 to the yearly gap that compounds to 10% in fifty years.
LEVEL_TOLERANCE = 0.1
POINTS = {2: 0.2, 3: 0.1, 4: 0.05}

PROFILE = (
    "the transfer profile is assumed, and replaced the US one after a first run, in which 2050 "
    "was 11% above the table for Canada, 11% below for France and 8% above for the US"
)
MIGRANTS = (
    "the UN now has Canada's labor force growing to 2050, where the paper's shrinks; without "
    "working-age migration after 2000 our 2050 level is 7% above the table"
)
SLOW_START = (
    "our backsolved French productivity barely grows in the 1990s, and that persists; without "
    "the persistence every French level is within 7% of the table"
)
NO_PEAK = "the likely cause is the paper's productivity path, which it does not print"
LATER_DATA = "data, not a forecast: ours is the Penn World Table's, per person aged 15-94"
US_GROWTH = "we are 0.2 to 0.3 points above the paper in 2010-40; the cause is not established"
PHASE_IN = (
    "the paper does not say how fast the age rises; we take until 2040 in every country, a pace "
    "suggested by this table's French column"
)
REVISED = "the UN's 2024 projection differs from the national one that the paper used"
FISCAL = (
    "our spending on the old grows faster: the paper does not print its transfer profiles, and "
    "its US population ages less"
)
NO_TAX_RATES = "the paper prints neither Canada's other tax rates nor its public consumption"
OLD_AGE_SECURITY = "the paper's Canadian transfers include Old Age Security, so rise more with age"

MISSES: dict[tuple[Any, ...], str] = {
    (table, country, year): reason
    for table, country, years, reason in [
        (1, CANADA, [2050], MIGRANTS),
        (1, FRANCE, [2010, 2020, 2030, 2040], SLOW_START),
        (2, CANADA, [2010], NO_PEAK),
        (2, CANADA, [2020, 2030, 2040, 2050], MIGRANTS),
        (2, FRANCE, [2010], SLOW_START),
        (2, US, [2000], LATER_DATA),
        (2, US, [2020, 2030, 2040], US_GROWTH),
        (3, CANADA, [2010, 2020], PHASE_IN),
        (
            4,
            FRANCE,
            [2030, 2040],
            "our French wage tax rises more, so holding it is a larger reform",
        ),
        ("dependency_ratio", FRANCE, [2050], REVISED),
        ("dependency_ratio", US, [2050], REVISED),
        ("wage_tax", CANADA, [2000, 2050], NO_TAX_RATES),
        ("wage_tax", FRANCE, [2050], FISCAL),
        ("wage_tax", US, [2050], FISCAL),
        (
            "pension_share",
            FRANCE,
            [2050],
            "our French output grows less, which is part of the cause",
        ),
        ("pension_share", US, [2050], REVISED),
        ("transfer_share", CANADA, [2050], OLD_AGE_SECURITY),
    ]
    for year in years
}
FALSE_CLAIMS = {
    "Growth is below trend in 2010-2040": "true in 8 of 9 cases; the US grows 1.88% in 2010-20",
    "Growth is above trend in 2000-2010": f"true only in the US; {NO_PEAK}",
    "France overtakes Canada in 2020": "it never does: our France starts slower, and our Canada ends higher",
    "Interest rates then turn up": "true in Canada and France; the US now ages for longer",
    "Education rises, least in the US": "it rises everywhere, most in France, but least in Canada",
    "Experience gains most in the US": "Canada's gain is larger, with the UN's 2024 populations",
    "It closes a quarter to 40% of France's gap": (
        "it closes 8 points against the paper's 9, but of a gap of 42 points rather than 30"
    ),
}

# Figure, variable and tolerance; then 2000 and 2050 as the text gives them, in percent.
TEXT: dict[tuple[str, str, int], dict[str, tuple[int, int]]] = {
    ("Figure 3", "dependency_ratio", 3): {CANADA: (18, 42), FRANCE: (25, 50), US: (18, 32)},
    ("Figure 13", "wage_tax", 3): {CANADA: (31, 40), FRANCE: (41, 56), US: (13, 16)},
    ("Figure 14", "pension_share", 1): {CANADA: (4, 7), FRANCE: (12, 18), US: (6, 8)},
    ("Figure 14", "transfer_share", 1): {CANADA: (13, 21)},
}


def printed(table: int) -> pd.DataFrame:
    """One of the paper's tables, by year and country."""
    rows = data.published("growth_tables").set_index(["table", "year"])
    return rows.loc[table].rename_axis(columns="country")


def compare(base: growth.Economy | None = None) -> pd.DataFrame:
    """Every cell of Tables 1 to 4, the numbers given for the figures, and the claims."""
    parameters = vars(base or growth.Economy())
    runs = {
        policy: xr.concat(
            [growth.forecast(country, policy, **parameters) for country in COUNTRIES],
            pd.Index(COUNTRIES, name="country", dtype=object),
        ).sel(year=YEARS)
        for policy in ("constant", *POLICIES.values())
    }
    ours = _tables(runs)
    found = []
    for table, values in ours.items():
        for (year, country), theirs in printed(table).stack().items():
            tolerance = POINTS.get(table, LEVEL_TOLERANCE * theirs)
            verdict, note = APPROACHED, PROFILE if table == 1 else ""
            if (table, year) == (1, 2000):
                verdict, note = FITTED, "our levels are scaled to this one"
            elif table == 3:
                note = PHASE_IN
            elif (table, year) == (2, 2000):
                note = LATER_DATA
            miss = MISSES.get((table, country, year))
            row = f"Table {table}", f"{country}, {year}", theirs, values.loc[year, country]
            found.append((*row, tolerance, NOT_REPRODUCED if miss else verdict, miss or note))
    for (figure, name, tolerance), by_country in TEXT.items():
        for country, pair in by_country.items():
            for year, theirs in zip((2000, 2050), pair, strict=True):
                value = 100 * runs["constant"][name].sel(country=country, year=year).item()
                verdict = FITTED if year == 2000 and name.endswith("share") else APPROACHED
                miss = MISSES.get((name, country, year), "")
                row = figure, f"{name}, {country}, {year}", theirs, value
                found.append((*row, tolerance, NOT_REPRODUCED if miss else verdict, miss))
    for claim, holds in _claims(runs, ours).items():
        miss = FALSE_CLAIMS.get(claim, "")
        verdict = NOT_REPRODUCED if miss else REPRODUCED
        found.append(("Claims", claim, 1, float(holds), 0, verdict, miss))
    return cells(*zip(*found, strict=True))


def errata() -> list[Erratum]:
    """The slips that change a number, measured on our forecast for France."""
    economy, france = growth.Economy(), growth.forecast(FRANCE)
    now = france.sel(year=2000)
    rate, tax = now.interest_rate.item(), now.capital_tax.item()
    untaxed = (france.capital_tax * france.interest_rate * france.debt / france.output).max()
    values = {"education_value": 0.6, "net_wage": 1, "participation": 0.8, "subsidy": 0}
    technology = {"scale": economy.education_scale, "elasticity": economy.education_elasticity}
    right, as_printed = (
        education_rule(experience_value=value, **values, **technology) for value in (0.6, 0.6 / 0.8)
    )
    rates = printed(2)
    return [
        Erratum(
            "Equation (7)",
            "The experience given up lacks the factor q, and study time has no cap at 1.",
            f"At q = 0.8, with education and experience each worth 0.6 wages, study time is "
            f"{as_printed:.3f} as printed and {right:.3f} at the optimum.",
        ),
        Erratum(
            "Equation (8)",
            "The Euler equation omits the tax on interest that (18) includes.",
            f"Consumption would grow {(1 + rate) / (1 + rate * (1 - tax)) - 1:.1%} too much in "
            "the decade to 2000.",
        ),
        Erratum(
            "Equations (9), (13) and (14)",
            "Growth of 20% a decade must be that of labor's productivity, not of all factors', "
            "and the marginal products count A twice.",
            f"As printed, trend growth is {1.2 ** (0.1 / economy.labor_share) - 1:.2%} a year, not "
            f"the {1.2**0.1 - 1:.2%} of the text; Table 2 never exceeds {rates.max().max():.2f}%.",
        ),
        Erratum(
            "Equation (17)",
            "The budget omits the tax that households pay on interest from public debt.",
            f"Up to {untaxed.item():.1%} of output would vanish from the goods market.",
        ),
        Erratum(
            "Section 3",
            "The text puts the lowest growth in 2010-2030.",
            f"In Table 2, 2030-40 is slower than 2010-20 in "
            f"{(rates.loc[2040] < rates.loc[2020]).sum()} of the three countries.",
        ),
    ]


def _frame(variable: xr.DataArray) -> pd.DataFrame:
    return variable.transpose("year", "country").to_pandas()


def _tables(runs: dict[str, xr.Dataset]) -> dict[int, pd.DataFrame]:
    """Our version of each table, in its units."""
    rates = {policy: 100 * (_frame(run.gdp_growth) ** 0.1 - 1) for policy, run in runs.items()}
    level = _frame(runs["constant"].gdp_per_head)
    tables = {1: level / level.loc[2000] * printed(1).loc[2000], 2: rates["constant"]}
    return tables | {table: rates[policy] - tables[2] for table, policy in POLICIES.items()}


def _claims(runs: dict[str, xr.Dataset], tables: dict[int, pd.DataFrame]) -> dict[str, bool]:
    """Whether each statement of the paper's text holds in our forecasts."""
    base, level, rates = runs["constant"], tables[1], tables[2]
    gap = 1 - level.div(level[US], axis=0)
    gaps_in_2050 = {}
    for policy, run in runs.items():
        final = level.loc[2050] * _frame(run.gdp_per_head / base.gdp_per_head).loc[2050]
        gaps_in_2050[policy] = 1 - final / final[US]
    closed = 1 - gaps_in_2050["retire_at_63"][FRANCE] / gap.loc[2050, FRANCE]
    interest, tax = _frame(base.interest_rate), _frame(base.wage_tax)
    skill = _frame(base.total_skill / base.total_labor)
    experience = _frame(base.total_experience / base.total_labor)
    more_skill, more_experience = (x.loc[2050] / x.loc[2000] for x in (skill, experience))
    trend = 100 * (base.trend_growth**0.1 - 1)
    claims = {
        "Growth is below trend in 2010-2040": (rates.loc[2020:2040] < trend).all(axis=None),
        "Growth is above trend in 2000-2010": (rates.loc[2010] > trend).all(),
        "Growth is lowest in 2010-2030": rates.loc[2010:].idxmin().isin([2020, 2030]).all(),
        "The US lead widens by 2050": (gap.loc[2050] > gap.loc[2000])[[CANADA, FRANCE]].all(),
        "France overtakes Canada in 2020": level.loc[2020, FRANCE] > level.loc[2020, CANADA],
        "The wage tax rises everywhere": (tax.loc[2050] > tax.loc[2000]).all(),
        "Interest rates fall until 2030": (interest.loc[:2030].diff().iloc[1:] < 0).all(axis=None),
        "Interest rates then turn up": (interest.loc[2050] > interest.loc[2030]).all(),
        "Education rises, least in the US": more_skill.min() > 1 and more_skill.idxmin() == US,
        "Experience rises in 2000-2010": (experience.loc[2010] > experience.loc[2000]).all(),
        "Experience gains most in the US": more_experience.idxmax() == US,
        "Retiring at 63 helps France most": tables[3].sum().idxmax() == FRANCE,
        "It closes a quarter to 40% of France's gap": 0.25 < closed < 0.4,
        "Pension cuts add under 0.2 points to growth": tables[4].stack().between(0, 0.2).all(),
        "They move no gap by 3 points": (
            (gaps_in_2050["pension_cut"] - gaps_in_2050["constant"]).abs().max() < 0.03
        ),
    }
    return {claim: bool(np.all(holds)) for claim, holds in claims.items()}
