import numpy as np
import pytest

from toolkit import fiscal_var
from toolkit.replication import fiscal_var as replication


@pytest.fixture(scope="module")
def rows():
    return replication.compare()


def test_every_printed_figure_is_compared_and_holds(rows):
    assert rows.table.value_counts(sort=False).tolist() == [30, 30, 48, 96, 1]
    assert rows[~rows.holds].empty


def test_29_of_table_1_s_30_coefficients_are_within_two_standard_errors(rows):
    assert (rows[rows.table == "Table 1"].verdict == "approached").sum() == 29


def test_table_2_has_45_signs_right_and_40_cells_inside_the_intervals(rows):
    table = replication.table2()
    assert (np.sign(table.ours) == np.sign(table.value)).sum() == 45
    assert table.inside.sum() == 40
    assert (rows[rows.table == "Table 2"].verdict == "approached").tolist() == table.inside.tolist()
    gaps = (table.ours - table.value).abs().groupby(table.variable).max()
    assert gaps.output < 0.585 and gaps.interest_rate < 0.115
    np.testing.assert_allclose(
        table[table.quarters == 20].ours.to_numpy().reshape(2, 8),
        [
            [0.297, 1.114, -1.341, 0.049, 0.024, 1.111, -1.062, 0.077],
            [0.074, -0.121, -0.076, 0.092, 0.077, -0.105, -0.111, 0.073],
        ],
        atol=5e-4,
    )


def test_the_romers_estimate_on_their_own_data():
    assert replication.romer_response() == pytest.approx(-3.081, abs=5e-4)


def test_the_printed_signs_of_the_elasticities_fail():
    printed = fiscal_var.Elasticities(
        spending_inflation=0.5, taxes_output=-1.85, taxes_inflation=-1.25
    )
    assert (~replication.compare(printed).holds).sum() >= 10


def test_errata_carry_their_evidence():
    identity, signs, _, bounds, *_ = (erratum.evidence for erratum in replication.errata())
    assert "639 times GDP" in identity and "0.340, against 0.347" in identity
    assert "by +0." in signs.partition("printed")[0] and "by -0." in signs.partition("printed")[2]
    assert "2 intervals" in bounds and "1 of the 48" in bounds
