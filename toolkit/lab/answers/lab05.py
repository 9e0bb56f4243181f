"""Answers for 05, The welfare function."""

import math

from toolkit.lab.checks import Exercise

RHO, BETA, KAPPA, CAPITAL_SHARE = 0.015, 0.0125, 0.5, 1 / 3
M = RHO + BETA


def utility(c0: float, g: float, r: float, age: float) -> float:
    return (1 - KAPPA) * (math.log(c0) + (r - RHO) * age) + KAPPA * math.log(g)


def zero_debt_tax(psi: float, eta: float, pi: float, payers: bool = True) -> float:
    retired, reference = math.exp(-eta * pi), (1 + math.exp(-0.0125 * pi)) / 2
    return 0.25 / (1 - CAPITAL_SHARE) + reference * (0.3 * retired - psi * (1 - retired * payers))


EXERCISES = {
    "05.1": Exercise(
        lambda c0, g, r, eta: utility(c0, g, r, 1 / eta) / (M - eta + BETA),
        [(0.6, 0.4, 0.02, 0.02), (0.9, 0.3, 0.01, 0.01)],
        {
            "The average age is 1 / eta. Life expectancy, 1 / beta, is something else.": (
                lambda c0, g, r, eta: utility(c0, g, r, 1 / BETA) / (M - eta + BETA)
            ),
            "The population grows: divide by m - n, not by m.": (
                lambda c0, g, r, eta: utility(c0, g, r, 1 / eta) / M
            ),
            "That is one date's utility. Add up over all dates.": (
                lambda c0, g, r, eta: utility(c0, g, r, 1 / eta)
            ),
        },
    ),
    "05.2": Exercise(
        lambda private, kappa: (1 + private) ** ((1 - kappa) / kappa) - 1,
        [(0.05, 0.3), (-0.1, 0.8), (0.2, 0.5)],
        {
            "The less weight public goods have, the more of them it takes: turn the ratio over.": (
                lambda private, kappa: (1 + private) ** (kappa / (1 - kappa)) - 1
            ),
            "That is only the first-order approximation. Equate the logarithms.": (
                lambda private, kappa: private * (1 - kappa) / kappa
            ),
        },
    ),
    "05.3": Exercise(
        zero_debt_tax,
        [(0.01, 0.02, 60.0), (0.1, 0.01, 65.0)],
        {
            "Only the young, a share 1 - q of people, pay contributions.": (
                lambda psi, eta, pi: zero_debt_tax(psi, eta, pi, payers=False)
            ),
            "The tax falls on wages, which are only 1 - epsilon of output.": (
                lambda psi, eta, pi: zero_debt_tax(psi, eta, pi) * (1 - CAPITAL_SHARE)
            ),
        },
    ),
    "05.4": Exercise(
        lambda c0, g, r: utility(c0, g, r, 1 / M) / M,
        [(0.6, 0.4, 0.02), (0.9, 0.3, 0.01)],
        {
            "A newborn also discounts for the chance of dying: use m = rho + beta.": (
                lambda c0, g, r: utility(c0, g, r, 1 / RHO) / RHO
            ),
            "Consumption does not stay at c0: it grows at r - rho.": (
                lambda c0, g, r: utility(c0, g, r, 0) / M
            ),
        },
    ),
}
