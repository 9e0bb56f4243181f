import csv
import os
import shutil
import subprocess

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr

from toolkit import InputError, accounts, demography, growth, load, pensions, save, storage, sweep

STATE = pensions.steady_state(pensions.Economy(contribution_rate=None))
AWKWARD = xr.Dataset(
    {
        "x y": (
            ("label", "rate"),
            [[np.nan, -0.0], [np.inf, 1e-310]],
            {"units": "years since 2013", "scale_factor": 2},
        ),
        "count": ("label", np.array([2**62, -1])),
        "small": ("label", np.float32([0.1, 2])),
        "flag": ("label", [True, False]),
        "text": ((), "=1+1"),
        "none": ("empty", np.zeros(0)),
    },
    {
        "label": ["=cmd()", "Côte_& 50%"],
        "rate": np.array([None, 0.01]),
        "day": np.datetime64("2020-02-29", "ns"),
        "year": 2020,
    },
    {
        "a": None,
        "b": True,
        "c": (1, 2.5),
        "d": {"k": [1, (2,)], 3: ""},
        "e": np.float32(2),
        "f": "",
        "g": 10**30,
        "odd name": 1,
        "NAME": "reserved by HDF5",
        "_Unsigned": "true",
    },
)


@pytest.mark.parametrize(
    "result",
    [
        STATE,
        AWKWARD,
        demography.survival("Chile"),
        demography.survival("Chile").age,
        xr.DataArray([1.0, 2.0]),
        sweep(
            pensions.steady_state,
            pensions.Economy(),
            income_tax=[0.2, 0.44],
            contribution_rate=[None, 0.01],
        ),
    ],
)
def test_round_trip_is_exact_and_plain_xarray_opens_it(result, tmp_path, assert_same):
    save(result, tmp_path / "result.nc")
    assert_same(load(tmp_path / "result.nc"), result)
    with xr.open_dataset(tmp_path / "result.nc") as plain:
        assert plain.load().attrs["format_version"] == 1 and plain.attrs["toolkit_version"]


def test_other_programs_see_units_and_parameters(tmp_path):
    save(STATE, tmp_path / "state.nc")
    plain = xr.load_dataset(tmp_path / "state.nc")
    assert plain.capital == STATE.capital and plain.capital.attrs["units"] == "goods per head"
    assert plain.attrs["birth_rate"] == 0.02 and plain.attrs["contribution_rate"] == "None"


@pytest.mark.parametrize("suffix", storage.WRITERS)
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_whole(suffix, failure, tmp_path, monkeypatch):
    save(STATE, path := tmp_path / f"state{suffix}")
    before = path.read_bytes()

    def fail_halfway(result, draft):
        draft.write_bytes(before[:100])
        raise failure

    monkeypatch.setitem(storage.WRITERS, suffix, fail_halfway)
    with pytest.raises((KeyboardInterrupt, InputError)):
        save(STATE, path)
    assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]


def test_a_loaded_result_can_be_saved_over_its_own_file(tmp_path):
    save(STATE, path := tmp_path / "state.nc")
    path.chmod(0o640)
    save(load(path).assign(extra=1.0), path)
    assert load(path).extra == 1 and path.stat().st_mode & 0o777 == 0o640


