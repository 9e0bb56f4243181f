import contextlib

import numpy as np
import pytest

from toolkit import InputError, SolverError, pensions, sweep

ECONOMY = pensions.Economy()


def test_the_grid_search_matches_a_loop_within_debt_limits():
    candidates = []
    for tax in range(36, 47):
        for rate in range(6):
            with contextlib.suppress(SolverError):
                s = pensions.steady_state(
                    ECONOMY.replace(income_tax=tax / 100, contribution_rate=rate / 100)
                )
                if 0.5 <= s.debt / s.output <= 1:
                    candidates.append((s.welfare.item(), tax / 100, rate / 100))
    best = pensions.optimal_policy(ECONOMY, min_debt=0.5, max_debt=1, max_contribution_rate=0.05)
    assert (best.welfare, best.income_tax, best.contribution_rate) == pytest.approx(max(candidates))


@pytest.mark.parametrize(
    ("birth_rate", "rate"), [(0.005, 0.35), (0.0075, 0.07), (0.01, 0), (0.03, 0)]
)
def test_the_optimum_at_zero_debt_beats_its_neighbors(birth_rate, rate):
    economy = ECONOMY.replace(birth_rate=birth_rate)
    best = pensions.optimal_policy(economy, debt_target=0)
    assert best.contribution_rate == pytest.approx(rate, abs=0.005) and best.debt == 0
    nearby = np.unique((best.contribution_rate.item() + np.array([-1e-4, 1e-4])).clip(0, 0.35))
    rivals = sweep(pensions.steady_state, economy, contribution_rate=nearby, debt_target=0)
    assert (rivals.welfare <= best.welfare + 1e-12).all()
    # Where contributions are at their ceiling, some debt helps to raise the interest rate too.
    assert (pensions.optimal_policy(economy).welfare < best.welfare) == (rate < 0.35)


def test_the_ceiling_on_the_tax_binds_exactly():
    best = pensions.optimal_policy(ECONOMY, debt_target=1, max_income_tax=0.4)
    assert best.income_tax == pytest.approx(0.4, abs=1e-8)


def test_a_fixed_tax_leaves_the_target_to_contributions():
    best = pensions.optimal_policy(ECONOMY.replace(income_tax=0.4), fixed_tax=True, debt_target=0.6)
    again = pensions.steady_state(
        ECONOMY.replace(income_tax=0.4, contribution_rate=best.contribution_rate)
    )
    assert again.debt / again.output == pytest.approx(0.6)


def test_a_balanced_fund_at_zero_debt_taxes_only_for_public_goods():
    best = pensions.optimal_policy(ECONOMY.replace(contribution_rate=None), debt_target=0)
    assert best.income_tax == pytest.approx(0.25 / (2 / 3)) and best.pension_deficit == 0


@pytest.mark.parametrize(
    "options",
    [
        {"max_income_tax": 0.1},
        {"max_income_tax": 0.1, "debt_target": 0},
        {"fixed_tax": True, "debt_target": -1},
    ],
)
def test_an_impossible_policy_problem_says_so(options):
    with pytest.raises(SolverError, match="debt"):
        pensions.optimal_policy(ECONOMY, **options)


def test_doubling_productivity_is_worth_quadrupling_private_consumption():
    # Private and public consumption both double, and each has half the weight.
    base, reform = (pensions.steady_state(ECONOMY.replace(newborn_productivity=x)) for x in (1, 2))
    np.testing.assert_allclose(pensions.consumption_equivalent(reform, base).to_array(), 3)


def test_welfare_is_not_compared_across_welfare_functions():
    base = pensions.steady_state(ECONOMY)
    with pytest.raises(InputError, match="death_rate differs"):
        pensions.consumption_equivalent(
            sweep(pensions.steady_state, ECONOMY, death_rate=[0.0125, 0.02]), base
        )
    with pytest.raises(InputError, match="wrong sign"):
        pensions.consumption_equivalent(pensions.steady_state(ECONOMY, "published"), base)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("income_tax", [0.45, 0.46]),
        ("contribution_rate", [None, 0.02]),
        ("retirement_age", [62, 65]),
        ("birth_rate", [0.02, 0.03]),
        ("variant", ["consistent", "published"]),
        ("debt_target", [0.5, 1]),
    ],
)
def test_a_point_of_a_sweep_has_the_gain_of_the_same_economy_solved_alone(name, values):
    point = sweep(pensions.steady_state, ECONOMY, **{name: values}).isel({name: 0})
    change = {name: values[0]}
    if name in vars(ECONOMY):
        alone = pensions.steady_state(ECONOMY.replace(**change))
    else:
        alone = pensions.steady_state(ECONOMY, **change)
    other = sweep(pensions.steady_state, ECONOMY, income_tax=[0.47, 0.48])
    for rival in (
        pensions.steady_state(ECONOMY.replace(income_tax=0.47)),
        other,
        other.isel(income_tax=0),
    ):
        for ours, theirs in [((point, rival), (alone, rival)), ((rival, point), (rival, alone))]:
            np.testing.assert_allclose(
                pensions.consumption_equivalent(*ours).to_array(),
                pensions.consumption_equivalent(*theirs).to_array(),
                atol=1e-10,
            )
