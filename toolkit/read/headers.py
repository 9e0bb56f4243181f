"""Find a table's header among its title rows, and work out what each column holds."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from toolkit.read import labels, numerals
from toolkit.read.sources import Rows

KEY_COLUMNS = {
    "age": {
        "age",
        "ages",
        "x",
        "age x",
        "age group",
        "age grp",
        "agegrp",
        "age in years",
        "age years",
    },
    "year": {"year", "years", "time", "period", "decade"},
    "sex": {"sex", "gender"},
    "item": {"item", "series", "variable", "name", "indicator", "measure"},
    "quarter": {"quarter", "qtr", "date", "observation date", "period", "time", "time period"},
}
VALUE_COLUMNS = {"", "value", "values", "obs value", "profile", "amount"}
PARSERS: dict[str, Callable[[Any], Any]] = {
    "age": labels.ages,
    "year": labels.year,
    "sex": labels.sex,
    "quarter": labels.day,
}


@dataclass(frozen=True)
class Layout:
    """What a reader expects of a table."""

    kind: str  # as in `olg-toolkit template KIND`
    axis: str  # the label that every such table has, down its side or along its top
    keys: tuple[str, ...]  # the other labels that it may have
    item: Callable[[str], str | None]  # the item that a name stands for; None to ignore it


class Headers:
    """Reads headers for one `Layout`, under the user's new names for some of them."""

    def __init__(self, layout: Layout, renamed: Mapping[str, str]) -> None:
        self.layout = layout
        self.renamed = {labels.words(old): new for old, new in renamed.items()}

    def find(self, rows: Rows) -> int | None:
        """The last row that names the axis before its values begin, or the first that lists them."""
        parse, named = PARSERS[self.layout.axis], None
        for index, row in enumerate(rows):
            if sum(bool(labels.text(cell)) for cell in row) < 2 - ("" in self.renamed):  # a title
                continue
            if (column := self._named(row, self.layout.axis)) is not None:
                named = index, column
            elif named is not None:
                if named[1] < len(row) and (
                    parse(row[named[1]]) or numerals.is_number(row[named[1]])
                ):
                    return named[0]
            elif (
                len({parse(cell) for cell in self.joined(rows, index)} - {None, labels.TOTAL}) >= 3
            ):
                return index
        # Values that no parser knows get a better error, with their row, once the table is read.
        return (
            named[0]
            if named and len(rows[named[0]]) <= len(rows[min(named[0] + 1, len(rows) - 1)])
            else None
        )

    def joined(self, rows: Rows, index: int) -> list[Any]:
        """The header, with the years of the row above joined to a row of Q1, Q2, ... (the BEA's)."""
        header, year = list(rows[index]), None
        for column, cell in enumerate(header):
            above = rows[index - 1][column] if index and column < len(rows[index - 1]) else None
            year = labels.year(above) or year
            if year and re.fullmatch(r"q[1-4]", labels.text(cell)):
                header[column] = f"{year}{labels.text(cell).upper()}"
        return header

    def key_columns(self, header: list[Any]) -> dict[str, int]:
        """The column that holds each kind of label, for those that run down the table."""
        found: dict[str, int] = {}
        for key in (self.layout.axis, *self.layout.keys):
            column = self._named(header, key)
            if column is not None and column not in found.values():
                found[key] = column
        if self.layout.axis not in found and "item" in self.layout.keys and "item" not in found:
            # The column of row labels often has no header of its own.
            first = next(i for i, cell in enumerate(header) if PARSERS[self.layout.axis](cell))
            if blank := [i for i in range(first) if not labels.text(header[i])]:
                found["item"] = blank[-1]
        return found

    def describe(self, cell: Any, known: set[str]) -> tuple[dict[str, Any], str] | None:
        """The labels and unit in a header or an item's name, such as "Male 0-4 (thousands)"."""
        name, unit = self._name(cell)
        free = [
            key
            for key in (self.layout.axis, *self.layout.keys)
            if key in PARSERS and key not in known
        ]
        if name in labels.TOTALS and "age" in free and self.layout.axis == "age":
            return {"age": labels.TOTAL}, unit
        keys: dict[str, Any] = {}
        for key in free:
            if key == "year" and self.layout.axis == "quarter":
                continue
            # A label is the whole name, or its first or last words.
            cuts = [(name, "")]
            for gap in re.finditer(r"[ _:,]+|(?<=^pop)(?=[fmt])", name):
                head, tail = name[: gap.start()], name[gap.end() :]
                cuts += [(tail, head), (head, tail)]
            for part, rest in cuts:
                value = PARSERS[key](part)
                if value is not None and not (
                    rest and value == labels.TOTAL and "item" in self.layout.keys
                ):
                    keys[key], name = value, rest
                    break
        if labels.words(name) not in VALUE_COLUMNS:
            keys["item"] = self.layout.item(name)
        return None if keys.get("item", "") is None else (keys, unit)

    def _name(self, cell: Any) -> tuple[str, str]:
        return labels.split_unit(self.renamed.get(labels.words(cell), cell))

    def _named(self, header: list[Any], key: str) -> int | None:
        names = [labels.words(self._name(cell)[0]) for cell in header]
        matches = [i for i, name in enumerate(names) if name in KEY_COLUMNS[key]]
        return min(matches, key=lambda i: names[i] != key, default=None)
