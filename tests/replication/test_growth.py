import pytest

from toolkit import growth
from toolkit.replication import growth as replication


@pytest.fixture(scope="module")
def rows():
    return replication.compare().set_index(["table", "cell"]).sort_index()


def test_every_cell_is_compared_and_within_its_tolerance(rows):
    assert all(len(rows.loc[f"Table {n}"]) == 18 for n in (1, 2, 3, 4))
    assert rows[~rows.holds].empty


def test_gdp_in_2050_and_the_one_miss(rows):
    level = rows.loc["Table 1"].eval("ours / published - 1")
    assert abs(level["France, 2050"]) < 0.1 and abs(level["United States, 2050"]) < 0.1
    assert level["Canada, 2050"] == pytest.approx(0.126, abs=0.002)


def test_no_claim_is_excused_that_holds(rows):
    claims = rows.loc["Claims"]
    assert ((claims.ours == 1) == (claims.verdict == "reproduced")).all()
    assert claims.ours[["The wage tax rises everywhere", "Retiring at 63 helps France most"]].all()


def test_reading_growth_as_that_of_all_factors_fails():
    assert (~replication.compare(growth.Economy(trend_growth=1.2 ** (1 / 0.7))).holds).sum() > 10


def test_errata_carry_their_evidence():
    assert "2.64%" in replication.errata()[2].evidence
