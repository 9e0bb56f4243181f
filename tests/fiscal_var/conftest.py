"""US data, and an economy of known coefficients that is simulated in dollars, not in ratios."""

import numpy as np
import pandas as pd
import pytest

from toolkit import fiscal_var
from toolkit.fiscal_var.data import OPTIONAL, REQUIRED


class KnownEconomy:
    """x_t = C x_{t-1} + gamma (d_{t-1} - 0.5) + P e_t, where x is the distance from `MEAN`."""

    MEAN = np.array([np.log(0.2), np.log(0.2), 0, 0.0075, 0.04])
    C = np.diag([0.7, 0.6, 0.7, 0.5, 0.8])
    C[2, :2] = 0.04, -0.03
    GAMMA = np.array([-0.2, 0.25, 0, 0, 0.01])
    # Taxes move 1.85 with output and 1.25 with inflation; spending moves -0.5 with inflation.
    A = np.array(
        [
            [1, 0, 0, 0.5, 0],
            [0, 1, -1.85, -1.25, 0],
            [-0.15, 0.1, 1, 0, 0],
            [-0.01, 0, -0.05, 1, 0],
            [0, 0.01, -0.02, -0.1, 1],
        ]
    )
    B = np.diag([0.02, 0.02, 0.006, 0.002, 0.001])
    B[1, 0] = 0.004
    P = np.linalg.solve(A, B)

    def run(self, errors, x=(0,) * 5, ratio=0.5):
        """Deviations and levels, one row for each row of `errors`."""
        x, prices, people = np.array(x, dtype=float), 1.0, 1.0
        debt, states, rows = ratio * np.exp(x[2]), [], []
        for error in errors:
            x = self.C @ x + self.GAMMA * (ratio - 0.5) + error
            g, t, y, dp, i = self.MEAN + x
            prices, people = prices * np.exp(dp), people * np.exp(0.0025)
            spending, taxes, gdp = np.exp([g, t, y]) * prices * people
            interest = i * debt
            debt += (spending + interest - taxes) / 4
            ratio = debt / gdp
            states.append([*x, ratio])
            rows.append([gdp, gdp / prices, people, spending + interest, taxes, interest, debt])
        return np.array(states), np.array(rows)

    def sample(self, quarters, seed):
        """A dataset, and the last state."""
        errors = np.random.default_rng(seed).standard_normal((quarters + 50, 5)) @ self.P.T
        states, rows = self.run(errors)
        index = [f"{1900 + i // 4}Q{i % 4 + 1}" for i in range(quarters)]
        return fiscal_var.from_levels(pd.DataFrame(rows[50:], index, list(REQUIRED))), states[-1]

    def responses(self, state, horizon):
        """The truth, over (shock, variable, horizon)."""
        errors = np.zeros((3, horizon + 1, 5))
        errors[1:, 0] = 0.01 * (self.P / np.diag(self.B)).T[:2]
        paths = np.array([self.run(e, state[:5], state[5])[0] for e in errors])
        return (paths[1:] - paths[0])[..., :5].swapaxes(1, 2) / 0.01


@pytest.fixture(scope="session")
def known():
    return KnownEconomy()


@pytest.fixture(scope="session")
def us():
    return fiscal_var.us_data()


@pytest.fixture
def levels(us):
    return us[[*REQUIRED, *OPTIONAL]].to_pandas().copy()


@pytest.fixture(scope="session")
def fit(us):
    return fiscal_var.estimate(us, "1980Q1", "2006Q2")


@pytest.fixture(scope="session")
def linear(us):
    return fiscal_var.estimate(us, "1980Q1", "2006Q2", debt_feedback=False)
