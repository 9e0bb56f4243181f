"""Steady states: the interest rates at which households hold all the capital and the debt."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from toolkit import sweeps, validation
from toolkit.errors import SolverError
from toolkit.pensions import firms, government, households
from toolkit.pensions.allocation import LABELS, allocation
from toolkit.pensions.economy import VARIANTS, Economy, Values
from toolkit.results import labeled
from toolkit.solvers.roots import last_root, roots_between

DEFICIT = (
    "No steady state: taxes and contributions fall so far short of spending that no interest "
    "rate makes households hold the capital and the debt. Raise income_tax or contribution_rate."
)
NO_SAVING = (
    "No steady state: taxes and contributions leave households too little to hold the capital "
    "and the debt. Lower income_tax or contribution_rate."
)
TARGET = (
    "No steady state: no income tax between 0 and 95% makes households hold this much debt as "
    "well as the capital. Change debt_target or contribution_rate."
)
UNBOUNDED = (
    "Welfare has no finite value: the population grows at least as fast as the future is "
    "discounted. Keep birth_rate below time_preference + 2 * death_rate."
)
# A grid holds each point's position in this list, since arrays of text are slow.
REASONS = [sweeps.SOLVED, DEFICIT, NO_SAVING, TARGET, UNBOUNDED]


def steady_state(
    economy: Economy, variant: str = "consistent", *, debt_target: float | None = None
) -> xr.Dataset:
    """The steady state that the paper studies: the one with the higher interest rate.

    Debt is whatever the primary surplus can service, and may be negative. With `debt_target`
    (a share of a year's output) it is the other way around: the income tax adjusts, and the
    economy's own rate is ignored. `max_residual` is a share of output.
    """
    state = solve_grid(economy, (), variant, debt_target=debt_target)
    if state.status.item() != sweeps.SOLVED:
        raise SolverError(state.status.item())
    return state.drop_vars("status")


def steady_states(economy: Economy, variant: str = "consistent") -> xr.Dataset:
    """Every steady state under the economy's policy, over `state`, highest interest rate first."""
    steady_state(economy, variant)  # says why, if there is none
    rates = roots_between(lambda r: imbalance(economy, r, variant), _scan(economy, 1000))[::-1]
    rates = rates[households.human_wealth(economy, rates, government.payments(economy)) > 0]
    values, residual = allocation(economy, rates, variant)
    return labeled(
        {name: ("state", np.full(rates.shape, value)) for name, value in values.items()},
        LABELS,
        coords={"state": np.arange(len(rates))},
        attrs=vars(economy) | {"variant": variant},
        max_residual=residual.max(),
    )


def imbalance(e: Economy, interest_rate: Values, variant: str = "consistent") -> Values:
    """Zero in a steady state under fixed tax rates, and free of the pole that debt has at r = n.

    Consistent: eta c(0) - (rho + eta - r) C, households' demand for goods less their supply.
    Published: (r - n) dC/dt, with debt at surplus / (r - n). Both are per unit of output.
    """
    pay, supply = government.payments(e), firms.consumption_ratio(e, interest_rate)
    if variant == "consistent":
        newborn = e.propensity_to_consume * households.human_wealth(e, interest_rate, pay)
        return e.birth_rate * newborn - (e.time_preference + e.birth_rate - interest_rate) * supply
    capital = firms.capital_ratio(e, interest_rate)
    without_debt = households.consumption_change(e, interest_rate, pay, supply, capital, variant)
    turnover = e.propensity_to_consume * (e.productivity_decline + e.birth_rate)
    excess = interest_rate - e.population_growth
    return excess * without_debt - turnover * government.primary_surplus(e)


def solve_grid(
    economy: Economy,
    dims: tuple[str, ...],
    variant: str = "consistent",
    *,
    debt_target: float | None = None,
) -> xr.Dataset:
    """`steady_state` for an economy whose parameters are arrays over `dims`, with a `status`."""
    e = validation.instance("economy", economy, Economy)
    variant = validation.one_of("variant", variant, VARIANTS)
    attrs = {name: value for name, value in vars(e).items() if np.ndim(value) == 0}
    code = REASONS.index
    if debt_target is None:
        rate = _solve(e, lambda at, r: imbalance(at, r, variant))
        failure = np.where(government.primary_surplus(e) < 0, code(DEFICIT), code(NO_SAVING))
        debt_ratio = None
    else:
        attrs["debt_target"] = debt_ratio = validation.number("debt_target", debt_target, -20, 20)
        attrs.pop("income_tax", None)
        rate = _solve(e, lambda at, r: _imbalance_at_target(at, r, variant, debt_ratio))
        e = government.holding_debt(e, rate, debt_ratio)
        rate = np.where((e.income_tax >= 0) & (e.income_tax <= 0.95), rate, np.nan)
        failure = np.array(code(TARGET))

    solved = households.human_wealth(e, rate, government.payments(e)) > 0
    unbounded = e.population_growth >= e.propensity_to_consume
    reason = np.where(unbounded, code(UNBOUNDED), np.where(solved, code(sweeps.SOLVED), failure))
    # Multiplying by this blanks the unsolved points, and gives every result the full shape.
    shape = np.broadcast_shapes(*map(np.shape, vars(economy).values()))
    blank = np.broadcast_to(np.where(reason == code(sweeps.SOLVED), 1.0, np.nan), shape)
    with np.errstate(divide="ignore"):  # the welfare horizon, where it is unbounded
        values, residual = allocation(e, rate * blank, variant, debt_ratio)
    names = {name: sweeps.result_name(name, dims) for name in values}
    state = labeled(
        {names[name]: (dims, value * blank) for name, value in values.items()},
        {names[name]: label for name, label in LABELS.items()},
        attrs=attrs | {"variant": variant},
        max_residual=np.fmax.reduce(residual, axis=None, initial=0),
    )
    status = np.asarray(np.array(REASONS, object)[np.broadcast_to(reason, shape)], dtype=object)
    state["status"] = xr.Variable(dims, status, sweeps.STATUS_LABEL, fastpath=bool(dims))
    return state


sweeps.GRID_SOLVERS[steady_state] = solve_grid


def _imbalance_at_target(e: Economy, interest_rate: Values, variant: str, debt: float) -> Values:
    pay = government.payments(government.holding_debt(e, interest_rate, debt))
    supply, capital = (
        firms.consumption_ratio(e, interest_rate),
        firms.capital_ratio(e, interest_rate),
    )
    return households.consumption_change(e, interest_rate, pay, supply, capital + debt, variant)


def _solve(e: Economy, equation: Callable[[Economy, Values], Values]) -> np.ndarray:
    varying = {name: value for name, value in vars(e).items() if np.ndim(value)}

    def at(interest_rate: Values, *values: Values) -> Values:
        return equation(e._broadcast(**dict(zip(varying, values, strict=True))), interest_rate)

    return last_root(at, _scan(e, 12), tuple(varying.values()))


def _scan(e: Economy, points: int) -> np.ndarray:
    """Rates to try, along a new first axis: `points` on each side of r = n, and n itself.

    They span the rates at which wealth (r > -m), capital (r > -delta) and consumption
    (r < rho + eta) are finite and consumption is positive.
    """
    growth, high = e.population_growth, e.time_preference + e.birth_rate
    investment = np.maximum(growth + e.depreciation, 0) * e.capital_share
    low = np.maximum(investment / (1 - e.public_consumption) - e.depreciation, -e.death_rate)
    low = np.minimum(low + 1e-9, high - 1e-9)
    middle = np.where((low < growth) & (growth < high), growth, (low + high) / 2)
    depth = max(map(np.ndim, vars(e).values()))
    steps = np.linspace(0, 1, points + 1).reshape(-1, *[1] * depth)
    # Present values change fastest near the lower limit, so the nodes crowd there.
    below, above = low + (middle - low) * steps[:-1] ** 2, middle + (high - middle) * steps
    return np.concatenate([below, above])
