"""Mamedli's 24 tables (M2-M10 in the text, A1-A15 in the appendix) against the published variant.

Three inputs are inferred from the tables themselves: a capital share of 1/3 (the text says 0.33),
a productivity at birth of 1, and the income tax of 40% in the fixed-tax tables.
"""

import functools
from typing import Any

import numpy as np
import pandas as pd

from toolkit import data, pensions
from toolkit.pensions import firms, government, welfare
from toolkit.pensions.allocation import allocation
from toolkit.replication.cells import APPROACHED, NOT_REPRODUCED, REPRODUCED, Erratum, cells

CITATION = 'Mamedli, "Fiscal policy and the unbalanced pension system"'
SCENARIO = ["regime", "pi", "beta", "alpha", "eta"]
FIXED_TAX = 0.40

# Twelve cells miss their rounding by a tenth of it at most.
LAST_DIGIT = 1.2
HAIR = f"just outside rounding; the tolerance is {LAST_DIGIT} times that, set after seeing the gap"
NOT_A_ROOT = "tolerance set from the largest gap: the printed k is not an exact root"
# The printed k is not an exact root. These are the largest gaps that leaves, rounded up.
SOLVED_ABSOLUTE = {"r": 4.7e-4, "c": 0.0012, "a_G": 0.065, "d_share": 5.5e-4, "SW": 0.93}
SOLVED_RELATIVE = {"k": 0.0165, "aH_o": 0.0205, "aH_y": 0.0205}

MISPRINTS = {
    "scaled_1.5": "printed at 1.5 times the wage that the same column's pension implies",
    "typo": "a misprint: it contradicts the rest of its column",
}
OFF_GRID = "the printed tax of 53% is outside the paper's own grid"
ONE_STEP = "our search ends one grid step away; the cause is not established"
# (retirement age, productivity decline, birth rate) of the free-tax optima that we do not match.
OTHER_OPTIMA: dict[tuple[float, float, float], str] = {
    (70, 0.0125, 0.005): OFF_GRID,
    (70, 0.0125, 0.0075): OFF_GRID,
    (65, 0.0125, 0.0125): ONE_STEP,
    (70, 0.0125, 0.0125): ONE_STEP,
    (70, 0.0125, 0.01): ONE_STEP,
    (60, 0.012, 0.0125): ONE_STEP,
    (60, 0.011, 0.0125): ONE_STEP,
}


def scenarios(base: pensions.Economy | None = None) -> list[tuple[pensions.Economy, pd.DataFrame]]:
    """The 133 distinct economies in the tables, at their printed policy, each with its cells."""
    found = []
    printed = data.published("pensions_tables").fillna({"flag": ""})
    for (regime, age, death, decline, birth), rows in printed.groupby(SCENARIO, sort=False):
        value = dict(zip(rows.variable, rows.value, strict=True))
        economy = (base or pensions.Economy()).replace(
            retirement_age=age,
            death_rate=death,
            productivity_decline=round(decline, 6),
            birth_rate=round(birth, 6),
            income_tax=value.get("t_L", FIXED_TAX),
            contribution_rate=None if regime == "balanced" else value["psi"],
        )
        found.append((economy, rows))
    return found


def compare(base: pensions.Economy | None = None) -> pd.DataFrame:
    """Every printed cell: from the printed capital, solved from the policy, or as an optimum."""
    found = [row for economy, printed in scenarios(base) for row in _compare(economy, printed)]
    rows = cells(*zip(*found, strict=True))
    order = rows.table.map(lambda name: (name[0] == "A", int(name[1:])))
    return rows.loc[order.sort_values(kind="stable").index].reset_index(drop=True)


def errata() -> list[Erratum]:
    """The slips that change a number."""
    economy = pensions.Economy()
    theirs, ours = (pensions.steady_state(economy, v) for v in ("published", "consistent"))
    solved = [
        [pensions.steady_state(e, v).capital for v in ("consistent", "published")]
        for e, _ in scenarios()
    ]
    rounded = pensions.steady_state(economy.replace(capital_share=0.33), "published")
    printed = data.published("pensions_tables").fillna({"flag": ""})
    missing = (theirs.capital + theirs.debt - theirs.assets).item()
    return [
        Erratum(
            "Equations (20) and T1.5",
            "Aggregate human wealth drops the pension deficit's term D/R.",
            f"At the published root households hold {missing:.2f} "
            "less than capital plus debt. Corrected, capital is up to "
            f"{max(1 - (right / wrong).item() for right, wrong in solved):.1%} lower.",
        ),
        Erratum(
            "Equation (39)",
            "The welfare of the old has the wrong sign, and a newborn's wages plus a pension.",
            f"Welfare of the old is {theirs.welfare_old.item():.2f} as published and "
            f"{ours.welfare_old.item():.2f} corrected.",
        ),
        Erratum(
            "Section 3.1",
            "The capital share is given as 0.33; the tables use 1/3.",
            f"0.33 gives capital of {rounded.capital.item():.2f} and 1/3 gives "
            f"{theirs.capital.item():.2f}; Table 4 prints 11.49.",
        ),
        Erratum(
            "Tables M2, M3 and A1-A4",
            "The median wage is 1.5 times the one behind pensions and contributions.",
            f"{printed.flag.str.contains('scaled_1.5').sum()} cells.",
        ),
        Erratum(
            "Tables A1, A4 and A8",
            "Misprinted cells, wrong birth rates in a header, and taxes outside the stated grid.",
            f"{(printed.flag == 'typo').sum()} cells; "
            f"{printed[printed.eta != printed.eta_printed].column.nunique()} columns; "
            f"{(printed.flag == 'outside_stated_grid').sum()} cells.",
        ),
    ]


