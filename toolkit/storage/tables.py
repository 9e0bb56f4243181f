"""Results as tables for other programs: CSV, Excel and LaTeX."""

import math
import re
import unicodedata
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from toolkit.errors import InputError
from toolkit.results import as_dataset

Result: TypeAlias = xr.Dataset | xr.DataArray | pd.DataFrame
EXCEL_ROWS = 1_048_575
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # At the start of a row these two would be read as options of the line break before it.
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
    "−": "$-$",
    "≥": r"$\ge$",
    "≤": r"$\le$",
    "→": r"$\to$",
}
for _letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ":
    _name = unicodedata.name(_letter).split()[-1].lower().replace("lamda", "lambda")
    LATEX[_letter] = f"$\\{_name.capitalize() if _letter.isupper() else _name}$"


def write_csv(result: Result, path: Path) -> None:
    """One table. Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def as_text(cell: Any) -> Any:
        return (
            f"'{cell}"
            if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS)
            else cell
        )

    table = _one_table(result).rename(columns=as_text)
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            table.isetitem(position, table.iloc[:, position].astype(object).map(as_text))
    table.to_csv(path, index=False, encoding="utf-8-sig")  # Excel needs the mark to see UTF-8


def write_xlsx(result: Result, path: Path) -> None:
    """A sheet for each set of dimensions, then one of units and one of parameters."""
    import openpyxl  # slow to import, and seldom needed
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    def cell(sheet: Any, value: Any) -> Any:
        if value is None or value is pd.NA or value != value:
            return None
        if isinstance(value, int | float | np.number | np.bool_ | pd.Timestamp) and value not in (
            math.inf,
            -math.inf,
        ):
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", str(value)))
        text.data_type = "s"  # or a leading = would make it a formula
        return text

    sheets = _sheets(result)
    for title, table in sheets:
        if len(table) > EXCEL_ROWS:
            raise InputError(
                f"The table {title!r} has {len(table):,} rows, more than a sheet can hold. "
                "Select part of the result, or save it as .csv or .nc."
            )
    workbook = openpyxl.Workbook(write_only=True)
    for title, table in sheets:
        sheet = workbook.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", title)[:29])
        for row in [table.columns, *table.itertuples(index=False)]:
            sheet.append([cell(sheet, value) for value in row])
    workbook.save(path)


def write_latex(result: Result, path: Path) -> None:
    r"""A `tabular` to \input, with four significant digits. It needs no LaTeX package."""

    def cell(value: Any) -> str:
        if isinstance(value, float | np.floating):
            digits = f"{value:.0f}" if 1e4 <= abs(float(value)) < 1e15 else f"{value:.4g}"
            return "" if math.isnan(value) else re.sub("^-", "$-$", digits)
        return "" if value is None else "".join(LATEX.get(c, c) for c in str(value))

    table = _one_table(result)
    head, *body = (
        " & ".join(map(cell, row)) + r" \\"
        for row in [table.columns, *table.itertuples(index=False)]
    )
    columns = "".join("r" if dtype.kind in "fiu" else "l" for dtype in table.dtypes)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *body, r"\hline"]
    path.write_text("\n".join([*lines, r"\end{tabular}", ""]), encoding="utf-8")


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    """`frame` with its row labels as ordinary columns, unless they only count the rows."""
    counts = frame.index.names == [None] and frame.index.dtype.kind == "i"
    flat = frame.reset_index(drop=counts, allow_duplicates=True)
    flat.columns = [
        " ".join(map(str, c)).strip() if isinstance(c, tuple) else c for c in flat.columns
    ]
    return flat


def _by_dimensions(data: xr.Dataset) -> dict[tuple[str, ...], pd.DataFrame]:
    """A table for each set of dimensions, so that no variable is repeated along another's."""
    groups: dict[tuple[str, ...], list[str]] = {}
    for name, variable in data.data_vars.items():
        dims = tuple(map(str, variable.dims))
        groups.setdefault(next((g for g in groups if set(g) == set(dims)), dims), []).append(
            str(name)
        )
    return {
        dims: data[names].to_dataframe(dims).reset_index()
        if dims
        else pd.DataFrame([{name: v.values[()] for name, v in data[names].variables.items()}])
        for dims, names in groups.items()
    }


def _one_table(result: Result) -> pd.DataFrame:
    """A column for each variable if all share their dimensions, and otherwise a row for each value."""
    if isinstance(result, pd.DataFrame):
        return _flat(result)
    data = as_dataset(result)
    tables = list(_by_dimensions(data).values())
    if len(tables) <= 1:
        return tables[0] if tables else pd.DataFrame()
    rows = []
    for table in tables:
        labels = table.drop(columns=list(data.data_vars), errors="ignore").astype(object)
        for name in table.columns.intersection(list(data.data_vars)):
            about = {
                "variable": name,
                "value": table[name].astype(object),
                "units": data[name].attrs.get("units", ""),
            }
            rows.append(
                pd.concat(
                    [labels.rename(columns={k: f"{k}_label" for k in about}), pd.DataFrame(about)],
                    axis=1,
                )
            )
    long = pd.concat(rows, ignore_index=True)
    return long[["variable", *long.columns.drop(["variable", "value", "units"]), "value", "units"]]


def _sheets(result: Result) -> list[tuple[str, pd.DataFrame]]:
    if isinstance(result, pd.DataFrame):
        return [("table", _flat(result))]
    data = as_dataset(result)
    about = [(n, v.attrs.get("long_name"), v.attrs.get("units")) for n, v in data.variables.items()]
    settings = [*result.attrs.items(), ("toolkit_version", version("olg-toolkit"))]
    return [
        *(
            ("by " + ", ".join(dims) if dims else "values", t)
            for dims, t in _by_dimensions(data).items()
        ),
        ("units", pd.DataFrame(about, columns=["variable", "meaning", "units"])),
        (
            "parameters",
            pd.DataFrame(
                [
                    (k, str(v) if np.ndim(np.array(v, dtype=object)) or v is None else v)
                    for k, v in settings
                ],
                columns=["name", "value"],
            ),
        ),
    ]