def test_what_cannot_be_saved(tmp_path):
    for result, name, message in [
        (STATE, "state.pkl", ".nc, .csv, .xlsx, .tex"),
        (STATE, "absent/state.nc", "no folder"),
        (0.5, "share.nc", r"Cannot save a float.*xr.DataArray\(0.5"),
        (xr.DataArray([1.0], dims="a/b"), "array.nc", "without a slash"),
        (STATE.assign_coords({"my label": 1}), "state.nc", "no spaces"),
        (AWKWARD["x y"].stack(both=["label", "rate"]), "stacked.nc", "unstack"),
        (pd.DataFrame(np.zeros((1, 20_000))), "wide.xlsx", "more than a sheet"),
        (STATE.assign_attrs(economy=pensions.Economy()), "state.nc", "not a Economy"),
        (pensions.Economy(), "state.nc", "Cannot save a Economy"),
        (xr.DataArray(np.zeros(2_000_000)), "long.xlsx", "more than a sheet"),
    ]:
        with pytest.raises(InputError, match=message):
            save(result, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_what_cannot_be_loaded(tmp_path):
    save(STATE, path := tmp_path / "state.nc")
    (tmp_path / "cut.nc").write_bytes(path.read_bytes()[:2000])
    STATE.drop_attrs().to_netcdf(tmp_path / "foreign.nc")
    xr.load_dataset(path).drop_vars("debt").to_netcdf(tmp_path / "edited.nc")
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 2
    for name, message in {
        "cut": "not a whole",
        "foreign": "not written by",
        "edited": "has been changed",
        "state": "format 2.*upgrade",
        "absent": "no file",
    }.items():
        with pytest.raises(InputError, match=message):
            load(tmp_path / f"{name}.nc")


def test_csv_keeps_every_digit(tmp_path):
    grid = sweep(
        pensions.steady_state, pensions.Economy(), income_tax=[0.2, 0.44], birth_rate=[0.02, 0.03]
    )
    save(grid, tmp_path / "grid.csv")
    table = pd.read_csv(tmp_path / "grid.csv", index_col=[0, 1])
    np.testing.assert_array_equal(table.welfare.to_xarray(), grid.welfare)


def test_a_label_that_looks_like_a_formula_stays_text(tmp_path):
    save(AWKWARD, tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert {row["label"] for row in rows} == {"'=cmd()", "Côte_& 50%", ""}
    assert [row["value"] for row in rows if row["variable"] in ("count", "text")] == [
        str(2**62),
        "-1",
        "'=1+1",
    ]

    save(AWKWARD, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.value for cell in cells} >= {"=cmd()", "=1+1", "inf", "years since 2013"}
    assert not any(cell.data_type == "f" for cell in cells)


def test_latex_is_escaped(tmp_path):
    table = pd.DataFrame(
        {"gap_%": [-0.123456, np.nan], "note": [r"\input{x} & $5", "η < 3"]}, index=["[a]", "#2"]
    )
    save(table.rename_axis("row^"), tmp_path / "table.tex")
    assert (tmp_path / "table.tex").read_text(encoding="utf-8").splitlines() == [
        r"\begin{tabular}{lrl}",
        r"\hline",
        r"row\textasciicircum{} & gap\_\% & note \\",
        r"\hline",
        r"{[}a] & $-$0.1235 & \textbackslash{}input\{x\} \& \$5 \\",
        r"\#2 &  & $\eta$ \textless{} 3 \\",
        r"\hline",
        r"\end{tabular}",
    ]


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (path := tmp_path / "state.csv").write_text("final")
    monkeypatch.setattr(os, "access", lambda place, _: place != path)  # root may write anywhere
    with pytest.raises(InputError, match="read-only"):
        save(STATE, path)
    assert path.read_text() == "final"


@pytest.mark.parametrize(
    ("result", "lines"),
    [
        (pd.DataFrame({"gdp": [1, 2]}), ["gdp", "1", "2"]),
        (pd.DataFrame({"gdp": [1, 2]}, [2020, 2030]), ["index,gdp", "2020,1", "2030,2"]),
        (pd.Series({"US": 1}).rename_axis("region"), ["region,value", "US,1"]),
        (pd.DataFrame({2020: [1], 2030: [2]}).to_xarray(), ["index,2020,2030", "0,1,2"]),
        (
            xr.Dataset({"gdp": ("year", [1.5]), "draws": 3}, {"year": [2020]}),
            ["variable,year,value,units", "gdp,2020,1.5,", "draws,,3,"],
        ),
    ],
)
def test_tables_keep_their_labels(result, lines, tmp_path):
    save(result, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text(encoding="utf-8-sig").splitlines() == lines


def test_what_excel_has_no_type_for_is_text(tmp_path):
    noon = pd.Timestamp("2020-01-01 12:00", tz="UTC")
    result = xr.Dataset({"x": 1.5}, attrs={"at": noon, "pair": np.arange(2), "rate": None, "n": 2})
    save(result, tmp_path / "a.xlsx")
    rows = dict(openpyxl.load_workbook(tmp_path / "a.xlsx")["parameters"].values)
    assert [rows[name] for name in result.attrs] == [
        "2020-01-01 12:00:00+00:00",
        "[0 1]",
        "None",
        2,
    ]


def test_latex_sets_numbers_and_symbols_as_mathematics(tmp_path):
    values = {"ϱ": -3, "Ḡ": 1.5e-7, "x₁": -np.inf, "β̂": 9999.7, "Côte": -0.0, "τ^w": 1}
    save(xr.Dataset(values), tmp_path / "table.tex")
    lines = (tmp_path / "table.tex").read_text(encoding="utf-8").splitlines()
    assert [lines[0], *lines[4:-2]] == [
        r"\begin{tabular}{lrl}",
        r"$\varrho$ & $-$3 &  \\",
        r"$\bar{G}$ & $1.5\times10^{-7}$ &  \\",
        r"x\textsubscript{1} & $-$$\infty$ &  \\",
        r"$\hat{\beta}$ & 10000 &  \\",
        r"Côte & 0 &  \\",
        r"$\tau$\textsuperscript{w} & 1 &  \\",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_with_no_package(tmp_path):
    greek = [chr(code) for code in [*range(0x391, 0x3AA), *range(0x3B1, 0x3CA)] if code != 0x3A2]
    labels = [*map(chr, range(33, 127)), *greek, "Japan+", "Türkiye", "ϱ Ḡ β̂ x₁² ≈ ∞", "a\r\n\r\nb"]
    results = [STATE, AWKWARD, pd.Series(1e-9, labels), xr.Dataset()]
    results += [
        pensions.Economy().table(),
        growth.Economy().table(),
        accounts.us_1989().population[0],
    ]
    for number, result in enumerate(results):
        save(result, tmp_path / f"{number}.tex")
    inputs = "".join(rf"\input{{{number}}}\par" for number in range(len(results)))
    (tmp_path / "page.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{inputs}\end{{document}}"
    )
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "page"], cwd=tmp_path, capture_output=True
    )
    assert run.returncode == 0, run.stdout.decode(errors="replace")


def test_an_unnamed_array_over_a_coordinate_called_value_is_asked_for_a_name(tmp_path):
    with pytest.raises(InputError, match="needs a name"):
        save(xr.DataArray([1.0, 2.0], coords={"value": [3, 4]}), tmp_path / "array.nc")
