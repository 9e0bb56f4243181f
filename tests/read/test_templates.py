"""Each template goes through its file and its reader into its model."""

import io

import numpy as np
import pytest
import xarray as xr

from toolkit import InputError, accounts, cli, demography, fiscal_var, growth, lab, read
from toolkit.lab.templates import TEMPLATES

PATHS = lab.template("paths")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("kind", TEMPLATES)
def test_the_file_reads_as_the_table_does(kind, suffix, tmp_path):
    path, reader = tmp_path / f"mine{suffix}", getattr(read, TEMPLATES[kind].reader)
    assert cli.main(["template", kind, str(path)]) == 0
    xr.testing.assert_identical(reader(path), reader(lab.template(kind)))


def test_a_template_never_replaces_a_file(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "fiscal.csv").write_text("my work")
    assert cli.main(["template", "fiscal"]) == 2
    assert (
        tmp_path / "fiscal.csv"
    ).read_text() == "my work" and "exists" in capsys.readouterr().err


def test_the_life_table_is_france_s():
    survival = read.life_table(lab.template("life-table")).sel(sex="male")
    np.testing.assert_allclose(survival, demography.survival("France", sex="male"), atol=1e-5)


def test_population_and_profiles_give_accounts():
    people, budget = (
        read.population(lab.template("population")),
        read.age_profiles(lab.template("profiles")),
    )
    kinds = {
        "income_tax": "tax",
        "contributions": "tax",
        "pensions": "transfer",
        "health": "transfer",
    }
    ours, bundled = (
        accounts.generational_accounts(
            accounts.build_inputs(
                source,
                budget.profile,
                budget.total,
                kinds,
                base_year=2020,
                consumption=400,
                net_wealth=0,
                open_ended=True,
            )
        )
        for source in (people, demography.country("France").population.sel(year=people.year))
    )
    np.testing.assert_allclose(ours.account, bundled.account, atol=0.01)


def test_the_fiscal_series_give_the_bundled_data():
    ours = fiscal_var.from_levels(read.fiscal_series(lab.template("fiscal")))
    np.testing.assert_allclose(
        ours.taxes, fiscal_var.us_data().taxes.sel(quarter=ours.quarter), atol=1e-4
    )


def test_the_paths_give_france_s_forecast():
    france = growth.forecast("France")
    economy = growth.Economy(transfer_weights=france.attrs["transfer_weights"])
    np.testing.assert_allclose(
        growth.transition(economy, read.growth_paths(PATHS)).wage_tax, france.wage_tax, atol=1e-4
    )


def test_paths_in_other_layouts():
    expected = read.growth_paths(PATHS)
    long = PATHS.melt("year")
    with_ages = long.assign(
        age=long.variable.str.extract(r" (\d+)")[0], variable=long.variable.str.split().str[0]
    )
    for table in (PATHS.set_index("year").T, long, with_ages, expected.to_dataframe()):
        xr.testing.assert_identical(read.growth_paths(io.StringIO(table.to_csv())), expected)


def test_doubtful_paths():
    in_percent = PATHS.assign(capital_tax=100 * PATHS.capital_tax)
    with pytest.raises(InputError, match=r"row 2, column 10.*percent=\['capital_tax'\]"):
        read.growth_paths(in_percent)
    np.testing.assert_allclose(
        read.growth_paths(in_percent, percent=["capital_tax"]).capital_tax, PATHS.capital_tax
    )
    for table, message in [
        (PATHS.drop(columns="pension"), "no series 'pension'"),
        (PATHS.drop(columns="survival_rate 45"), "needed at ages"),
        (PATHS.drop(index=5), "year 1940 is missing"),
        (PATHS.replace({"year": {1900: 1905}}), "a decade apart"),
    ]:
        with pytest.raises(InputError, match=message):
            read.growth_paths(table)
