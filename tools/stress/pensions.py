"""Random pension economies from all over the declared ranges: is each answer or refusal true?"""

import warnings
from collections import Counter
from collections.abc import Iterator

import numpy as np

from toolkit import SolverError, pensions


def random_economy(rng: np.random.Generator) -> pensions.Economy:
    """Each parameter is uniform over its range or, one time in ten, at one of its ends."""
    values = {
        name: rng.choice([d.low, d.high]) if rng.random() < 0.1 else rng.uniform(d.low, d.high)
        for name, d in pensions.Economy.declarations().items()
    }
    return pensions.Economy(**values | ({"contribution_rate": None} if rng.random() < 0.2 else {}))


def goods_market(e: pensions.Economy, r: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Consumption demanded and supplied per unit of output, written apart from the toolkit."""
    eta, alpha, pi, wages = (
        e.birth_rate,
        e.productivity_decline,
        e.retirement_age,
        1 - e.capital_share,
    )
    base, discount = wages * (1 + np.exp(-alpha * pi)) / 2, r + e.death_rate
    rate = (
        e.replacement_rate / np.expm1(eta * pi)
        if e.contribution_rate is None
        else e.contribution_rate
    )
    wealth = (1 - e.income_tax) * wages * (alpha + eta) / eta / (discount + alpha)
    wealth += (
        base
        * (e.replacement_rate * np.exp(-discount * pi) + rate * np.expm1(-discount * pi))
        / discount
    )
    demand = eta * (e.time_preference + e.death_rate) * wealth / (e.time_preference + eta - r)
    investment = (eta - e.death_rate + e.depreciation) * e.capital_share / (r + e.depreciation)
    return demand, 1 - e.public_consumption - investment


def has_steady_state(e: pensions.Economy) -> bool:
    """A scan of 40,000 rates, crowded toward both ends of those at which wealth is finite."""
    low, high = max(-e.death_rate, -e.depreciation), e.time_preference + e.birth_rate
    edge = np.geomspace(1e-12, 0.5, 10_000)
    shares = np.unique([*edge, *(1 - edge), *np.linspace(1e-4, 1 - 1e-4, 20_000)])
    demand, supply = goods_market(e, low + (high - low) * shares)
    crossing = np.diff(np.sign(demand - supply)) != 0
    return bool((crossing & (np.minimum(demand, supply)[1:] > 0)).any())


def outcome(e: pensions.Economy) -> str:
    try:
        state = pensions.steady_state(e)
    except SolverError:
        if e.birth_rate >= e.time_preference + 2 * e.death_rate:
            return "refused: welfare is unbounded"
        return (
            "WRONG: refused, but has a solution" if has_steady_state(e) else "refused: none exists"
        )
    demand, supply = goods_market(e, state.interest_rate.values)
    scale = max(1, abs(state.assets / state.output).item())
    holds = abs(demand - supply) < 1e-8 * scale and state.attrs["max_residual"] < 1e-8 * scale
    return "solved" if holds and np.isfinite(state.to_array()).all() else "WRONG: equations fail"


def run(count: int = 1000, seed: int = 0) -> Iterator[str]:
    rng = np.random.default_rng(seed)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        outcomes = Counter(outcome(random_economy(rng)) for _ in range(count))
    for name, times in outcomes.most_common():
        yield f"{times:5} {name}"
