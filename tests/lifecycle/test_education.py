import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from toolkit import InputError, demography, lifecycle

SURVIVAL = demography.survival("India", 1980, first_age=15, step=10)


def wealth_by_loop(career, r, u):
    total = experience = 0
    for decade, alive in enumerate(SURVIVAL.values):
        share = min(1, max(0, (career.retirement_age - 15) / 10 - decade))
        work = career.participation * share * (1 - u if decade == 0 else 1)
        skill = career.education_scale * u**career.education_elasticity if decade else 0
        pay = (1 + career.experience_wage * experience + career.education_wage * skill) * work
        pay += career.education_subsidy * career.participation * u * (decade == 0)
        total += alive * ((1 + career.wage_growth) / (1 + r)) ** (10 * decade) * pay
        experience += work
    return total * (1 - career.wage_tax)


@given(
    st.builds(
        lifecycle.Career,
        participation=st.floats(0.3, 1),
        education_subsidy=st.floats(-0.5, 1),
        retirement_age=st.floats(40, 80),
        experience_wage=st.floats(0, 1),
        wage_tax=st.floats(0, 0.6),
        education_elasticity=st.floats(0.2, 0.8),
    ),
    st.floats(0, 0.08),
)
def test_the_rule_matches_brute_force(career, r):
    best = optimize.minimize_scalar(
        lambda u: -wealth_by_loop(career, r, u), bounds=(0, 1), options={"xatol": 1e-10}
    )
    choice = lifecycle.education_choice(career, SURVIVAL, r)
    assert choice.education == pytest.approx(best.x, abs=1e-6)
    assert choice.lifetime_income == pytest.approx(-best.fun)


def test_free_study_is_a_corner():
    career = lifecycle.Career(education_subsidy=1, experience_wage=0)
    assert lifecycle.education_choice(career, SURVIVAL, 0.04).education == 1


def test_a_given_study_time_is_kept():
    choice = lifecycle.education_choice(lifecycle.Career(), SURVIVAL, 0.04, education=0.25)
    np.testing.assert_allclose(choice.experience[:3], [0, 0.75, 1.75])


def test_survival_must_be_by_decade():
    with pytest.raises(InputError, match="by decade"):
        lifecycle.education_choice(lifecycle.Career(), demography.survival("India"), 0.04)
