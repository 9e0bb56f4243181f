import pytest

from toolkit import pensions
from toolkit.replication import pensions as replication


@pytest.fixture(scope="module")
def rows():
    return replication.compare()


def test_all_24_tables_are_within_tolerance(rows):
    assert rows.table.nunique() == 24
    assert rows[~rows.holds].empty


def test_every_printed_cell_is_compared_and_only_misprints_are_excused(rows):
    once = rows[~rows.cell.str.endswith("solved") | rows.cell.str.startswith("k,")]
    assert len(once) == 4453
    assert (once[once.cell.str.endswith("printed k")].verdict == "not reproduced").sum() == 63


def test_a_reproduced_cell_is_held_to_its_own_rounding(rows):
    derived = rows[rows.cell.str.endswith("printed k")]
    assert derived.verdict.value_counts()["approached"] == 12
    # Table 4 prints r = 1.737% beside k = 11.488, and dr/dk = -(2/3)(r + 0.03)/k.
    cell = derived[(derived.table == "M4") & (derived.published == 0.01737)].iloc[0]
    assert cell.tolerance == pytest.approx(5e-6 + 2 / 3 * 0.04737 / 11.488 * 5e-4, rel=1e-3)


def test_126_of_the_133_grid_optima():
    matches = []
    for economy, printed in replication.scenarios():
        best = pensions.optimal_policy(
            economy, "published", fixed_tax=printed.regime.iloc[0] == "fixed_tL"
        )
        matches.append(
            best.attrs["income_tax"] == economy.income_tax
            and best.attrs["contribution_rate"] == economy.contribution_rate
        )
    assert len(matches) == 133 and sum(matches) >= 126


def test_the_capital_share_in_the_paper_s_text_fails():
    assert (~replication.compare(pensions.Economy(capital_share=0.33)).holds).mean() > 0.3


def test_errata_carry_their_evidence():
    assert "2.67 less" in replication.errata()[0].evidence
