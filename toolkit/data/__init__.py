"""The tables that ship with the package. SOURCES.md gives the origin and license of each."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).parent


def published(name: str) -> pd.DataFrame:
    """One of the papers' tables, misprints included, such as "pensions_tables"."""
    return pd.read_csv(FOLDER / "published" / f"{name}.csv")
