import pytest

from toolkit import InputError, data


def test_a_published_table_keeps_its_printed_figures():
    table = data.published("growth_tables").set_index(["table", "year"])
    assert table.loc[(1, 2050), "France"] == 45035


@pytest.mark.parametrize("name", ["growth_table", "../romer_romer", 3])
def test_an_unknown_table_is_named_with_the_nearest_ones(name):
    with pytest.raises(InputError, match=r"Unknown table .* Did you mean"):
        data.published(name)
