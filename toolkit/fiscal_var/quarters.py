"""Quarters: labels such as "1980Q1" outside, consecutive integers inside."""

import datetime
import functools
import re
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from toolkit.errors import InputError

WRITTEN = re.compile(r"\s*(\d{4})(?:[-: ]?Q|:)([1-4])\s*", re.IGNORECASE)


def count(name: str, quarter: Any) -> int:
    """Quarters since the year 0, from "1980Q1", a quarterly `Period` or a date in the quarter."""
    if isinstance(quarter, np.ndarray | xr.DataArray):
        quarter = np.asarray(quarter)[()]
    if isinstance(quarter, str):
        if written := WRITTEN.fullmatch(quarter):
            return 4 * int(written[1]) + int(written[2]) - 1
        quarter = str(quarter)
    if isinstance(quarter, pd.Period) and quarter.freqstr.startswith("Q"):
        quarter = quarter.end_time
    if isinstance(quarter, datetime.date | np.datetime64) and not pd.isna(quarter):
        date = pd.Timestamp(quarter)
        return int(4 * date.year + date.quarter - 1)
    raise InputError(f"{name}={quarter!r}: expected a quarter, written like '1980Q1'.")


def label(number: int) -> str:
    """The inverse of `count`."""
    return f"{number // 4}Q{number % 4 + 1}"


def labels(first: int, length: int) -> list[str]:
    """`length` consecutive quarters."""
    return list(_labels(first, length))


@functools.lru_cache(maxsize=16)
def _labels(first: int, length: int) -> tuple[str, ...]:
    return tuple(label(first + i) for i in range(length))


def in_order(quarters: pd.Index) -> tuple[int, np.ndarray]:
    """The earliest quarter and the order that sorts them all. None may be missing or repeated."""
    if len(quarters) > 1 and quarters.inferred_type == "string" and not quarters.hasnans:
        first = count("quarter", quarters[0])
        if tuple(quarters.tolist()) == _labels(first, len(quarters)):  # the usual case, and quick
            return first, np.arange(len(quarters))
    numbers = np.array([count("quarter", quarter) for quarter in quarters])
    if len(numbers) < 2:
        raise InputError(f"The data have {len(numbers)} quarters: growth rates need at least 2.")
    order = np.argsort(numbers)
    steps = np.diff(numbers[order])
    if (steps == 0).any():
        twice = label(numbers[order][(steps == 0).argmax()])
        raise InputError(f"{twice} appears more than once. Average monthly data over each quarter.")
    if (steps > 1).any():
        before, after = numbers[order][(steps > 1).argmax() + np.arange(2)]
        raise InputError(
            f"Every series lacks {label(before + 1)}: the quarters jump from {label(before)} "
            f"to {label(after)}."
        )
    return int(numbers.min()), order


def position(name: str, quarter: Any, first: int, length: int) -> int:
    """The row of `quarter` in data that begin at `first`."""
    row = count(name, quarter) - first
    if not 0 <= row < length:
        raise InputError(
            f"{name}={label(first + row)} is outside the data, which run from {label(first)} "
            f"to {label(first + length - 1)}."
        )
    return row
