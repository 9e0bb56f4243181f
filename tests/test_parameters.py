import dataclasses
import pickle

import numpy as np
import pytest

from toolkit import InputError, pensions


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"birth_rate": 2}, "birth_rate=2: did you mean 0.02"),
        ({"income_tax": 44}, "income_tax=44: did you mean 0.44"),
        ({"income_tax": -0.1}, "must be between 0 and 0.95"),
        ({"retirement_age": 600}, "retirement_age=600: it must be between 20 and 100"),
        ({"income_tax": np.nan}, "finite"),
        ({"income_tax": "0.4"}, "expected one number"),
        ({"income_tax": True}, "expected one number"),
        ({"income_tax": None}, "expected one number"),
        ({"income_tax": [0.4, 0.5]}, "expected one number"),
        ({"incom_tax": 0.4}, "Did you mean 'income_tax'"),
    ],
)
def test_bad_values_name_the_cause(changes, message):
    with pytest.raises(InputError, match=message):
        pensions.Economy(**changes)
    with pytest.raises(InputError, match=message):
        pensions.Economy().replace(**changes)


def test_parameters_are_frozen_and_keyword_only():
    with pytest.raises(dataclasses.FrozenInstanceError):
        pensions.Economy().income_tax = 0.3
    with pytest.raises(InputError, match="by name"):
        pensions.Economy(0.02)


def test_parameters_can_be_sent_to_another_process():
    economy = pensions.Economy(contribution_rate=None, birth_rate=np.float32(0.015625))
    assert pickle.loads(pickle.dumps(economy)) == economy


def test_the_table_comes_from_the_declarations():
    row = pensions.Economy(birth_rate=0.03).table().loc["birth_rate"]
    assert (row.symbol, row.value, row.unit, row.valid) == (
        "η",
        "0.03",
        "per year",
        "0.001 to 0.06",
    )


def test_a_wrong_type_is_named_as_a_user_would_type_it():
    with pytest.raises(InputError, match=r"expected pensions\.Economy\.$"):
        pensions.steady_state("France")


def test_the_display_raises_superscripts():
    assert "<td>τ<sup>w</sup></td>" in pensions.Economy()._repr_html_()
