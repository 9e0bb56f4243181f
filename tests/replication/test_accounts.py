import numpy as np
import pytest

from toolkit import accounts
from toolkit.replication import accounts as replication


@pytest.fixture(scope="module")
def rows():
    return replication.compare()


def test_every_printed_cell_is_compared_and_holds(rows):
    counts = rows.table.value_counts(sort=False).tolist()
    assert counts == [180, 180, 73, 248, 248, 2] and rows[~rows.holds].empty


def test_the_eight_columns_that_were_not_an_input(rows):
    gaps = rows[rows.note == replication.OUT_OF_SAMPLE].gap
    assert len(gaps) == 304 and gaps.abs().max() < 2 and np.sqrt((gaps**2).mean()) < 0.4


def test_any_window_before_1989_does_about_as_well_and_later_ones_do_not():
    errors = replication.migration_windows()
    earlier = errors.index.str.endswith("-1989")
    assert (errors.largest[earlier] < 2).all() and (errors.largest[~earlier] > 2.5).all()


def test_whatever_depends_on_the_fit_says_so(rows):
    dependent = rows[rows.cell.str.contains("future") | (rows.table == "Table 3")]
    assert dependent.note.str.contains("net interest").all()
    assert "reproduced" not in set(rows.verdict)


def test_wrong_inputs_fail():
    inputs = accounts.reform(accounts.us_1989(), {"oasdi": 0.1})
    wrong = replication.compare(inputs, accounts.CapitalTax(investment_growth=0.04))
    assert wrong[~wrong.holds].table.nunique() == 6


def test_errata_carry_their_evidence():
    assert "Delta is -0.20" in replication.errata()[0].evidence
