"""Fiscal and social histories up to 2000, which neither bundled data set has.

docs/growth.md gives each figure's source. Between its years a series is a straight line, and
outside them it is flat.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from toolkit import validation
from toolkit.errors import InputError
from toolkit.growth.evidence import BASE_YEAR, YEARS

Series = Mapping[int, float]
BENCHMARK_COUNTRIES = ("CAN", "FRA", "USA")

# Each entry lists Canada, France and the US.
EARLY_GROWTH = (0.019, 0.012, 0.013)  # GDP per head in 1900-1950, a year
DEBT = {1960: (0.66, 0.28, 0.54), 1980: (0.46, 0.21, 0.32), 2000: (0.82, 0.59, 0.56)}
SOCIAL_SPENDING = {
    1930: (0.003, 0.01, 0.006),
    1960: (0.08, 0.12, 0.06),
    1980: (0.13, 0.20, 0.13),
    2000: (0.17, 0.28, 0.14),  # Canada's is the paper's 4% for pensions and 13% for transfers
}
PENSIONS = {1980: (0.029, 0.075, 0.051), 2000: (0.04, 0.12, 0.06)}
RETIREMENT_AGE = {
    1970: (66, 68, 68),
    1980: (65, 64, 66),
    1990: (63, 60, 65),
    2000: (61.5, 59, 62.5),
}
SCHOOLING = {1960: (8, 4, 9), 1980: (10, 6, 12), 2000: (11, 10, 13)}
# The paper prints no tax rates for Canada. Ours are assumed: the mean of the other two.
CONSUMPTION_TAX = {1940: (0.09, 0.10, 0.08), 1990: (0.16, 0.18, 0.14)}
CAPITAL_TAX = {1940: (0.125, 0.15, 0.10), 1990: (0.26, 0.24, 0.28)}

# Any other country in 2000, unless the user knows better.
DEFAULTS = {
    "transfer_share": 0.08,
    "debt": 0.5,
    "retirement_age": 62.5,
    "consumption_tax": 0.16,
    "capital_tax": 0.26,
}
DEFAULT_PENSION = 0.3  # per retiree, as a share of GDP per adult

FIGURES = {
    "pension_share": (0, 0.5),
    "transfer_share": (0, 0.5),
    "public_consumption": (0, 0.9),
    "debt": (-5, 5),
    "retirement_age": (55, 80),
    "consumption_tax": (0, 1),
    "capital_tax": (0, 1),
    "schooling": (0.1, 19),
}
"""What a user may supply, and its range. Debt is over a year's GDP."""


def line(series: Series) -> np.ndarray:
    """`series` over YEARS."""
    years = sorted(series)
    return np.interp(YEARS, years, [series[year] for year in years])


def benchmark(iso3: str) -> dict[str, np.ndarray]:
    """The histories of Canada, France or the US. For any other code, the mean of the three."""
    weights = np.array([iso3 == code for code in BENCHMARK_COUNTRIES])
    weights = weights if weights.any() else np.full(3, 1 / 3)

    def own(table: Mapping[int, tuple[float, ...]]) -> dict[int, float]:
        return {year: weights @ figures for year, figures in table.items()}

    social, pensions = line(own(SOCIAL_SPENDING)), line(own(PENSIONS))
    # Before 1980, pensions are assumed to be the same part of social spending as then.
    pensions *= np.minimum(social / social[YEARS == 1980], 1)
    return {
        "early_growth": weights @ EARLY_GROWTH,
        "pension_share": pensions,
        "transfer_share": social - pensions,
        "debt": line(own(DEBT)),
        "retirement_age": line(own(RETIREMENT_AGE)),
        "consumption_tax": line(own(CONSUMPTION_TAX)),
        "capital_tax": line(own(CAPITAL_TAX)),
        "schooling": schooling_line(own(SCHOOLING)),
    }


def schooling_line(series: Series) -> np.ndarray:
    """`series` over YEARS. Schooling in 1900 is assumed to be half of its first known value."""
    return line({1900: series[min(series)] / 2} | dict(series))


def revised(name: str, history: np.ndarray, figure: Any) -> np.ndarray:
    """`history` scaled to reach `figure` in 2000, or replaced by `figure` if that is {year: value}."""
    if not isinstance(figure, Mapping):
        return (
            history * validation.number(name, figure, *FIGURES[name]) / history[YEARS == BASE_YEAR]
        )
    if not figure:
        raise InputError(f"{name} is empty: give a number for 2000, or {{year: value}}.")
    series = {}
    for year, value in figure.items():
        checked = validation.whole_number(f"A year of {name}", year, YEARS[0], BASE_YEAR)
        series[checked] = validation.number(f"{name}[{checked}]", value, *FIGURES[name])
    return line(series)
