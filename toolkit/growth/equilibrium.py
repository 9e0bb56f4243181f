"""The whole economy at trial values of a few unknowns per date, and the conditions that they meet.

Given the capital-output ratio, study time and policy at every date, all else is in closed form.
"""

from collections import defaultdict

import numpy as np

from toolkit.growth import firms, government, households, timing
from toolkit.growth.economy import Economy
from toolkit.growth.timing import ADULT, AGE, Values

# How a variable that the solver may move is pinned down at a date.
GIVEN = "given"  # it equals its path
BUDGET = "budget"  # it balances the budget
HELD = "held"  # it stays where it was; productivity growth returns to its trend
SPARING = "sparing"  # it keeps the wage tax where it was, unless it has fallen to zero
TARGET = "target"  # it makes its counterpart below equal the data
COUNTERPARTS = {
    "productivity_growth": "gdp_growth",
    "education_subsidy": "education",
    "pension": "pension_share",
    "transfer_scale": "transfer_share",
}


class System:
    """The equations of some dates of transition and of the steady state after them.

    `paths` has a row for each, and `rules` names a rule for each row of every variable that the
    solver may move. `before` is the outcome of the preceding date: a steady state has none.
    The unknowns are log(K / Y), log(u), and then the variables in `rules`.
    """

    def __init__(
        self, economy: Economy, paths: Values, rules: Values, before: Values | None = None
    ) -> None:
        self.economy, self.paths, self.rules = economy, paths, rules
        self.before = before or defaultdict(lambda: np.zeros(()), _NO_PAST)
        self.calendar = timing.calendar(len(paths["cohort_growth"]) - 1)
        self.band = (timing.LAGS, timing.LEADS) if before else (0, 0)
        self.life = households.lives(economy, self.calendar, paths, self.before)
        self.people = timing.population(self.calendar, paths, self.before["population"])
        self.weights = np.array(economy.transfer_weights)
        self.adults = self.people.sum(axis=-1)
        self.retirees = self.total(self.life.retired)
        self.dates = {name: {r: rule == r for r in set(rule)} for name, rule in rules.items()}

    def total(self, by_cohort: np.ndarray) -> np.ndarray:
        """A variable summed over everyone alive at each date."""
        return np.vecdot(self.calendar.by_date(by_cohort), self.people)

    def unknowns(self, v: Values) -> np.ndarray:
        """The array over (date, unknown) that stands for the values `v`."""
        logs = np.log(v["capital_output_ratio"]), np.log(v["education"])
        return np.stack(np.broadcast_arrays(*logs, *(v[name] for name in self.rules)), axis=-1)

    def allocation(self, x: np.ndarray) -> tuple[Values, Values]:
        """Every variable by date, and every one by (cohort, age), at the unknowns `x`."""
        e, life, before, calendar = self.economy, self.life, self.before, self.calendar
        met = calendar.by_cohort
        v = self.paths | {name: x[..., 2 + i] for i, name in enumerate(self.rules)}
        v["capital_output_ratio"], v["education"] = np.exp(x[..., 0]), np.exp(x[..., 1])

        labor, experience, skill = households.careers(e, life, v["education"])
        inputs = self.total(labor), self.total(labor * experience), self.total(labor * skill)
        v["total_labor"], v["total_experience"], v["total_skill"] = inputs
        v |= firms.production(e, v["capital_output_ratio"], *inputs)

        gross_return = 1 + v["interest_rate"] * (1 - v["capital_tax"])
        discount = v["productivity_growth"] / gross_return
        prices = households.contingent_prices(life, discount)
        v["best_education"] = households.best_education(e, life, prices, v)
        wage = met(v["raw_wage"]) + met(v["experience_wage"]) * experience
        earnings = (wage + met(v["education_wage"]) * skill) * labor
        benefits = met(v["pension"]) * life.retired + met(v["transfer_scale"]) * self.weights
        income = met(1 - v["wage_tax"]) * earnings + benefits
        income[..., 0] += government.subsidy(v)[..., calendar.date[:, 0]]
        spending, assets = households.plan(life, prices, income, life.assets / discount[..., :1])

        output, growth = v["output"], v["productivity_growth"] * v["cohort_growth"]
        v["total_consumption"] = self.total(spending) / (1 + v["consumption_tax"])
        v["national_wealth"] = self.total(assets) - v["debt_ratio"] * output
        issued = before["debt_ratio"] * before["output"]
        v["debt"] = calendar.previous(v["debt_ratio"] * output, issued) / growth
        saved = calendar.previous(v["national_wealth"], before["national_wealth"]) / growth
        v["net_foreign_assets"] = saved - v["capital"]
        v["pension_share"] = v["pension"] * self.retirees / output
        v["transfer_share"] = v["transfer_scale"] * (self.people @ self.weights) / output
        v["output_per_head"] = output / self.adults
        earlier = calendar.previous(v["output_per_head"], before["output_per_head"])
        v["gdp_growth"] = v["productivity_growth"] * v["output_per_head"] / earlier
        by_cohort = {"labor": labor, "experience": experience, "skill": skill, "assets": assets}
        return v, by_cohort | {"earnings": earnings, "spending": spending}

    def gaps(self, v: Values) -> np.ndarray:
        """How far each condition is from holding, over (date, condition)."""
        gaps = np.zeros((*v["output"].shape, 2 + len(self.rules)))
        if "world_rate" in v:
            gaps[..., 0] = np.log(1 + v["interest_rate"]) - np.log(1 + v["world_rate"])
        else:
            gaps[..., 0] = v["net_foreign_assets"] / v["output"]
        gaps[..., 1] = self._education_gap(v["education"], v["best_education"])
        for i, name in enumerate(self.rules):
            for rule, dates in self.dates[name].items():
                np.copyto(gaps[..., 2 + i], self._rule_gap(v, name, rule), where=dates)
        return gaps

    def residuals(self, x: np.ndarray) -> np.ndarray:
        """`gaps` at the unknowns `x`, and NaN where taxes or prices make no sense."""
        v, _ = self.allocation(x)
        gaps = self.gaps(v)
        # Past a wage tax of 1 the equations have roots at which people pay to work.
        absurd = (v["wage_tax"] >= 1) | (v["consumption_tax"] <= -1)
        gaps[np.broadcast_to(absurd, gaps.shape[:-1])] = np.nan
        return gaps

    def outcome(self, x: np.ndarray) -> Values:
        """Everything that a result reports, by date or (date, age), with each date's `residual`."""
        v, by_cohort = self.allocation(x)
        residual = np.abs(self.gaps(v)).max(axis=-1)
        v |= {name: self.calendar.by_date(values) for name, values in by_cohort.items()}

        def column(name: str) -> np.ndarray:
            return v[name][:, None]

        held = self.calendar.previous(v["assets"].T, self.before["assets"]).T
        pooled = timing.lagged(held, 0) / (v["survival_rate"] * column("productivity_growth"))
        interest = column("interest_rate") * pooled
        stayers = 1 / (1 + v["migration_rate"])
        v["population"], v["adults"] = self.people, self.adults
        # Rounding must not carry a variable past a bound that it sits on.
        v["education"] = np.minimum(v["education"], 1)
        v["pension"] = np.where(np.abs(v["pension"]) < 1e-12, 0, v["pension"])
        v["consumption"] = v["spending"] / (1 + column("consumption_tax"))
        v["opening_wealth"] = pooled + (1 - column("capital_tax")) * interest
        v["wage_tax_paid"] = column("wage_tax") * v["earnings"]
        v["consumption_tax_paid"] = column("consumption_tax") * v["consumption"]
        v["capital_tax_paid"] = column("capital_tax") * interest * stayers
        v["pension_received"] = column("pension") * households.retirement(v["retired_share"])
        v["transfer_received"] = column("transfer_scale") * self.weights
        v["subsidy_received"] = government.subsidy(v)[:, None] * ~ADULT
        v["migrant_wealth"] = np.vecdot(self.people * (1 - stayers), v["opening_wealth"])
        v["public_purchases"] = v["public_consumption"] * v["output"]
        v["goods_market_gap"] = self._goods_market_gap(v)
        v["residual"] = np.maximum(residual, np.abs(v["goods_market_gap"] / v["output"]))
        return v

    def _goods_market_gap(self, v: Values) -> np.ndarray:
        """Resources less uses. Nothing imposes it, so it tests every budget (Walras' law)."""
        resources = (
            v["output"] + v["migrant_wealth"] + (1 - self.economy.depreciation) * v["capital"]
        )
        if "world_rate" in v:
            resources = resources + (1 + v["interest_rate"]) * v["net_foreign_assets"]
        return resources - v["total_consumption"] - v["public_purchases"] - v["national_wealth"]

    def _education_gap(self, education: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        # Scaled to the log of study's cost over its gain, which keeps it close to linear.
        return (1 - self.economy.education_elasticity) * np.log(education / wanted)

    def _rule_gap(self, v: Values, name: str, rule: str) -> np.ndarray:
        e = self.economy
        if rule == BUDGET:
            return government.budget_gap(v, e.labor_share)
        if rule == GIVEN:
            return v[name] - self.paths[name]
        if rule == SPARING:
            rise = v["wage_tax"] - timing.lagged(v["wage_tax"], self.before["wage_tax"])
            return np.minimum(v[name], rise)
        if rule == TARGET:
            ours, data = v[COUNTERPARTS[name]], self.paths[f"{COUNTERPARTS[name]}_target"]
            return ours - data if name in government.CLOSURES else np.log(ours / data)
        earlier = timing.lagged(v[name], self.before[name])
        if name == "productivity_growth":
            earlier = e.trend_growth + e.growth_persistence * (earlier - e.trend_growth)
        return v[name] - earlier


_NO_PAST = dict.fromkeys(["population", "assets", "labor", "experience", "skill"], 0.0 * AGE)


def budget_rules(closures: np.ndarray) -> Values:
    """The rules under which `closures` names the instrument that adjusts at each date."""
    used = [name for name in government.CLOSURES if name in closures]
    return {name: np.where(closures == name, BUDGET, GIVEN) for name in used}


def rows(values: Values, index: int | slice | list[int]) -> Values:
    """Some dates of every variable."""
    return {name: array[index] for name, array in values.items()}


def objection(v: Values, years: np.ndarray | None = None) -> str | None:
    """Why an outcome that satisfies the equations is no equilibrium, if it is not."""
    tests = {
        "a wage tax of {:.0%}": (v["wage_tax"], v["wage_tax"] >= 1),
        "a consumption tax without limit": (v["consumption_tax"], v["consumption_tax"] <= -1),
        "a negative pension ({:.2g})": (v["pension"], v["pension"] < 0),
        "negative consumption, as a cohort's taxes and debts exceed its income": (
            v["total_consumption"],
            (v["consumption"] <= 0).any(axis=-1),
        ),
    }
    for problem, (values, wrong) in tests.items():
        if wrong.any():
            when = "" if years is None else f" in {years[wrong.argmax()]}"
            return problem.format(values[wrong.argmax()]) + when
    return None
