"""Layouts that agencies publish, with invented figures. Each was once misread or refused."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from toolkit import InputError, read

ROWS = "0-4,1\n5-9,2\n10+,3\n"


def file(text):
    return io.StringIO(text)


@pytest.mark.parametrize(
    "text",
    [
        f"Age,Population\n{ROWS}Note: figures in thousands.",
        f"Population x 1000\nAge,Population\n{ROWS}",
        f"Population (000s)\nAge,Population\n{ROWS}",
        "Age,Unit,Value\n0-4,Thousands,1\n5-9,Thousands,2\n10+,Thousands,3",
        "Age,Number,Percent\n.Under 5 years,1000,17\n.5 to 9 years,2000,33\n.10+,3000,50\nMedian age,9,",
        "Age,Population\n0-4,1000²\n5-9¹,2000*\n10+ (a),3000 [1]",
        'age,pop\n"[0, 5)",1000\n"[5, 10)",2000\nY_GE10,3000',
        "Age,Population\n0-4,1000\n5-9,2000\n10+,3000\nNote: incomes are in thousands of euros.",
        "From,0-4,to,10+\nAge,Population\n0-4,1000\n5-9,2000\n10+,3000",
    ],
)
def test_units_and_footnote_marks(text):
    people = read.population(file(text))
    assert people.to_series().to_dict() == {0: 1000, 5: 2000, 10: 3000}


def test_the_uns_long_files_count_in_thousands():
    text = "LocID,Time,AgeGrp,PopMale,PopFemale,PopTotal\n250,2020,0-4,1.5,2,3.5\n250,2020,5+,3,4,7"
    assert read.population(file(text)).values.tolist() == [[[1500, 2000], [3000, 4000]]]


@pytest.mark.parametrize(
    "text",
    [
        ",2020,,2030,\nAge,Male,Female,Male,Female\n0,1,2,5,6\n1,3,4,7,8",
        "year,2020,2020,2030,2030\nsex,male,female,male,female\nage,,,,\n0,1,2,5,6\n1,3,4,7,8",
        "Year,Age,Male,Female\n2020,0,1,2\n,1,3,4\n2030,0,5,6\n,1,7,8",
        "Utopia, Population size\n\n Year Age Female Male Total\n 2020 0 2 1 3\n 2020 1+ 4 3 7\n"
        " 2030- 0 9 9 18\n 2030- 1+ 9 9 18\n 2030+ 0 6 5 11\n 2030+ 1+ 8 7 15",
    ],
    ids=["two header rows", "pandas", "merged cells", "a change of borders"],
)
def test_years_and_sexes_that_span_cells(text):
    people = read.population(file(text))
    assert people.year.values.tolist() == [2020, 2030]
    assert people.values.tolist() == [[[1, 2], [3, 4]], [[5, 6], [7, 8]]]


def test_a_label_that_cannot_be_read_does_not_drop_its_column():
    text = "Year,0-4,5-9,10 et plus\n2020,1,2,3\n2030,4,5,6"
    with pytest.raises(InputError, match="row 1, column 4.*columns="):
        read.population(file(text))
    people = read.population(file(text), columns={"10 et plus": "10+"})
    assert people.values.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert read.population(file(text), columns={"10 et plus": "notes"}).age.size == 2
    long = read.population(file("Age,Pop\nunter 1,7\n1,8"), columns={"unter 1": "0"})
    assert long.values.tolist() == [7, 8]


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Year,Infants,1-4,5-9,10+\n2020,1,2,3,4", 2),
        ("Year,0-4,5-9,Oldest\n2020,2,3,4", 4),
        ("Age,2020,2030,2O40\n0,1,2,3\n1,1,2,3", 4),
        ("Age,Male,Femmes,Total\n0,1,2,3\n1,1,2,3", 3),
    ],
)
def test_stray_labels_are_refused(text, column):
    with pytest.raises(InputError, match=f"row 1, column {column}.*columns="):
        read.population(file(text))


def test_a_country_named_once_keeps_its_rows():
    text = "Country,Age,Pop\nFrance,0,1\n,1,2\nSpain,0,3\n,1,4"
    assert read.population(file(text), country="France").values.tolist() == [1, 2]


def test_fertility_is_not_a_population():
    with pytest.raises(InputError, match="title says 'per 1,000'"):
        read.population(file('"Births per 1,000 women"\nYear,15-19,20-24,25-29\n2020,1,2,3'))


def test_a_series_is_a_table():
    people = pd.Series([7, 8], pd.Index([0, 1], name="age"))
    assert read.population(people).values.tolist() == [7, 8]


@pytest.mark.parametrize(
    "text",
    [
        "Age (years),male qx,female qx\n0–1,.1,.3\n1–2,.2,.3\n2 and over,1,1",
        "Males,,,Females,\nage,qx,,age,qx\n0,.1,,0,.3\n1,.2,,1,.3\n2,.5,,2,.5",
        "Exact age,Male,,Female,\n,Death probability,Life expectancy,Death probability,Life expectancy\n"
        "0,.1,70,.3,75\n1,.2,69,.3,74\n2,.5,68,.5,73",
        "age,male px,female px\n0,.9,.7\n1,.8,.7\n2,.5,.5",
    ],
    ids=["CDC", "ONS", "Social Security's web page", "px"],
)
def test_life_tables(text):
    np.testing.assert_allclose(read.life_table(file(text)), [[1, 1], [0.9, 0.7], [0.72, 0.49]])


def test_death_rates_end_where_nobody_is_left():
    text = "Utopia, Death rates\n\n Year Age Total\n 2000 107 1.5\n 2000 108 .\n 2000 109 .\n 2000 110+ ."
    np.testing.assert_allclose(read.life_table(file(text)), [[1, np.exp(-1.5), 0, 0]])


@pytest.mark.parametrize(
    ("text", "option", "last"),
    [
        ('"Deaths per 1,000"\nage,qx\n0,0.9\n1,0.3', {"per": 1000}, 0.9991),
        ("age,qx\n60,0.1\n65,0.2", {"measure": "qx"}, 0.9),
        ("age,survival\n0,0.8\n1,0.4", {"measure": "lx"}, 0.5),
    ],
)
def test_a_doubtful_life_table_names_the_option_that_settles_it(text, option, last):
    with pytest.raises(InputError, match=f"row .*column 2.*{next(iter(option))}="):
        read.life_table(file(text))
    assert read.life_table(file(text), **option)[-1] == pytest.approx(last)


@pytest.mark.parametrize(
    "text",
    [
        "Item,0-19,20-64,65+,Total\n1. Tax,1,2,3,10\n2. Transfer,4,5,6,20",
        "Age,Tax,Transfer,Total\n0-19,1,4,5\n20-64,2,5,7\n65+,3,6,9\nTotal (billions),10,20,30",
    ],
)
def test_numbered_items_and_sums_of_items(text):
    budget = read.age_profiles(file(text))
    assert budget.profile.values.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert budget.total.values.tolist() == [10, 20]


def test_one_month_is_not_a_quarter():
    text = "date,tax\n" + "".join(f"1980-{month:02}-01,1\n" for month in range(1, 8))
    taxes = read.fiscal_series(file(text), duplicates="sum").tax
    assert taxes.to_series().to_dict() == {"1980Q1": 3, "1980Q2": 3}
    with pytest.raises(InputError, match="1980Q2 is missing"):
        read.fiscal_series(file(text.replace("-05-", "-08-") + "1980-09-01,1"), duplicates="sum")


@pytest.mark.parametrize(
    "text",
    [
        "Year,Quarter,GDP\n1980,III,1\n,IV,2\n1981,I,3",
        "Quarter,GDP\n1980Q3,1\n1980Q4,2 (r)\n1981Q1 (p),3",
    ],
)
def test_quarters_as_yearbooks_print_them(text):
    gdp = read.fiscal_series(file(text)).gdp
    assert gdp.to_series().to_dict() == {"1980Q3": 1, "1980Q4": 2, "1981Q1": 3}


@pytest.mark.parametrize(
    "place",
    ['Age,"Population ({})"', '"Residents ({})"\nAge,Population', '"Unit: {}"\nAge,Population'],
)
@pytest.mark.parametrize(
    ("unit", "persons"),
    [
        ("hundreds", 100),
        ("'000", 1000),
        ("x1000", 1000),
        ("thousand persons", 1000),
        ("10,000 persons", 10_000),
        ("10000 persons", 10_000),
        ("10⁴ persons", 10_000),
        ("tens of thousands", 10_000),
        ("100 thousand", 100_000),
        ("1,000,000", 1_000_000),
        ("2000 census", 1),
    ],
)
def test_any_power_of_ten_is_a_unit(place, unit, persons):
    people = read.population(file(place.format(unit) + "\n0,1\n1,2\n"))
    assert people.values.tolist() == [persons, 2 * persons]


@pytest.mark.parametrize(
    "note", ["Incomes (thousands of euros)", "A survey in 10,000 households", "GDP is in billions"]
)
def test_a_multiple_of_something_else_is_no_unit(note):
    assert read.population(file(f'Age,Population\n0,1\n"Note: {note}"')).item() == 1


@pytest.mark.parametrize(("unit", "per"), [("100 thousand", 1e5), ("million", 1e6), ("mille", 1e3)])
def test_rates_per_any_power_of_ten(unit, per):
    alive = read.life_table(file(f"Age,qx (per {unit})\n0,50\n1,20\n"))
    assert alive[1] == pytest.approx(1 - 50 / per, abs=1e-12)


@pytest.mark.parametrize(("unit", "factor"), [("100 million yen", 0.1), ("trillion yen", 1000.0)])
def test_the_suggested_scale_is_the_ratio_of_the_units(unit, factor):
    with pytest.raises(InputError, match=f"'debt': {factor}}}"):
        read.fiscal_series(file(f"Quarter,GDP (billion yen),Debt ({unit})\n1980Q1,1,2\n"))


@pytest.mark.parametrize(
    ("stored", "number_format", "header"),
    [
        (0.005, "0.0%_)", "qx (%)"),
        (0.005, r"0.0%;\(0.0%\)", "qx (%)"),
        (0.5, r"0.0\%", "qx"),
        (0.5, '0.0" %"', "qx"),
        (0.5, "0.0_%", "qx (%)"),
    ],
)
def test_a_workbook_s_percentages_are_read_as_shown(stored, number_format, header, tmp_path):
    book = openpyxl.Workbook()
    for row in [("age", header), (60, stored), (61, stored)]:
        book.active.append(row)
    book.active["B2"].number_format = book.active["B3"].number_format = number_format
    book.save(tmp_path / "table.xlsx")
    assert read.life_table(tmp_path / "table.xlsx")[1] == pytest.approx(0.995)


def test_every_reader_can_choose_a_country():
    panel = "Country,Quarter,GDP,Country risk\nPeru,1980Q1,1,3\nChile,1980Q1,2,4\n"
    chile = read.fiscal_series(file(panel), country="Chile")
    assert {name: series.item() for name, series in chile.items()} == {"gdp": 2, "country_risk": 4}


def test_an_allocation_is_an_item_and_a_year_is_not():
    text = "Year,Age,Tax,Family allocation\n2020,0,1,2\n2020,1,1,2\n2020,Total,5,7\n"
    assert read.age_profiles(file(text)).total.to_series().to_dict() == {
        "family_allocation": 7,
        "tax": 5,
    }


def test_one_sex_s_total_does_not_pass_for_both():
    text = "Age,Sex,Tax\n0,male,1\n0,female,1\nTotal,male,5\nTotal,female,\n"
    with pytest.raises(InputError, match="row 3.*none for female"):
        read.age_profiles(file(text))


def test_where_tells_a_number_from_its_negative():
    text = "Age,Shift,Population\n0,-1,10\n0,1,20\n"
    assert [read.population(file(text), where={"Shift": s}).item() for s in (-1, 1)] == [10, 20]


def test_a_blank_counted_as_zero_leaves_the_rest_of_a_sum():
    people = read.population(
        file("Age,Population\n0,1\n1,2\n1,\n"), duplicates="sum", missing="zero"
    )
    assert people.values.tolist() == [1, 2]


def test_the_dates_are_not_a_series():
    with pytest.raises(InputError, match="leave out 'quarter'"):
        read.fiscal_series(file("Date,GDP\n1980Q1,1\n"), {"quarter": "GDP"})


@pytest.mark.parametrize("error", ["#REF!", "#DIV/0!", "#N/A", "#NAME?", "#####"])
def test_a_spreadsheet_error_among_the_labels_is_no_comment(error):
    with pytest.raises(InputError, match="row 2, column 1.*is not an age"):
        read.life_table(file(f"Age,qx\n{error},0.1\n1,0.2\n2,0.3\n"))
    assert read.life_table(file("Age,qx\n#0,0.1\n1,0.2\n2,0.3\n")).values.tolist() == [1, 0.8]
