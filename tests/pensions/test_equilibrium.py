import itertools

import numpy as np
import pytest
from scipy import integrate

from toolkit import InputError, SolverError, pensions
from toolkit.replication.pensions import scenarios

CASES = {
    "A": pensions.Economy(birth_rate=0.02, income_tax=0.44, contribution_rate=0.01),
    "B": pensions.Economy(birth_rate=0.01, income_tax=0.50, contribution_rate=0),
    "C": pensions.Economy(birth_rate=0.0125, income_tax=0.38, contribution_rate=None),
    "E": pensions.Economy(
        birth_rate=0.03, death_rate=1 / 70, income_tax=0.4, contribution_rate=0.02
    ),
}
NAMES = ["capital", "interest_rate", "consumption", "debt", "pension_deficit", "welfare"]
# From a separate implementation of the same equations, to eight digits.
REFERENCE = """
A consistent 10.887331 0.019094051 0.79435729 0.33416664 0.065611072 -29.216452
A published  11.418023 0.017560809 0.79368754 0.39125079 0.066660252 -15.848982
B consistent 8.9395270 0.015069289 0.66068379 0.17392582 0.097668778 -26.854294
B published  9.7413782 0.012560834 0.66496476 0.20878751 0.10050578  3.7124369
C consistent 9.5780791 0.016559303 0.71604217 0.26930402 0           -26.140811
C published  9.5780791 0.016559303 0.71604217 0.26930402 0           -6.3320707
E consistent 11.103802 0.023094862 0.81889598 0.12505523 0.028554761 -39.071616
E published  11.324778 0.022401915 0.81753600 0.13892252 0.028742941 -33.134282
"""
UNUSUAL = pensions.Economy(
    birth_rate=0.025,
    death_rate=0.02,
    productivity_decline=0.03,
    retirement_age=45,
    time_preference=0.03,
    depreciation=0.08,
    capital_share=0.25,
    income_tax=0.3,
    contribution_rate=0.2,
    replacement_rate=0.5,
    public_consumption=0.18,
    public_good_weight=0.2,
    newborn_productivity=3,
)


@pytest.mark.parametrize("line", REFERENCE.strip().splitlines())
def test_reference_solutions(line):
    case, variant, *expected = line.split()
    state = pensions.steady_state(CASES[case], variant=variant)
    np.testing.assert_allclose([state[name] for name in NAMES], np.float64(expected), rtol=1e-7)
    assert state.attrs["max_residual"] < 1e-12
    assert all(v.attrs["long_name"] and v.attrs["units"] for v in state.data_vars.values())


@pytest.mark.parametrize("which", [0, 1])
@pytest.mark.parametrize("e", [*CASES.values(), UNUSUAL])
def test_against_integration_over_cohorts(e, which):
    """Only prices and policy come from the solver; households are rebuilt by quadrature."""
    s = {name: v.item() for name, v in pensions.steady_states(e).sel(state=which).items()}
    r, pi, eta = s["interest_rate"], e.retirement_age, e.birth_rate
    discount, m = r + e.death_rate, e.time_preference + e.death_rate

    def integral(f, low=0, high=np.inf):
        edges = [low, *([pi] if low < pi < high else []), high]
        return sum(
            integrate.quad(f, a, b, epsabs=1e-12, epsrel=1e-12)[0]
            for a, b in itertools.pairwise(edges)
        )

    def efficiency(age):
        return e.newborn_productivity * np.exp(-e.productivity_decline * age)

    def income(age):
        transfer = s["pension"] if age > pi else -s["contribution"]
        return (1 - e.income_tax) * s["wage"] * efficiency(age) + transfer

    def human_wealth(age):
        return integral(lambda later: income(later) * np.exp(-discount * (later - age)), age)

    def weight(age):
        return eta * np.exp(-eta * age)

    first = m * human_wealth(0)
    consumption = integral(lambda age: eta * first * np.exp((r - e.time_preference - eta) * age))
    assets = consumption / m - integral(lambda age: weight(age) * human_wealth(age), high=40 / eta)
    labor = integral(lambda age: weight(age) * efficiency(age))
    output = s["capital"] ** e.capital_share * labor ** (1 - e.capital_share)
    investment = (eta - e.death_rate + e.depreciation) * s["capital"]

    def utility(age):
        private = np.log(first) + (r - e.time_preference) * age
        public = np.log(e.public_consumption * output)
        flow = (1 - e.public_good_weight) * private + e.public_good_weight * public
        return weight(age) * flow / (m - eta + e.death_rate)

    pairs = [
        (consumption, s["consumption"]),
        (assets, s["capital"] + s["debt"]),
        (consumption + investment, (1 - e.public_consumption) * output),
        (e.capital_share * output / s["capital"] - e.depreciation, r),
        (integral(utility, high=pi), s["welfare_young"]),
        (integral(utility, pi), s["welfare_old"]),
    ]
    np.testing.assert_allclose(*zip(*pairs, strict=True), rtol=0, atol=1e-9)


def test_every_published_scenario_has_two_steady_states():
    third_roots = 0
    for economy, _ in scenarios():
        states = pensions.steady_states(economy)
        high, low = states.interest_rate.values
        assert high > economy.population_growth > low and states.debt[0] > 0 > states.debt[1]
        assert high == pytest.approx(pensions.steady_state(economy).interest_rate.item(), abs=1e-14)
        third_roots += pensions.steady_states(economy, "published").sizes["state"] == 3
    assert third_roots == 4


def test_the_solver_finds_the_last_steady_state_before_the_two_merge():
    low, high = 0.3, 0.44
    for _ in range(35):
        middle = (low + high) / 2
        try:
            states = pensions.steady_states(pensions.Economy(income_tax=middle))
            high = middle
        except SolverError:
            low = middle
    assert np.ptp(states.interest_rate.values) < 1e-6 and states.sizes["state"] == 2


def test_a_zero_surplus_gives_a_steady_state_at_the_golden_rule():
    economy = pensions.Economy(income_tax=0.375, contribution_rate=None)
    states = pensions.steady_states(economy)
    assert states.debt[0] == pytest.approx(0, abs=1e-12)
    assert states.interest_rate[1] == pytest.approx(economy.population_growth)
    assert states.attrs["max_residual"] < 1e-10


@pytest.mark.parametrize("variant", ["consistent", "published"])
@pytest.mark.parametrize("target", [-0.5, 0, 1.5])
def test_the_tax_for_a_debt_target_gives_that_debt(variant, target):
    held = pensions.steady_state(UNUSUAL, variant, debt_target=target)
    free = pensions.steady_state(UNUSUAL.replace(income_tax=held.income_tax), variant)
    assert free.debt / free.output == pytest.approx(target, abs=1e-10)
    assert held.attrs["max_residual"] < 1e-12


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({"income_tax": 0.38}, {}, "Raise income_tax"),
        ({"birth_rate": 0.05}, {}, "no finite value"),
        ({"birth_rate": 0.04}, {}, "no finite value"),
        ({"public_consumption": 0.6}, {"debt_target": 5}, "debt_target"),
    ],
)
def test_no_steady_state_says_why(changes, options, message):
    with pytest.raises(SolverError, match=message):
        pensions.steady_state(pensions.Economy(**changes), **options)


def test_bad_input():
    with pytest.raises(InputError, match="Did you mean 'published'"):
        pensions.steady_state(pensions.Economy(), variant="publish")
    with pytest.raises(InputError, match="Economy"):
        pensions.steady_state({"income_tax": 0.4})
