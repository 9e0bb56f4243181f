"""Consumption, leisure and saving over the life cycle, for many cohorts at once.

Arrays broadcast to (skill, age, cohort), in each cohort's own units: its time endowment is 1.
Each year's utility is that of `felicity`. With x = leisure / c, the best plan has

    c_child = (the marginal utility that a good must yield at that age)^(-1/sigma),
    c = c_child (1 + kappa x^(1 - sigma_l))^((sigma_l / sigma - 1) / (1 - sigma_l)),
    kappa (1 + tau^c) x^-sigma_l = the net marginal wage, or else leisure = 1.

The Euler equation sets how c_child changes with age, and the lifetime budget sets its level.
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
        """tau^w y + progressivity y^2 / 2, on earnings y."""
        return earnings * (self.wage_tax + self.progressivity / 2 * earnings)

    def on_payroll(self, earnings: np.ndarray) -> np.ndarray:
        """tau^p min(y, ceiling)."""
        return self.payroll_tax * np.minimum(earnings, self.ceiling)


class Life(NamedTuple):
    """All that a cohort takes as given. `pay` and `taxes` stop at the last age when any works."""

    tilt: np.ndarray  # log c_child, up to a constant: the Euler equation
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
    elasticity, taxes = e.leisure_elasticity, life.taxes  # 1 / sigma_l
    power, bend = 1 - 1 / elasticity, e.intertemporal_elasticity / elasticity - 1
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

    level, log_x = start[:2] if start else _first_guess(life)
    earlier: list[np.ndarray] = []
    for count in range(WARM_STEPS if start else COLD_STEPS):
        odds = e.leisure_weight * np.exp(power * log_x)
        log_c = level[:, None] + life.tilt + bend / power * np.log(1 + odds)
        slope = bend * odds / (1 + odds)  # of log c in log x
        c, log_leisure = np.exp(log_c), log_c + log_x

        # Each age's condition is max(log leisure, log(wage / value of leisure)) = 0.
        # Linearized, it gives the step in log x as direct + per_level * (the step in level).
        per_level = -1 / (1 + slope)
        direct = log_leisure * per_level
        leisure = np.exp(log_leisure[work])
        worth = life.goods_price[: len(discount)] * odds[work] * c[work] / leisure
        gain, loss = above + rise * leisure, below + worth
        excess = np.log(gain / loss)
        works = elasticity * excess > log_leisure[work]
        through_tax = 1 - above / gain
        steepness = -through_tax * (1 + slope[work]) - worth / (elasticity * loss)
        np.divide(excess, steepness, out=direct[work], where=works)
        np.divide(through_tax, steepness, out=per_level[work], where=works)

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
        slack = income - spending - _total(response, direct)
        change = slack / (spending + forgone.sum(axis=1) + _total(response, per_level))
        step = np.maximum(np.log1p(change.clip(-0.9, 9)), DESTITUTE - level)
        wanted = np.abs(step).max()
        if count > 1:
            step = _unswung(step, earlier[0])
        x_step = (direct + per_level * step[:, None]).clip(-2, 2)
        wanted = max(wanted, x_step.max(), -x_step.min())
        if count > 1:
            x_step = _unswung(x_step, earlier[1])
        level, log_x, earlier = level + step, log_x + x_step, [step, x_step]
        if wanted < last_step:
            break
    log_c += step[:, None] + slope * x_step
    leisure = np.where(works, np.exp(np.minimum(log_c[work] + log_x[work], 0)), 1)
    return Plan(level, log_x, np.exp(log_c), leisure)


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
    elasticity = e.leisure_elasticity
    power, bend = 1 - 1 / elasticity, e.intertemporal_elasticity / elasticity - 1
    odds = e.leisure_weight * (leisure / consumption) ** power
    return consumption * (1 + odds) ** (-bend / power)


def felicity(e: Economy, consumption: Any, leisure: Any, children: Any, per_child: Any) -> Any:
    """One year's utility, with the powers inner = 1 - sigma_l and outer = 1 - sigma.

    U = [(c^inner + kappa leisure^inner)^(outer / inner) + children c_child^outer] / outer
    """
    inner, outer = 1 - 1 / e.leisure_elasticity, 1 - 1 / e.intertemporal_elasticity
    own = (consumption**inner + e.leisure_weight * leisure**inner) ** (outer / inner)
    return (own + children * per_child**outer) / outer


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
