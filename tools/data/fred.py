"""Read series from the copy of FRED (October 2022) in Debian's gretl-data package."""

import tempfile
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from tools.data.sources import unpack_deb

PACKAGE = "gretl-data=2022c-1"
MISSING = -999


def first_period(frequency: str, date: str) -> pd.Period:
    """gretl writes a year as 1929, a quarter as 1947.1 and a month as 1948.01."""
    year, _, part = date.partition(".")
    if frequency == "A":
        return pd.Period(year, "Y")
    return pd.Period(f"{year}Q{part}" if frequency == "Q" else f"{year}-{part}", frequency)


def read_database(index: Path) -> dict[str, pd.Series]:
    """Every series of a gretl database, by name.

    The `.idx` file has a title and then two lines for each series. The `.bin` file beside it has
    their values end to end, in single precision: about seven digits are meaningful.
    """
    lines = index.read_text(encoding="latin1").splitlines()[1:]
    values = np.fromfile(index.with_suffix(".bin"), "<f4").astype(float)
    values[values == MISSING] = np.nan
    database, at = {}, 0
    for title, dates in zip(lines[::2], lines[1::2], strict=True):
        name, description = title.split(maxsplit=1)
        frequency, start, *_, count = dates.split()
        periods = pd.period_range(first_period(frequency, start), periods=int(count))
        database[name] = pd.Series(values[at : at + len(periods)], periods, name=name)
        database[name].attrs["description"] = description
        at += len(periods)
    if at != len(values):
        raise ValueError(f"{index.name} lists {at} values but its .bin file holds {len(values)}")
    return database


def fred_series(names: Iterable[str]) -> dict[str, pd.Series]:
    """Download the package and return the named series, each over years, quarters or months.

    The index is a `PeriodIndex`; `attrs["description"]` has FRED's title and unit. For example,
    `fred_series(["gdpa", "fctax"])["gdpa"]["1989"]` is 5641.6.
    """
    with tempfile.TemporaryDirectory() as scratch:
        folder = unpack_deb(PACKAGE, Path(scratch))
        database = read_database(folder / "usr" / "share" / "gretl" / "db" / "fedstl.idx")
    return {name: database[name.lower()] for name in names}