def _compare(economy: pensions.Economy, printed: pd.DataFrame) -> list[tuple[object, ...]]:
    regime = printed.regime.iloc[0]
    capital = {(k.table, k.column): k for k in printed[printed.variable == "k"].itertuples()}
    solved = _as_printed(economy, pensions.steady_state(economy, "published").interest_rate.item())
    best = pensions.optimal_policy(economy, "published", fixed_tax=regime == "fixed_tL")
    key = economy.retirement_age, economy.productivity_decline, economy.birth_rate
    other_optimum = OTHER_OPTIMA.get(key, "") if regime == "optimal_tL" else ""

    @functools.cache
    def at_capital(k: float) -> dict[str, float]:
        return _as_printed(economy, firms.interest_rate(economy, k))

    rows: list[tuple[object, ...]] = []
    for cell in printed.itertuples():
        name, misprint = cell.variable, MISPRINTS.get(cell.flag.partition(";")[0], "")
        found = {}
        if name in ("t_L", "psi"):
            ours = best["income_tax" if name == "t_L" else "contribution_rate"].item()
            miss = other_optimum if abs(ours - cell.value) > 0.005 else ""
            found["grid optimum"] = ours, 0.005, NOT_REPRODUCED if miss else REPRODUCED, miss
        elif name != "k":
            k = capital[cell.table, cell.column]
            ours = at_capital(k.value)[name]
            # The rounding of the figure itself, plus what the rounding of the printed k adds.
            ends = (at_capital(k.value + side * _rounding(k))[name] for side in (-1, 1))
            rounding = _rounding(cell) + max(abs(end - ours) for end in ends)
            found["from printed k"] = (
                (ours, LAST_DIGIT * rounding, APPROACHED, HAIR)
                if "last_digit" in cell.flag
                else (ours, rounding, REPRODUCED, "")
            )
        if name in SOLVED_ABSOLUTE | SOLVED_RELATIVE:
            tolerance = SOLVED_ABSOLUTE.get(name) or SOLVED_RELATIVE[name] * cell.value
            found["solved"] = solved[name], tolerance, APPROACHED, NOT_A_ROOT
        for how, (ours, tolerance, *claim) in found.items():
            label = f"{name}, birth rate {economy.birth_rate:.2%}, {how}"
            verdict = (NOT_REPRODUCED, misprint) if misprint else claim
            rows.append((cell.table, label, cell.value, ours, tolerance, *verdict))
    return rows


def _rounding(cell: Any) -> float:
    return float(0.5 * 10.0**-cell.decimals)


def _as_printed(e: pensions.Economy, interest_rate: float) -> dict[str, float]:
    """The rows of the paper's tables, under its names and signs."""
    ours, _ = allocation(e, np.float64(interest_rate), "published")
    output = ours["output"]
    pay = government.payments(e).in_goods(output)
    same = {
        "k": "capital",
        "r": "interest_rate",
        "c": "consumption",
        "g": "public_goods",
        "yn": "output",
        "z": "pension",
        "t_W": "contribution",
        "W_N": "wage",
        "a_G": "debt",
        "aH_y": "human_wealth",
        "SW": "welfare",
        "SW_o": "welfare_old",
        "SW_y": "welfare_young",
    }
    return {theirs: float(ours[name]) for theirs, name in same.items()} | {
        "n": e.labor,
        "n_L": e.population_growth,
        "y": output / e.labor,
        "W_bar": government.reference_wage(e) * output,
        "c_share": ours["consumption"] / output,
        "d": -ours["pension_deficit"],
        "d_share": -ours["pension_deficit"] / output,
        "aH_o": welfare.pensioner_wealth(e, interest_rate, pay),
    }
