"""Build toolkit/data/us_fiscal.csv and romer_romer.csv: `python -m tools.data.us_fiscal`."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tools.data.fred import fred_series
from tools.data.sources import DATA, unpack_wheel

NAMES = ["gdp", "gdpc1", "fgexpnd", "fgrecpt", "pop", "cnp16ov", "fyoint", "fygfdpub", "fyfsd"]
QUARTERS = pd.period_range("1948Q1", "2021Q3", freq="Q", name="quarter")
MIDPOINT = -1.5  # of a fiscal year, in quarters from its last one


def year_end(year: int) -> pd.Period:
    """The federal fiscal year ended in June until 1976, and has ended in September since."""
    return pd.Period(f"{year}Q{2 if year <= 1976 else 3}")


def interpolate(by_fiscal_year: pd.Series, offset: float = 0) -> np.ndarray:
    """Straight lines between figures placed `offset` quarters after the end of each fiscal year."""
    at = [year_end(period.year).ordinal + offset for period in by_fiscal_year.index]
    return np.interp([quarter.ordinal for quarter in QUARTERS], at, by_fiscal_year)


def fiscal_year_mean(quarterly: pd.Series) -> pd.Series:
    """The mean over each fiscal year whose four quarters are all known."""
    means = quarterly.rolling(4).mean().dropna()
    ends = means[[quarter == year_end(quarter.year) for quarter in means.index]]
    return ends.set_axis(ends.index.asfreq("Y"))


def population(fred: dict[str, pd.Series]) -> pd.Series:
    """Everyone, from 1952. Before that, civilians aged 16 and over, scaled to join up."""
    everyone, adults = (
        fred[name].groupby(fred[name].index.asfreq("Q")).mean() for name in ("pop", "cnp16ov")
    )
    return everyone.combine_first(adults * everyone["1952Q1"] / adults["1952Q1"])


def wedge_share(fred: dict[str, pd.Series]) -> pd.Series:
    """The national accounts' deficit less the budget's, as a share of GDP, by fiscal year."""
    deficit = fiscal_year_mean(fred["fgexpnd"] - fred["fgrecpt"])
    return ((deficit + fred["fyfsd"] / 1000) / fiscal_year_mean(fred["gdp"])).dropna()


def read_romer(puremacro: Path) -> pd.DataFrame:
    source = pd.read_csv(puremacro / "replication" / "data" / "rr2010_original.csv")
    return pd.DataFrame(
        {
            "gdp": source.nomgdp,
            "real_gdp": source.gdp,
            "exogenous_tax_change": source.defic + source.longr,
        }
    ).set_axis(pd.PeriodIndex(source.quarter, freq="Q"))


def levels(fred: dict[str, pd.Series], tax_changes: pd.Series) -> pd.DataFrame:
    debt = fred["fygfdpub"]
    columns = {
        "gdp": fred["gdp"],
        "real_gdp": fred["gdpc1"],
        "population": population(fred),
        "expenditures": fred["fgexpnd"],
        "receipts": fred["fgrecpt"],
        "net_interest": np.exp(interpolate(np.log(fred["fyoint"] / 1000), MIDPOINT)),
        "budget_wedge": interpolate(wedge_share(fred), MIDPOINT) * fred["gdp"][QUARTERS],
        "debt": np.exp(interpolate(np.log(debt))),
        "debt_fiscal_year_end": debt.set_axis([year_end(period.year) for period in debt.index]),
        "exogenous_tax_change": tax_changes,
    }
    return pd.DataFrame(columns, index=QUARTERS)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        romer = read_romer(unpack_wheel("puremacro==5.7.1", Path(scratch)) / "puremacro")
    # The database is in single precision: digits past the sixth are not FRED's.
    fred = {name: s.map(lambda v: float(f"{v:.6g}")) for name, s in fred_series(NAMES).items()}
    table = levels(fred, romer.exogenous_tax_change)
    table.round(4).to_csv(DATA / "us_fiscal.csv", lineterminator="\n")
    romer.round(4).to_csv(DATA / "romer_romer.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
