import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from toolkit import InputError, lifecycle, pensions
from tools.stress.pensions import outcome

RANGES = {name: st.floats(d.low, d.high) for name, d in pensions.Economy.declarations().items()}


@settings(max_examples=150)
@given(st.builds(pensions.Economy, **RANGES))
def test_any_valid_economy_is_solved_or_truly_has_no_solution(economy):
    assert not outcome(economy).startswith("WRONG")


@pytest.mark.parametrize("kind", [pensions.Economy, lifecycle.Career])
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, "1", [0.1], np.ones(2), 1j, 1e6])
def test_every_parameter_refuses_nonsense(kind, value):
    for field in dataclasses.fields(kind):
        with pytest.raises(InputError, match=field.name):
            kind(**{field.name: value})


@pytest.mark.parametrize("welfare", [float("nan"), float("inf"), "high"])
def test_a_damaged_steady_state_has_no_consumption_equivalent(welfare):
    state = pensions.steady_state(pensions.Economy())
    with pytest.raises(InputError, match="welfare"):
        pensions.consumption_equivalent(state.assign(welfare=welfare), state)
