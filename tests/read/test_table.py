"""The forms that a file can take, tried on the population reader."""

import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from toolkit import InputError, read
from toolkit.read import sources

CLEAN = """\
age,male,female
0,1200.5,1100
5,1250000,980.25
10,900,950
15,30,45
"""
LONG = """\
Sex,Age group,Population
F,15+,45
M,5-9,1250000
M,0-4,1200.5
F,0-4,1100
F,10 to 14,950
Total,0-4,2300.5
M,15 years and over,30
F,5–9,980.25
M,10-14,900
M,All ages,1252130.5
"""
EXPECTED = [[1200.5, 1100], [1250000, 980.25], [900, 950], [30, 45]]
SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "Windows code page": ("Population, Côte d'Ivoire\n" + LONG).encode("cp1252"),
    "Cyrillic title": ("Численность населения по возрасту и полу\n" + CLEAN).encode("cp1251"),
    "line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "thousands, English": CLEAN.replace("1200.5", '"1,200.5"')
    .replace("1250000", '"1,250,000"')
    .replace("1100", '"1,100"'),
    "thousands, German": "age;male;female\n0;1.200,5;1.100\n5;1.250.000;980,25\n10;900;950\n15;30;45",
    "thousands, spaces": CLEAN.replace("1250000", "1\u00a0250\u202f000").replace("1100", "1 100"),
    "thousands, Indian": CLEAN.replace("1250000", '"12,50,000"'),
    "titles": "Population, age, 2020\nsep=,\n\n" + CLEAN,
    "footnotes": CLEAN + "\n1. Provisional\nSource: census, 2020\n* see the note,,\n",
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "header case and spaces": CLEAN.replace("age,male,female", " AGE , Males ,WOMEN"),
    "a row of units": "age,male,female\nyears,thousands,thousands\n"
    "0,1.2005,1.1\n5,1250,0.98025\n10,.9,.95\n15,.03,.045",
    "scientific": CLEAN.replace("\n15,", "\n1.5E+01,").replace("1250000", "1.25E+06"),
    "abridged": CLEAN.replace("0,1200.5,1100", "Under 1,200.5,100\n1-4,1000,1000"),
    "long, in any order": LONG,
    "ages across": "sex,0-4,5-9,10-14,15+,Total\nmen,1200.5,1250000,900,30,0\nwomen,1100,980.25,950,45,0",
    "aligned text": "Nowhere, Population size\tLast modified: 1 Jan 2020\n\n"
    + CLEAN.replace(",", "    "),
}


def opened(content):
    return io.BytesIO(content) if isinstance(content, bytes) else io.StringIO(content)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return io.BytesIO(stream.getvalue())


def assert_expected(people):
    assert people.age.values.tolist() == [0, 5, 10, 15]
    assert people.sex.values.tolist() == ["male", "female"]
    np.testing.assert_allclose(people, EXPECTED, rtol=1e-14)


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_same_people(form):
    assert_expected(read.population(opened(SAME[form])))


def test_paths_frames_and_workbooks(tmp_path):
    (path := tmp_path / "people.txt").write_text(CLEAN)
    frame = pd.read_csv(path)
    rows = [["Title"], [], list(frame.columns), *frame.to_numpy().tolist(), ["Source: us"]]
    indexed = frame.set_index("age")
    for source in (
        path,
        str(path),
        frame,
        frame.sample(frac=1, random_state=1),
        indexed,
        indexed.rename_axis(None),
        indexed.T.rename_axis("sex"),
        workbook(notes=[["About this file"]], data=rows),
    ):
        assert_expected(read.population(source))


def test_years_across_and_one_country_of_several():
    text = "Country,Age,2000,2010,2020\nPeru,0,1,2,3\nPeru,1,4,5,6\nChile,0,7,8,9\nChile,1,1,1,1"
    assert read.population(opened(text), country="peru").sel(year=2010).values.tolist() == [2, 5]


