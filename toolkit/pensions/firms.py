"""Cobb-Douglas firms and the goods market, as functions of the interest rate."""

from toolkit.pensions.economy import Economy, Values


def capital_ratio(e: Economy, interest_rate: Values) -> Values:
    """K / Y = alpha / (r + delta): capital earns its marginal product."""
    return e.capital_share / (interest_rate + e.depreciation)


def output(e: Economy, interest_rate: Values) -> Values:
    """Y = K^alpha L^(1 - alpha), which is L (K / Y)^(alpha / (1 - alpha))."""
    return e.labor * capital_ratio(e, interest_rate) ** (e.capital_share / (1 - e.capital_share))


def interest_rate(e: Economy, capital: Values) -> Values:
    """r = alpha (K / L)^(alpha - 1) - delta."""
    return e.capital_share * (capital / e.labor) ** (e.capital_share - 1) - e.depreciation


def consumption_ratio(e: Economy, interest_rate: Values) -> Values:
    """C / Y = 1 - G / Y - (n + delta) K / Y: what is left after keeping K per head constant."""
    investment = (e.population_growth + e.depreciation) * capital_ratio(e, interest_rate)
    return 1 - e.public_consumption - investment
