"""Consumption, leisure and saving over the life cycle, for many cohorts at once.

Arrays broadcast to (skill, age, cohort), in each cohort's own units: its time endowment is 1.
With x = leisure / c, and m the marginal utility that a good must yield at that age,

    c = m^-gamma (1 + eps x^(1 - 1/rho))^(gamma theta),   a child consumes m^-gamma,
    eps p x^(-1/rho) = the net marginal wage, or else leisure = 1,

where theta = (1/rho - 1/gamma) / (1 - 1/rho). The lifetime budget sets the level of m.
"""

from typing import Any, NamedTuple

import numpy as np

from toolkit.lifecycle.prices import remaining_value
from toolkit.world.economy import Economy

DESTITUTE = -20.0
"""The lowest log level of consumption tried. A cohort that ends here cannot pay its way."""
COLD_STEPS, WARM_STEPS = 80, 12
"""A warm start that needs more is far from equilibrium, and carries on at the next pass."""


class Taxes(NamedTuple):
    """The taxes on earnings. `payroll_at_margin` is the payroll rate that a worker reckons with."""

    wage_tax: Any
    progressivity: Any
    payroll_tax: Any
    payroll_at_margin: Any
    ceiling: Any

    def on_income(self, earnings: np.ndarray) -> np.ndarray:
        """tau_w y + phi y^2 / 2."""
        return earnings * (self.wage_tax + self.progressivity / 2 * earnings)

    def on_payroll(self, earnings: np.ndarray) -> np.ndarray:
        """tau_p min(y, ceiling)."""
        return self.payroll_tax * np.minimum(earnings, self.ceiling)


class Life(NamedTuple):
    """All that a cohort takes as given. `pay` and `taxes` stop at the last age when any works."""

    tilt: np.ndarray  # log of m^-gamma, up to a constant: the Euler equation
    discount: np.ndarray  # present value of a good; 0 at ages that are already past
    goods_price: np.ndarray  # 1 + consumption tax
    pay: np.ndarray  # earnings from working the whole time endowment
    taxes: Taxes
    children: np.ndarray
    windfall: np.ndarray  # lump sums, initial assets with their interest among them
    retired: np.ndarray
    accrual: np.ndarray  # pension per good ever earned
    past_earnings: np.ndarray


class Plan(NamedTuple):
    """The choices. `level` and `log_ratio` (log x) are Newton's unknowns, kept for a warm start."""

    level: np.ndarray
    log_ratio: np.ndarray
    consumption: np.ndarray
    leisure: np.ndarray


class Budget(NamedTuple):
    """What follows from a plan. `assets` are held at the start of the year, before inheriting."""

    earnings: np.ndarray
    pension: np.ndarray
    family_consumption: np.ndarray
    assets: np.ndarray


def choose(e: Economy, life: Life, start: Plan | None = None, last_step: float = 1e-6) -> Plan:
    """Newton's method on every age's log x and every cohort's level together.

    It stops after a step shorter than `last_step`, which leaves an error of about its square.
    """
    gamma, rho, taxes = e.intertemporal_elasticity, e.leisure_elasticity, life.taxes
    power, bend = 1 - 1 / rho, gamma / rho - 1
    work = np.s_[:, : life.pay.shape[1]]
    discount = life.discount[: life.pay.shape[1]]

    # The net marginal wage is base + rise * leisure. A negative base goes to the other side of
    # the first-order condition, so that both sides always have a logarithm.
    rise = taxes.progressivity * life.pay**2
    base = life.pay * (1 - taxes.wage_tax - taxes.payroll_at_margin) - rise
    above, below = np.maximum(base, 1e-100), np.maximum(-base, 0)
    cost = life.discount * life.goods_price
    child_cost = (cost * life.children * np.exp(life.tilt)).sum(axis=0)
    pension_value = life.accrual * (life.discount * life.retired).sum(axis=0)
    kept = discount * (1 - taxes.wage_tax) + pension_value * (discount > 0)
    squeezed, withheld = discount * taxes.progressivity, discount * taxes.payroll_tax
    unearned = _total(life.discount, life.windfall) + pension_value * life.past_earnings

    level, z = start[:2] if start else _first_guess(life)
    earlier: list[np.ndarray] = []
    for count in range(WARM_STEPS if start else COLD_STEPS):
        odds = e.leisure_weight * np.exp(power * z)
        log_c = level[:, None] + life.tilt + bend / power * np.log(1 + odds)
        slope = bend * odds / (1 + odds)  # of log c in z
        c, log_leisure = np.exp(log_c), log_c + z

        # Each age's condition is max(log leisure, log(wage / value of leisure)) = 0.
        # Linearized, it gives the step in z as z0 + z1 * (the step in level).
        z1 = -1 / (1 + slope)
        z0 = log_leisure * z1
        leisure = np.exp(log_leisure[work])
        worth = life.goods_price[: len(discount)] * odds[work] * c[work] / leisure
        gain, loss = above + rise * leisure, below + worth
        excess = np.log(gain / loss)
        works = rho * excess > log_leisure[work]
        through_tax = 1 - above / gain
        steepness = -through_tax * (1 + slope[work]) - worth / (rho * loss)
        np.divide(excess, steepness, out=z0[work], where=works)
        np.divide(through_tax, steepness, out=z1[work], where=works)

        # With those steps substituted, the lifetime budget is one equation in the level.
        leisure = np.where(works, leisure, 1)
        y = life.pay * (1 - leisure)
        half_squeeze = squeezed * y / 2
        net = kept - half_squeeze
        income = unearned + _total(net, y) - _total(withheld, np.minimum(y, taxes.ceiling))
        margin = np.maximum(net - half_squeeze - withheld * (y < taxes.ceiling), 0)
        forgone, spent = margin * life.pay * leisure * works, cost * c
        response = spent * slope
        response[work] += forgone * (1 + slope[work])
        spending = spent.sum(axis=1) + child_cost * np.exp(level)
        slack = income - spending - _total(response, z0)
        change = slack / (spending + forgone.sum(axis=1) + _total(response, z1))
        step = np.maximum(np.log1p(change.clip(-0.9, 9)), DESTITUTE - level)
        wanted = np.abs(step).max()
        if count > 1:
            step = _unswung(step, earlier[0])
        z_step = (z0 + z1 * step[:, None]).clip(-2, 2)
        wanted = max(wanted, z_step.max(), -z_step.min())
        if count > 1:
            z_step = _unswung(z_step, earlier[1])
        level, z, earlier = level + step, z + z_step, [step, z_step]
        if wanted < last_step:
            break
    log_c += step[:, None] + slope * z_step
    leisure = np.where(works, np.exp(np.minimum(log_c[work] + z[work], 0)), 1)
    return Plan(level, z, np.exp(log_c), leisure)


