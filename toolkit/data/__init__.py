"""The tables that ship with the package. SOURCES.md gives the origin and license of each."""

from pathlib import Path

import pandas as pd

from toolkit import validation

__all__ = ["published", "romer_romer"]

FOLDER = Path(__file__).parent


def published(name: str) -> pd.DataFrame:
    """One of the papers' tables, such as "pensions_tables", with its own symbols and misprints."""
    tables = {path.stem: path for path in sorted((FOLDER / "published").glob("*.csv"))}
    return pd.read_csv(tables[validation.one_of("table", name, tables)])


def romer_romer() -> pd.DataFrame:
    """Romer and Romer's (2010) tax changes by quarter, with GDP as it stood in February 2008."""
    return pd.read_csv(FOLDER / "romer_romer.csv", index_col="quarter")
