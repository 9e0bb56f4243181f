"""Cobb-Douglas firms and the goods market, as functions of the interest rate."""

from toolkit.pensions.economy import Economy, Values


def capital_ratio(e: Economy, interest_rate: Values) -> Values:
    """k / y = eps / (r + delta): capital earns its marginal product."""
    return e.capital_share / (interest_rate + e.depreciation)


def output(e: Economy, interest_rate: Values) -> Values:
    """y = k^eps N^(1 - eps), which is N (k / y)^(eps / (1 - eps))."""
    return e.labor * capital_ratio(e, interest_rate) ** (e.capital_share / (1 - e.capital_share))


def interest_rate(e: Economy, capital: Values) -> Values:
    """r = eps (k / N)^(eps - 1) - delta."""
    return e.capital_share * (capital / e.labor) ** (e.capital_share - 1) - e.depreciation


def consumption_ratio(e: Economy, interest_rate: Values) -> Values:
    """c / y = 1 - g / y - (n + delta) k / y: what is left after keeping k per head constant."""
    investment = (e.population_growth + e.depreciation) * capital_ratio(e, interest_rate)
    return 1 - e.public_consumption - investment