def budget(life: Life, plan: Plan, gross_return: np.ndarray) -> Budget:
    """Assets are what it takes to pay for the rest of the plan, so they end at zero."""
    ages = life.pay.shape[1]
    earnings = life.pay * (1 - plan.leisure)
    pension = life.accrual * (life.past_earnings + _total(life.discount[:ages] > 0, earnings))
    family = plan.consumption + np.exp(plan.level)[:, None] * (life.children * np.exp(life.tilt))
    shortfall = life.goods_price * family - life.windfall - pension[:, None] * life.retired
    shortfall[:, :ages] -= (
        earnings - life.taxes.on_income(earnings) - life.taxes.on_payroll(earnings)
    )
    needed = remaining_value(shortfall.swapaxes(1, 2), life.discount.T).swapaxes(1, 2)
    return Budget(earnings, pension, family, needed / gross_return)


def child_consumption(e: Economy, consumption: Any, leisure: Any) -> Any:
    """What gives a child the parent's marginal utility of consumption."""
    gamma, rho = e.intertemporal_elasticity, e.leisure_elasticity
    odds = e.leisure_weight * (leisure / consumption) ** (1 - 1 / rho)
    return consumption * (1 + odds) ** ((1 - gamma / rho) / (1 - 1 / rho))


def felicity(e: Economy, consumption: Any, leisure: Any, children: Any, per_child: Any) -> Any:
    """One year's utility: [(c^p + eps l^p)^(q/p) + K c_K^q] / q, p = 1 - 1/rho, q = 1 - 1/gamma."""
    p, q = 1 - 1 / e.leisure_elasticity, 1 - 1 / e.intertemporal_elasticity
    own = (consumption**p + e.leisure_weight * leisure**p) ** (q / p)
    return (own + children * per_child**q) / q


def labor_gap(e: Economy, life: Life, plan: Plan) -> float:
    """The largest violation of the condition for leisure, corner included, as a share of time."""
    ages, taxes = life.pay.shape[1], life.taxes
    ratio = plan.leisure / plan.consumption[:, :ages]
    worth = e.leisure_weight * life.goods_price[:ages] * ratio ** (-1 / e.leisure_elasticity)
    rate = taxes.wage_tax + taxes.payroll_at_margin
    wage = life.pay * (1 - rate - taxes.progressivity * life.pay * (1 - plan.leisure))
    gap = np.minimum(1 - plan.leisure, (worth - wage) / (worth + life.pay))
    return float(np.abs(gap * (life.discount[:ages] > 0)).max())


def _unswung(step: np.ndarray, last: np.ndarray) -> np.ndarray:
    """`step`, going back at most half of the `last`: Newton can swing around a kink forever."""
    return np.where(
        (step * last < 0) & (np.abs(last) > 1e-3), step.clip(-abs(last) / 2, abs(last) / 2), step
    )


def _first_guess(life: Life) -> tuple[np.ndarray, np.ndarray]:
    level = np.log(0.2 * life.pay.max(axis=1) + 1e-3)
    return level, -0.7 - level[:, None] - life.tilt


def _total(weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The sum over ages of a product."""
    return np.einsum("...ac,...ac->...c", weights, values)
