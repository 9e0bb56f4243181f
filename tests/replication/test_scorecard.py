import pandas as pd
import pytest

from toolkit import InputError, replication
from toolkit.replication.cells import APPROACHED, NOT_REPRODUCED, REPRODUCED, cells

FIRST = cells(["Table 2", "Table 1", "Table 1"], "x", 1, [1, 1, 2], 0.1, REPRODUCED)
SECOND = cells("Table 1", ["a", "b"], 1, [1, 5], 0.1, [APPROACHED, NOT_REPRODUCED], ["", "why"])
CARD = pd.concat([FIRST.assign(paper="world"), SECOND.assign(paper="growth")])


def test_two_papers_tables_of_one_name_are_counted_apart():
    counts = replication.summary(CARD)
    assert list(zip(counts.index, counts.values.tolist(), strict=True)) == [
        (("world", "Table 2"), [1, 0, 0, 0, 0]),
        (("world", "Table 1"), [2, 0, 0, 0, 1]),
        (("growth", "Table 1"), [0, 1, 0, 1, 0]),
    ]
    assert replication.summary(CARD[CARD.paper == "world"]).index.tolist() == ["Table 2", "Table 1"]


def test_misses_name_their_figure_and_reason():
    assert replication.misses(CARD).values.tolist() == [["growth", "Table 1: b", "why"]]


@pytest.mark.parametrize("function", [replication.summary, replication.misses])
@pytest.mark.parametrize("rows", ["growth", None, CARD.drop(columns="verdict")])
def test_what_is_not_a_scorecard_is_refused(function, rows):
    with pytest.raises(InputError, match="replication.scorecard"):
        function(rows)


@pytest.mark.parametrize("function", [replication.scorecard, replication.errata])
def test_a_misspelled_paper_gets_a_suggestion(function):
    with pytest.raises(InputError, match="Did you mean 'growth'"):
        function("grwth")
