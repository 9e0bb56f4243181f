"""The one table reader: it labels each figure, whether the table is long or wide."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from toolkit.errors import InputError, unknown_name
from toolkit.read import labels, numerals
from toolkit.read.headers import PARSERS, Headers, Layout
from toolkit.read.options import Options
from toolkit.read.sources import Source, open_sheet

COUNTRY_COLUMNS = re.compile(r"country|\blocation$|iso3|^area$|^region$|^geo$")
CODE_COLUMNS = re.compile(r"^\w+$|\b(code|id)\b")
REMARK_COLUMNS = {"note", "notes", "comment", "comments", "source", "index", "line"}
UNIT_COLUMNS = {"unit", "units", "unit of measure", "scalar factor"}
EXAMPLES = {
    "age": "an age such as 7, 0-4, Under 1 or 85+ (spreadsheets turn 5-9 into a date unless it is text)",
    "year": "a year",
    "sex": "male, female or total",
    "quarter": "a quarter such as 1980Q1, 1980:1 or Q1 1980, or a date with a four-digit year",
}
NOTE = re.compile(
    r"#(?!n/a$|\S+[!?]$|##+$)"  # a spreadsheet's #REF! stands for a lost label, and is no comment
    r"|[*†©]|(sources?|notes?|footnotes?|legend|nb|exported|generated|downloaded|median age)\b"
    r"|\(?\d[.)] "
)


class Entry(NamedTuple):
    """One figure, with its labels and its place in the file."""

    keys: dict[str, Any]
    cell: Any
    unit: str
    row: int
    column: int


class Table:
    """A file's figures as `entries`, and errors that say where in the file they arise."""

    def __init__(self, source: Source, layout: Layout, options: Options) -> None:
        self.layout, self.options, self.decimal = layout, options, options.decimal
        self.headers = Headers(layout, options.columns)
        sheet = open_sheet(source, options, self.headers.find, layout.axis)
        self.name, self.separator = sheet.name, sheet.separator
        if sheet.header is None:
            raise InputError(
                f"{self.name}: found no table with a column named {layout.axis!r}, or with "
                f"{layout.axis}s along the top. Name that column with columns={{'its header': "
                f"{layout.axis!r}}}, or start from `olg-toolkit template {layout.kind}`."
            )
        width = max(map(len, sheet.rows))
        self.rows = [row + [None] * (width - len(row)) for row in sheet.rows]
        self.top = sheet.header
        self.title = " ".join(labels.text(cell) for row in self.rows[: self.top] for cell in row)
        self.header = self.headers.joined(self.rows, self.top)
        self.key_columns = self.headers.key_columns(self.header)
        self.across = layout.axis not in self.key_columns
        self.footnotes: list[str] = []
        self.country_columns = self._country_columns()
        self.entries = list(self._entries(self._selected()))
        if not self.entries:
            raise InputError(
                f"{self.name}, row {self.top + 1}: found no figures under the header "
                f"{[str(cell) for cell in self.header[:12] if labels.text(cell)]}. Rename a column with "
                f"columns=, or start from `olg-toolkit template {layout.kind}`."
            )

    @property
    def remarks(self) -> str:
        """The titles and footnotes, where a table may state its unit."""
        return " ".join([self.title, *self.footnotes])

    def error(self, row: int, column: int, problem: str) -> InputError:
        """An error at a cell, numbered as a spreadsheet would show it."""
        return InputError(f"{self.name}, {self.place(row, column)}: {problem}")

    def place(self, row: int, column: int) -> str:
        """ "row 7, column 2 ('Male')"."""
        name = (
            f" ({str(self.header[column]).strip()!r})" if labels.text(self.header[column]) else ""
        )
        return f"row {row + 1}, column {column + 1}{name}"

    def label_place(self, entry: Entry, key: str) -> tuple[int, int]:
        """The cell that gave `entry` its label `key`."""
        return (
            (entry.row, self.key_columns[key])
            if key in self.key_columns
            else (self.top, entry.column)
        )

    def _country_columns(self) -> list[int]:
        """The columns that name a place. "Country risk premium" holds figures, and is not one."""
        found = []
        for column, name in enumerate(map(labels.words, self.header)):
            if COUNTRY_COLUMNS.search(name):
                cells = {row[column] for row in self.rows[self.top + 1 :]}
                are_figures = [numerals.is_number(c) for c in cells if not numerals.is_blank(c)]
                if CODE_COLUMNS.search(name) or 2 * sum(are_figures) <= len(are_figures):
                    found.append(column)
        return found

    def _selected(self) -> list[int]:
        """The rows under the header that `where` and `country` leave."""
        country, places = self.options.country, self.country_columns
        rows = [
            i for i in range(self.top + 1, len(self.rows)) if any(self.rows[i]) or 0 in self.rows[i]
        ]
        names = {labels.words(cell): i for i, cell in enumerate(self.header) if labels.text(cell)}
        filters = []
        for name, wanted in self.options.where.items():
            if labels.words(name) not in names:
                raise unknown_name("column", name, names)
            filters.append((name, [names[labels.words(name)]], wanted))
        for above, row in itertools.pairwise(self.rows[i] for i in rows):
            if not any(labels.text(row[c]) for c in places) and any(map(numerals.is_number, row)):
                for c in places:  # a country named once for its block of rows
                    row[c] = above[c]
        if country is not None:
            if not places:
                raise InputError(
                    f"country={country!r}, but {self.name} has no column of countries."
                )
            filters.append(("country", places, country))
        for name, columns, wanted in filters:
            spelled = {str(self.rows[i][c]): self.rows[i][c] for i in rows for c in columns}
            matching = {s for s, cell in spelled.items() if _same_label(cell, wanted)}
            if not matching:
                raise unknown_name(name, wanted, spelled)
            rows = [i for i in rows if any(str(self.rows[i][c]) in matching for c in columns)]
        if places and country is None:
            seen = {
                labels.words(self.rows[i][places[0]]): i
                for i in rows
                if any(map(numerals.is_number, self.rows[i][1:]))
            }
            if len(seen.keys() - {""}) > 1:
                second = [i for name, i in seen.items() if name][1]
                raise self.error(
                    second, places[0], "the file covers several places. Choose one with country=."
                )
        return rows

    def _value_columns(self, rows: list[int]) -> dict[int, tuple[dict[str, Any], str]]:
        columns = {}
        used = {labels.words(name) for name in self.options.where}
        for column, cell in enumerate(self.header):
            name = labels.words(cell)
            if (
                not name
                or column in self.key_columns.values()
                or name in used | REMARK_COLUMNS | UNIT_COLUMNS
                or column in self.country_columns
                or name == "year"  # where a reader has no use for years, they are no item either
            ):
                continue
            if name == labels.TOTAL and "item" in self.key_columns and self.layout.axis == "age":
                columns[column] = {"total_of_item": True}, ""
                continue
            described = self.headers.describe(cell, set(self.key_columns))
            if described is None or (self.across and self.layout.axis not in described[0]):
                continue
            if "item" in described[0] and "item" in self.key_columns:
                continue
            # An empty column may hold formulas whose values were never stored: do not drop it.
            empty = not any(labels.text(self.rows[i][column]) for i in rows)
            if "item" not in described[0] or empty or self._has_figures(column, rows):
                columns[column] = described
        for column, cell in enumerate(self.header):
            is_used = column in columns or column in self.key_columns.values()
            name = labels.text(self.headers.renamed.get(labels.words(cell), cell))
            key = None if is_used else _stray_label(name, column, columns)
            if key and self._has_figures(column, rows):
                raise self.error(self.top, column, _unreadable(cell, key))
        return columns

    def _has_figures(self, column: int, rows: list[int]) -> bool:
        return any(numerals.looks_numeric(self.rows[i][column]) for i in rows)

    def _entries(self, rows: list[int]) -> Iterator[Entry]:
        columns = self._value_columns(rows)
        names = list(map(labels.text, self.header))
        last_named = max(c for c, name in enumerate(names) if name)
        unit_columns = [c for c, name in enumerate(names) if labels.words(name) in UNIT_COLUMNS]
        dayfirst = self._dayfirst(rows)
        above: dict[str, Any] = {}
        for index in rows:
            row = self.rows[index]
            if all(
                labels.text(a) == labels.text(b)
                for a, b in zip(row, self.rows[self.top], strict=True)
            ):
                continue
            if self._is_remark(row, columns):
                if above or self.across or (labels.text(row[0]) and not any(row[1:])):
                    self.footnotes += filter(None, map(labels.text, row))
                else:  # a row of units under the header
                    columns = {
                        c: (k, f"{unit} {labels.text(row[c])}") for c, (k, unit) in columns.items()
                    }
                continue
            if extra := [c for c in range(last_named + 1, len(row)) if numerals.is_number(row[c])]:
                problem = "this row has more figures than the header has names."
                fix = "Put quotes around any cell that contains the separator."
                raise self.error(index, extra[0], f"{problem} {fix}")
            if (found := self._row_keys(index, dayfirst, above)) is None:
                continue
            above = found[0]
            row_unit = " ".join([found[1], *(labels.text(row[c]) for c in unit_columns)])
            for column, (keys, unit) in columns.items():
                keys = above | keys
                if self.layout.axis == "quarter":
                    day = keys["quarter"]
                    if self.across and labels.DAY_AND_MONTH.fullmatch(names[column]):
                        day = labels.day(names[column], dayfirst)
                    if day is None:
                        raise self.error(self.top, column, _unreadable(names[column], "quarter"))
                    keys |= {"day": day, "quarter": labels.quarter(day)}
                if self._wanted(keys.get("age")):
                    yield Entry(keys, row[column], f"{unit} {row_unit}".strip(), index, column)

    def _is_remark(self, row: list[Any], columns: dict[int, Any]) -> bool:
        """Whether a row is a footnote, a subheading or a sum. One with a label of its own never is."""
        parsed = [
            PARSERS[k](row[c])
            for k, c in self.key_columns.items()
            if k in ("age", "year", "quarter")
        ]
        if any(label not in (None, labels.TOTAL) for label in parsed):
            return False
        first = next((text for text in map(labels.text, row) if text), "")
        if first in labels.TOTALS and labels.TOTAL not in parsed and not self.across:
            return True  # a spreadsheet's closing row of sums
        count = sum(numerals.is_number(row[c]) for c in columns)
        # "1. Income tax" begins like a footnote, but a row of figures follows it.
        return not count or (bool(NOTE.match(first)) and not (self.across and count > 1))

    def _row_keys(
        self, index: int, dayfirst: bool | None, above: dict[str, Any]
    ) -> tuple[dict[str, Any], str] | None:
        """A row's labels and unit, or None to pass it over. `above` has the last row's labels."""
        keys: dict[str, Any] = {}
        row, unit, axis = self.rows[index], "", self.layout.axis
        for key, column in sorted(self.key_columns.items(), key=lambda pair: pair[0] == "quarter"):
            cell, label = row[column], labels.text(row[column])
            is_total = keys.get("age") == labels.TOTAL
            # Merged cells, and pandas' own workbooks, name a year or sex once for a block of rows.
            if not label and key in above and key != axis and axis != "year" and not is_total:
                keys[key] = above[key]
            elif key == "item":
                if (described := self.headers.describe(cell, {*self.key_columns, axis})) is None:
                    return None
                keys, unit = {"item": self.layout.item(label)} | keys | described[0], described[1]
            elif key == "year" and re.fullmatch(r"\d{4}-", label):
                return None  # the Human Mortality Database's count before a change of borders
            elif (value := self._label(key, cell, dayfirst, keys.get("year"))) is not None:
                keys[key] = value
            elif key == axis or not numerals.is_blank(cell) or (axis == "age" and not is_total):
                raise self.error(index, column, _unreadable(cell, key))
        return keys, unit

    def _label(self, key: str, cell: Any, dayfirst: bool | None, year: int | None) -> Any:
        if key != "quarter":
            return PARSERS[key](cell) or PARSERS[key](self.headers.renamed.get(labels.words(cell)))
        if year and (part := re.fullmatch("q?([1-4]|i{1,3}|iv)", labels.text(cell))):
            return labels.day(f"{year}q{part[1]}")
        return labels.day(self.headers.renamed.get(labels.words(cell), cell), dayfirst)

    def _wanted(self, age: Any) -> bool:
        limits = self.options.ages
        return (
            limits is None
            or not isinstance(age, labels.Ages)
            or limits[0] <= age.first <= limits[1]
        )

    def _dayfirst(self, rows: list[int]) -> bool | None:
        """Which comes first in dates like 01/04/1980. Only a day above 12 can tell."""
        if self.layout.axis != "quarter" or self.options.dayfirst is not None:
            return self.options.dayfirst
        places = (
            [(self.top, c) for c in range(len(self.header))]
            if self.across
            else [(i, self.key_columns["quarter"]) for i in rows]
        )
        dates = {
            p: m
            for p in places
            if (m := labels.DAY_AND_MONTH.fullmatch(labels.text(self.rows[p[0]][p[1]])))
        }
        for match in dates.values():
            if max(int(match[1]), int(match[2])) > 12:
                return int(match[1]) > 12
        for place, match in dates.items():
            if int(match[1]) != int(match[2]):
                problem = (
                    f"in {match[0]!r} the day and month could swap. Say dayfirst=True or False."
                )
                raise self.error(*place, problem)
        return None


