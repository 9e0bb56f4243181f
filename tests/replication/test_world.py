import pytest

from toolkit import InputError, world
from toolkit.replication import world as replication


@pytest.fixture(scope="module")
def rows():
    return replication.compare()


def pick(rows, table, ending):
    return rows[(rows.table == f"Table {table}") & rows.cell.str.endswith(ending)]


def test_all_13_tables_are_within_tolerance_but_for_the_named_misses(rows):
    assert rows.table.nunique() == 13
    assert rows[~rows.holds].empty
    assert (rows.verdict == "not reproduced").sum() == 30


def test_the_baseline_in_every_region_and_year(rows):
    gdp, tax = pick(rows, 6, "gdp"), pick(rows, 8, "average")
    assert len(gdp) == len(tax) == 36
    assert (gdp.gap / gdp.published).abs().max() < 0.10 and tax.gap.abs().max() < 3.5


def test_russia_s_response_and_the_sign_of_its_welfare_change(rows):
    response, signs = pick(rows, 9, "% of baseline"), pick(rows, 13, "sign")
    assert len(response) == 36 and response.gap.abs().max() < 2
    assert len(signs) == 74 and (signs.gap == 0).all()


def test_faster_growth_than_the_paper_s_fails():
    wrong = replication.compare(world.Economy(growth=0.015, years=180))
    assert (~wrong.holds).mean() > 0.1


def test_errata_carry_their_evidence():
    evidence = " ".join(erratum.evidence for erratum in replication.errata())
    assert "add up to 99.00" in evidence and "1.9 times" in evidence and "0.960" in evidence


def test_a_table_that_the_paper_lacks():
    with pytest.raises(InputError, match="between 1 and 13"):
        replication.printed(14)