@pytest.mark.parametrize(
    ("text", "message", "options", "expected"),
    [
        (
            'age,pop\n0,987\n1,"1,234"',
            r"row 3, column 2 \('pop'\).*1234 or 1.234.*decimal=",
            {"decimal": "."},
            [987, 1234],
        ),
        ("age;pop\n0;987\n1;1.234", "row 3, column 2.*decimal=", {"decimal": ","}, [987, 1234]),
        (
            "age,pop\n0,1\n1,2\n1,3",
            "row 4, column 2.*also at row 3.*duplicates=",
            {"duplicates": "sum"},
            [1, 5],
        ),
        (
            "age,pop\n0,1\n1,2\n3,4\n4,5",
            "row 4, column 1.*age 2 is missing.*missing=",
            {"missing": "interpolate"},
            [1, 2, 3, 4, 5],
        ),
        (
            "age,pop\n0-4,1\n10-14,3\n15+,4",
            "row 3, column 1.*age 5 is missing",
            {"missing": "zero"},
            [1, 0, 3, 4],
        ),
        (
            "age,pop\n0,1\n1,\n2,3",
            "row 3, column 2.*no figure for age 1",
            {"missing": "interpolate"},
            [1, 2, 3],
        ),
        ("age,pop\n0,1\n1,2\n2,n/a", "row 4, column 2", {"ages": (0, 1)}, [1, 2]),
        (
            "Alter,Anzahl\n0,1\n1,2",
            "columns=",
            {"columns": {"Alter": "age", "Anzahl": "pop"}},
            [1, 2],
        ),
        ("variant,age,pop\nlow,0,1\nhigh,0,2", "where=", {"where": {"Variant": "High"}}, [2]),
        (
            "country,age,pop\nPeru,0,1\nChile,1,2",
            "row 3, column 1.*country=",
            {"country": "Chile"},
            [2],
        ),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_option_that_settles_it(
    text, message, options, expected, tmp_path
):
    (path := tmp_path / "mine.csv").write_text(text)
    with pytest.raises(InputError, match=f"mine.csv.*{message}"):
        read.population(path)
    assert read.population(path, **options).values.tolist() == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("age,pop\n0,1,234\n1,987", "row 2, column 3.*more figures than the header"),
        ("age;pop\n0;1.5\n1;2,5", "row 3, column 2.*decimal mark is '.'"),
        ("age,pop\n0,1\n05-Sep,2\n10-14,3", "row 3, column 1.*into a date"),
        ("age,pop\n0,1\n1,2\nthe oldest of all,3", "row 4, column 1.*not an age"),
        ("age,pop\n0,1\n,2", "row 3, column 1.*not an age"),
        ("age,pop\n0-4,1\n5-9,2\n5+,3", "overlaps"),
        ("age,pop\n0,1\n1,-2", "row 3.*not a number of people"),
        ("age,pop (%)\n0,40\n1,60", "not a number of people"),
        ("age,pop\n0,1\n1,12x", "'12x' is not a number"),
        ("age,pop\n0,1\n1,inf", "'inf' is not a number"),
        ("age,pop\n0,1\n1,1e999", "not a number"),
        ("age,sex,pop\n0,other,1", "row 2, column 2.*male, female or total"),
        ('age,pop\n0,"1\n1,2', "quote left open"),
        ("age,pop\n", "found no table"),
        ("", "found no table"),
        (b"\xd0\xcf\x11\xe0 an old xls", "not CSV, TSV or xlsx"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
    ],
)
def test_what_is_wrong_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        read.population(opened(content))


def test_bad_sources_and_options(tmp_path):
    for source, options, message in [
        (tmp_path / "absent.csv", {}, "No such file"),
        (tmp_path, {}, "Cannot read"),
        ([1, 2], {}, "a path, an open file or a DataFrame"),
        (opened(CLEAN), {"decimel": ","}, "Did you mean 'decimal'"),
        (opened(CLEAN), {"missing": "guess"}, "'interpolate', 'zero'"),
        (opened(CLEAN.encode()), {"encoding": "klingon"}, "encoding="),
    ]:
        with pytest.raises(InputError, match=message):
            read.population(source, **options)


def test_a_workbook_with_two_tables_needs_a_sheet():
    sheets = {"old": [["age", "pop"], [0, 1]], "new": [["age", "pop"], [0, 2]]}
    with pytest.raises(InputError, match="sheet="):
        read.population(workbook(**sheets))
    assert read.population(workbook(**sheets), sheet="new").item() == 2


def test_limits_on_size(tmp_path):
    with (huge := tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(sources.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        read.population(huge)

    with (
        zipfile.ZipFile(
            packed := tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        for _ in range(26):
            member.write(bytes(10**7))
    with pytest.raises(InputError, match="unzip to 260 MB"):
        read.population(packed)

    book = openpyxl.Workbook()
    book.active.append(["age", "pop"])
    book.active.append([0, 1])
    book.active["XFD1000000"] = 1
    book.save(sparse := tmp_path / "sparse.xlsx")
    for source in (sparse, opened(CLEAN + "," * 5000 + "\n" * 5000)):
        with pytest.raises(InputError, match="5,000,000 cells"):
            read.population(source)


@given(
    st.lists(st.integers(0, 10**11), min_size=3, max_size=12),
    st.sampled_from(
        [(";", ",", "."), (";", ",", " "), ("\t", ".", ","), (",", ".", ""), ("|", ".", "'")]
    ),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.randoms(),
)
def test_any_counts_in_any_dialect(cents, dialect, encoding, random):
    separator, decimal, thousands = dialect
    spell = str.maketrans({".": decimal, ",": thousands})
    rows = [f"{age}{separator}" + f"{c / 100:,.2f}".translate(spell) for age, c in enumerate(cents)]
    random.shuffle(rows)
    people = read.population(
        opened("\r\n".join([f"Âge{separator}Persons", *rows]).encode(encoding))
    )
    xr.testing.assert_equal(people, xr.DataArray(np.array(cents) / 100, {"age": range(len(cents))}))