def _same_label(cell: Any, wanted: Any) -> bool:
    """Whether the two differ only in case, accents or punctuation. A minus sign is none of those."""
    if labels.words(cell) != labels.words(wanted):
        return False
    return not numerals.is_number(cell) or (
        labels.text(cell).startswith("-") == labels.text(wanted).startswith("-")
    )


def _stray_label(name: str, column: int, columns: dict[int, Any]) -> str | None:
    """What an unused column seems to be one of, going by its neighbors. It must not drop unseen."""
    left, right = (columns.get(column + side, [{}])[0] for side in (-1, 1))
    near = left | right
    if not name or name in labels.TOTALS or labels.words(name) in REMARK_COLUMNS:
        return None
    if "quarter" in near:
        return "quarter" if re.search(r"\d{4}", name) and not labels.year(name) else None
    if "year" in near and re.fullmatch(r"[12]\w{3}\W*\w?", name):
        return "year"
    sexes = {keys.get("sex") for keys, _ in columns.values()}
    if ("male" in sexes) != ("female" in sexes) and "sex" in near and "item" not in near:
        return "sex"
    before, after = left.get("age"), right.get("age")
    if isinstance(before, labels.Ages) and "item" not in left and before.last != math.inf:
        return "age"
    if isinstance(after, labels.Ages) and "item" not in right and 0 < after.first <= 5:
        return "age"
    return None


def _unreadable(cell: Any, key: str) -> str:
    shown = "" if cell is None else str(cell)
    fix = f", or rename it with columns={{{shown!r}: ...}}" if shown else ""
    return f"{shown!r} is not {EXAMPLES[key]}. Correct it{fix}."
