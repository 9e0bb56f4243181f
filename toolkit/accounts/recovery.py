"""Yearly taxes and transfers, worked back from the present values in the paper's appendix.

The paper prints no age profiles. Its appendix gives each item's present value at every fifth age,
which is 19 linear equations in 91 yearly amounts. We take the smoothest amounts that solve them.
"""

import numpy as np
import pandas as pd
import xarray as xr
from scipy import optimize

from toolkit import data
from toolkit.accounts.projection import GROWTH_RATE, INTEREST_RATE
from toolkit.demography import SEXES
from toolkit.lifecycle.prices import remaining_value

AGES = np.arange(91)
APPENDIX = ("accounts_appendix1_male", "accounts_appendix2_female")
CAPITAL_TAX = "capital_income_tax"


def appendix() -> xr.DataArray:
    """The printed present values over (item, sex, age), all positive, with each item's kind."""
    tables = pd.concat(map(data.published, APPENDIX))
    tables = tables[tables.kind != "net"].astype({"age": int})
    kinds = (
        tables.groupby("item", sort=False)
        .kind.first()
        .map({"payment": "tax", "receipt": "transfer"})
    )
    values = tables.set_index(["item", "sex", "age"]).value.to_xarray()
    values = values.sel(item=kinds.index.tolist(), sex=list(SEXES))
    return values.assign_coords(
        item=kinds.index.tolist(), sex=list(SEXES), kind=("item", kinds.tolist())
    )


def smoothest(equations: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The x with the least squared second differences, among those with equations @ x = values."""
    count, size = equations.shape
    bend = np.diff(np.eye(size), 2, axis=0)
    lagrange = np.block([[bend.T @ bend, equations.T], [equations, np.zeros((count, count))]])
    return np.linalg.solve(lagrange, np.concatenate([np.zeros((size, *values.shape[1:])), values]))[
        :size
    ]


def recover(
    people: np.ndarray, ratios: np.ndarray, charge: float
) -> tuple[xr.DataArray, np.ndarray]:
    """Amounts per person over (item, sex, age), and the one-time charge per person on capital.

    `people` and the cohort `ratios` are over (sex, age). The printed capital income tax includes
    the charge: a multiple of that tax at every age but 0, which adds up to `charge`.
    """
    printed = appendix()
    theta = (1 + GROWTH_RATE) / (1 + INTEREST_RATE)
    prices = np.hstack([np.ones((2, 1)), np.cumprod(theta * ratios, axis=1)])
    # Row a holds the value at age a of one unit at each age.
    valuing = [remaining_value(np.eye(AGES.size), p).T for p in prices]
    shown, owns = printed.age.values, AGES > 0

    def amounts(values: np.ndarray, multiple: float = 0) -> np.ndarray:
        equations = [(matrix + multiple * np.diag(owns))[shown] for matrix in valuing]
        return np.stack([smoothest(equations[s], values[..., s, :].T).T for s in (0, 1)], axis=-2)

    capital = printed.sel(item=CAPITAL_TAX).values
    multiple = optimize.brentq(
        lambda x: x * (amounts(capital, x) * owns * people).sum() - charge, 0, 20
    )
    coords = {"item": printed["item"].values, "sex": list(SEXES), "age": AGES}
    profiles = xr.DataArray(amounts(printed.values), coords).assign_coords(
        kind=("item", printed.kind.values)
    )
    profiles.loc[CAPITAL_TAX] = amounts(capital, multiple)
    return profiles, multiple * owns * profiles.sel(item=CAPITAL_TAX).values
